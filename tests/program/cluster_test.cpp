// The program under mpirun, with three ranks on this machine.
#include "support/every_system.hpp"

namespace mpi_jobs {

using namespace graft::testing;

bool has_mpi() {
  if (std::string_view(GRAFT_MPIEXEC).empty()) std::cout << "skipped: graft was built without MPI\n";
  return !std::string_view(GRAFT_MPIEXEC).empty();
}

/// Defines `ranks COMMAND`. They talk through shared memory alone.
std::string with_ranks(const std::string& script) {
  return "launcher='" GRAFT_MPIEXEC "'" + std::string(R"(
    ((EUID != 0)) || export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
    export OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_odls_base_sigkill_timeout=0
    ranks() { timeout 120 "$launcher" -n 3 "$@"; }
  )") + script;
}

TEST_CASE("three ranks train, tune and translate to the same bytes as one process") {
  if (!has_mpi()) return;
  const ScratchFolder folder;
  CHECK(output_of(folder, any_system(), with_ranks(R"(
    work() {
      $2 graft train --system $S --source $SOURCE --target $TARGET --model $1 --threads 2
      $2 graft tune --model $1 --source $SAMPLE/dev.en.conllu --reference $SAMPLE/dev.fr.txt --rounds 2 --beam 10
      $2 graft translate --model $1 --nbest 5 --beam 10 <$SOURCE >$1/output
    }
    work one ''
    work three ranks
    diff -r one three
    tail -n 1 three/output | cut -d ' ' -f 1)")) == "35\n");
}

TEST_CASE(
    "three ranks train learners, and align in the order of the tree, to the same bytes as one process") {
  if (!has_mpi()) return;
  const ScratchFolder folder;
  output_of(folder, "treelet", with_ranks(R"(
    for copy in {1..28}; do cat $SOURCE; done >source
    for copy in {1..28}; do awk '{ for (i = NF; i > 0; --i) printf "%s ", $i; print "" }' $SAMPLE/train.fr.txt; done >target
    work() {
      $2 learned_feature train --system $S --source source --target target --model $1 --reordering-words 2000 $3
      $2 learned_feature train --into --source $SOURCE --target $TARGET --model $1 $3
      $2 custom_system train --system chunks --source $SAMPLE/train.fr.txt --target $SAMPLE/train.fr.txt --model $1/own
    }
    work one ''
    work three ranks '--memory 200M'
    test -f one/learned-reordering-model.bin
    diff -r one three)"));
}

TEST_CASE("three ranks train a parser, parse, and train from text to the same bytes as one process") {
  if (!has_mpi()) return;
  const ScratchFolder folder;
  CHECK(output_of(folder, "treelet", with_ranks(R"(
    work() {
      $2 graft parser train --treebank $SOURCE --width 16 --epochs 3 --output $1.parser
      $2 graft parse --parser $1.parser --raw --nbest 2 --input $SAMPLE/train.en --output $1.trees
      $2 graft train --system $S --raw --parser $1.parser --source $SAMPLE/train.en --target $SAMPLE/train.fr --model $1
      $2 graft translate --model $1 --input $SAMPLE/train.en >$1/output
    }
    work one ''
    work three ranks
    for made in '' .parser .trees; do diff -r one$made three$made; done
    grep -c parse_rank three.trees)")) == "72\n");
}

TEST_CASE("three ranks align as one process does, and take given links and language models") {
  if (!has_mpi()) return;
  const ScratchFolder folder;
  CHECK(output_of(folder, "treelet", with_ranks(R"(
    for copy in {1..10}; do cat $SOURCE >>source; cat $SAMPLE/train.fr.txt >>target; done
    work() {
      $2 graft align --source source --target target --write-forward $1.forward --write-reverse $1.reverse >$1.links
      $2 graft lm train --text target --output - >$1.arpa
      $2 graft train --system $S --source source --target target --forward $1.forward --reverse $1.reverse \
        --lm $1.arpa --memory 200M --model $1
    }
    work one ''
    work three ranks
    for made in '' .links .arpa; do diff -r one$made three$made; done
    grep -c 0-0 three.links)")) == "360\n");
}

TEST_CASE("ranks report an error once, and a bad sentence costs only itself") {
  if (!has_mpi()) return;
  const ScratchFolder folder;
  CHECK_THAT(refusal_of(folder, "treelet", with_ranks("ranks graft translate --model absent")),
             mentions("graft: absent: there is no such model folder"));
  CHECK_THAT(refusal_of(folder, "treelet", with_ranks(R"(ranks graft translate --model "$M" --beam 0)"), 2),
             mentions("beam takes"));
  folder.write("input",
               word_line(1, "cat", 0) + '\n' + word_line(1, "cat", 7) + '\n' + word_line(1, "dog", 0));
  const Outcome outcome =
      with_model(folder, "treelet", with_ranks(R"(ranks graft translate --model "$M" <input)"));
  CHECK(outcome.status == 1);
  CHECK(outcome.out == "chat\n\nchien\n");
  CHECK_THAT(outcome.err, mentions("standard input:3"));
}

TEST_CASE("a rank that dies ends the job with an error, and the earlier model is whole") {
  if (!has_mpi()) return;
  const ScratchFolder folder;
  // The first rank opens the pipe only when all have joined, and can get no further until the kill is over.
  output_of(folder, "treelet", with_ranks("victim=" + std::to_string(GENERATE(0, 2)) + R"(
    cp -r "$M" m; mkfifo links
    ranks bash -c 'echo $$ >pid.$OMPI_COMM_WORLD_RANK; exec "$@"' rank \
      graft train --system $S --source $SOURCE --target $TARGET --align links --model m &
    job=$!
    exec 3>links
    kill -KILL $(cat pid.$victim)
    (cat $LINKS >&3) || true
    exec 3>&-
    status=0; wait $job || status=$?
    ((status != 0 && status != 124))
    diff -r "$M" m
    test $(find -name "*.graft-partial-*" | wc -l) = 0)"));
}

}  // namespace mpi_jobs

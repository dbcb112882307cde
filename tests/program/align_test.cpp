#include "support/catch.hpp"
#include "support/program.hpp"

namespace align_test {
using namespace graft::testing;

TEST_CASE("align links tokens or trees, and its one-way files join to the same links") {
  const ScratchFolder folder;
  folder.write(
      "source",
      "(NP (A red) (N car))\n(NP (A red) (N hat))\n()\n(NP (A old) (N car))\n(NP (A old) (N hat))\n");
  folder.write("target", "auto rouge\nchapeau rouge\nperdu\nauto vieille\nchapeau vieille\n");
  const Outcome trained =
      shell(folder, "graft align --source source --target target --write-forward f --write-reverse r");
  CHECK(trained.out == "0-1 1-0\n0-1 1-0\n\n0-1 1-0\n0-1 1-0\n");
  CHECK_THAT(trained.err, mentions("empty side: 1 of 5"));
  CHECK(shell(folder, "graft align --forward f --reverse r").out == trained.out);
}

TEST_CASE("align joins another aligner's files by the source trees") {
  const ScratchFolder folder;
  folder.write("source",
               "1\tturn\t_\tVERB\t_\t_\t0\troot\t_\t_\n2\tit\t_\tPRON\t_\t_\t1\tobj\t_\t_\n"
               "3\toff\t_\tADP\t_\t_\t1\tcompound\t_\t_\n");
  folder.write("target", "éteins le\n");
  folder.write("f", "0-0 1-1\n");
  folder.write("r", "0-0 1-1 2-0\n");
  const std::string call = "graft align --forward f --reverse r --symmetrize ";
  CHECK(shell(folder, call + "tree --source source --target target").out == "0-0 1-1 2-0\n");
  CHECK(shell(folder, call + "intersection").out == "0-0 1-1\n");
  CHECK(shell(folder, call + "tree --source target --target target").status == 1);
  CHECK_THAT(shell(folder, call + "union --source target --target source").err,
             mentions("r:1: the link 2-0") && mentions("swapped"));
}

TEST_CASE("align refuses unequal files with both counts, and half a call") {
  const ScratchFolder folder;
  folder.write("source", "a\nb\nc\n");
  folder.write("target", "x\ny\n");
  const Outcome unequal = shell(folder, "graft align --source source --target target");
  CHECK(unequal.status == 1);
  CHECK_THAT(unequal.err, mentions("source: it has 3 sentences, but target has 2"));
  CHECK(shell(folder, "graft align --source source").status == 2);
}

}  // namespace align_test

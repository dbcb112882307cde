// A model that carries a parser, in the library.
#include "graft/graft.hpp"
#include "graft/handle/model_handle.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace graft::model_parser_tests {

using namespace testing;

const std::filesystem::path stored = GRAFT_SOURCE_DIR "/tests/models";
const Tokens black_cat{"the", "black", "cat", "sleeps", "."};

TEST_CASE("a model keeps its parser when it is saved again, and a handle then takes text") {
  const ScratchFolder folder;
  auto model = treelet::Model::open(stored / "v3/treelet");
  CHECK(model.parser.empty());
  CHECK_THROWS_WITH(ModelHandle(stored / "v3/treelet").translate(black_cat), mentions("with a parser"));
  model.parser = open_parser(stored / "v1/parser.bin");
  model.save(folder / "first");
  treelet::Model::open(folder / "first").save(folder / "second");

  ModelHandle handle(folder / "second");
  const DependencyTree tree = model.parser.parse(black_cat);
  CHECK(std::get<DependencyTree>(handle.parse(black_cat)) == tree);
  CHECK(join_tokens(handle.translate(black_cat).at(0).words) == "le chat noir dort .");
  CHECK(handle.translate(black_cat).at(0).score == treelet::make_decoder(model).translate(tree).at(0).score);

  ModelHandle from_trees(folder / "second");
  const std::filesystem::path sample = GRAFT_SOURCE_DIR "/examples/sample";
  std::string text;
  std::string trees;
  for (const Sentence& sentence : handle.read(sample / "dev.en.conllu")) {
    text.append(join_tokens(tokens(sentence))) += '\n';
    trees += format_conllu(model.parser.parse(tokens(sentence)));
  }
  handle.tune(folder.write("text", text), sample / "dev.fr.txt", {.rounds = 2});
  from_trees.tune(folder.write("trees", trees), sample / "dev.fr.txt", {.rounds = 2});
  CHECK(handle.named_weights() == from_trees.named_weights());
  CHECK(handle.named_weights() != ModelHandle(folder / "second").named_weights());

  model.parser = {};
  model.save(folder / "second");
  CHECK(open_model_parser(folder / "second").empty());
  std::filesystem::remove(folder / "first/source-parser.bin");
  CHECK_THROWS_WITH(treelet::Model::open(folder / "first"), mentions("source-parser.bin: cannot"));
}

}  // namespace graft::model_parser_tests

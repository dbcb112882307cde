// The syntactic-transfer system in the program.
#include "graft/io/brackets.hpp"
#include "graft/systems/transfer/decoder.hpp"
#include "graft/systems/transfer/train.hpp"
#include "json_output.hpp"
#include "system_adapter.hpp"

namespace graft::cli {
namespace {

struct TransferParts {
  using Source = PhraseTree;
  using Target = PhraseTree;
  using Input = Tokens;
  using Model = transfer::Model;
  using TrainOptions = transfer::TrainOptions;
  using DecodeOptions = transfer::DecodeOptions;

  static constexpr auto train = transfer::train;
  static const Vocabulary& source_words(const Model& model) { return model.tables.source_words; }
  static auto make_decoder(const Model& model, const DecodeOptions& options) {
    return transfer::make_decoder(model, options);
  }
  static std::string annotate(const Model& model, const Forest<transfer::Rule>& forest,
                              const Translation& translation) {
    const auto trees = transfer::parse_trees(model.tables, forest, translation);
    return json_text({{"source_tree", format_brackets(trees.source)},
                      {"target_tree", format_brackets(trees.target)},
                      {"pieces", trees.pieces},
                      {"parse_failed", !trees.parsed}});
  }
};

const Registration<System> registration(adapt_system<TransferParts>);

}  // namespace
}  // namespace graft::cli

// The syntactic-transfer system in the program.
#include "graft/io/brackets.hpp"
#include "graft/systems/transfer/decoder.hpp"
#include "graft/systems/transfer/train.hpp"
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
  static auto make_decoder(const Model& model, const DecodeOptions& options) {
    return transfer::make_decoder(model, options);
  }
  static void annotate(const auto& decoder, const Forest<transfer::Rule>& forest,
                       const Translation& translation, nlohmann::json& entry) {
    const auto trees = transfer::parse_trees(decoder.source().rules().tables(), forest, translation);
    entry["source_tree"] = format_brackets(trees.source);
    entry["target_tree"] = format_brackets(trees.target);
    entry["pieces"] = trees.pieces;
    entry["parse_failed"] = !trees.parsed;
  }
};

const Registration<System> registration(adapt_system<TransferParts>);

}  // namespace
}  // namespace graft::cli

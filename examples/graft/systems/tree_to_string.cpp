// The tree-to-string system in the program.
#include "graft/systems/tree_to_string/decoder.hpp"
#include "graft/systems/tree_to_string/train.hpp"
#include "system_adapter.hpp"

namespace graft::cli {
namespace {

struct TreeToStringParts {
  using Source = PhraseTree;
  using Target = Tokens;
  using Input = PhraseTree;
  using Model = tree_to_string::Model;
  using TrainOptions = tree_to_string::TrainOptions;
  using DecodeOptions = tree_to_string::DecodeOptions;

  static constexpr auto train = tree_to_string::train;
  static const Vocabulary& source_words(const Model& model) { return model.tables.source_words; }
  static auto make_decoder(const Model& model, const DecodeOptions& options) {
    return tree_to_string::make_decoder(model, options);
  }
};

const Registration<System> registration(adapt_system<TreeToStringParts>);

}  // namespace
}  // namespace graft::cli

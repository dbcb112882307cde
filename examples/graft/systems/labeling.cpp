// The tree-labeling system in the program.
#include "graft/systems/labeling/decoder.hpp"
#include "graft/systems/labeling/train.hpp"
#include "system_adapter.hpp"

namespace graft::cli {
namespace {

struct LabelingParts {
  using Source = PhraseTree;
  using Target = Tokens;
  using Input = PhraseTree;
  using Model = labeling::Model;
  using TrainOptions = labeling::TrainOptions;
  using DecodeOptions = labeling::DecodeOptions;

  static constexpr auto train = labeling::train;
  static const Vocabulary& source_words(const Model& model) { return model.tables.templates.source_words; }
  static auto make_decoder(const Model& model, const DecodeOptions& options) {
    return labeling::make_decoder(model, options);
  }
};

const Registration<System> registration(adapt_system<LabelingParts>);

}  // namespace
}  // namespace graft::cli

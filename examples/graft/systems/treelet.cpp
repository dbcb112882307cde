#include "graft/systems/treelet/decoder.hpp"
#include "graft/systems/treelet/train.hpp"
#include "system_adapter.hpp"

namespace graft::cli {
namespace {

struct TreeletParts {
  using Source = DependencyTree;
  using Target = Tokens;
  using Input = DependencyTree;
  using Model = treelet::Model;
  using TrainOptions = treelet::TrainOptions;
  using DecodeOptions = treelet::DecodeOptions;

  static constexpr auto train = treelet::train;
  static const Vocabulary& source_words(const Model& model) { return model.tables.source_symbols; }
  static auto make_decoder(const Model& model, const DecodeOptions& options) {
    return treelet::make_decoder(model, options);
  }
};

const Registration<System> registration(adapt_system<TreeletParts>);

}  // namespace
}  // namespace graft::cli

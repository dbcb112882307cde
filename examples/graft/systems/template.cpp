#include "graft/systems/template/decoder.hpp"
#include "graft/systems/template/train.hpp"
#include "system_adapter.hpp"

namespace graft::cli {
namespace {

struct TemplateParts {
  using Source = DependencyTree;
  using Target = Tokens;
  using Input = DependencyTree;
  using Model = order_template::Model;
  using TrainOptions = order_template::TrainOptions;
  using DecodeOptions = order_template::DecodeOptions;

  static constexpr auto train = order_template::train;
  static const Vocabulary& source_words(const Model& model) { return model.tables.base.source_symbols; }
  static auto make_decoder(const Model& model, const DecodeOptions& options) {
    return order_template::make_decoder(model, options);
  }
};

const Registration<System> registration(adapt_system<TemplateParts>);

}  // namespace
}  // namespace graft::cli

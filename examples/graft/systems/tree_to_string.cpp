// The tree-to-string system in the program.
#include "graft/systems/tree_to_string/decoder.hpp"
#include "system_adapter.hpp"

namespace graft::cli {
namespace {

struct Parts {
  using Source = PhraseTree;
  using Target = Tokens;
  using Input = PhraseTree;
  using Model = tree_to_string::Model;
  struct TrainOptions {
    void describe(SettingList& /*list*/) {}
  };
  using DecodeOptions = tree_to_string::DecodeOptions;

  static Model train(const Corpus<Source, Target>& /*corpus*/, const TrainOptions& /*options*/,
                     const TrainingJob& /*job*/) {
    throw UsageError("tree-to-string models are made by graft import");
  }
  static auto make_decoder(const Model& model, const DecodeOptions& options) {
    return tree_to_string::make_decoder(model, options);
  }
};

const Registration<System> registration(adapt_system<Parts>);

}  // namespace
}  // namespace graft::cli

// graft tune: sets a model's weights for the best BLEU on a development set.
#include "corpus_file.hpp"
#include "saving.hpp"
#include "tuning.hpp"

namespace graft::program {
namespace {

int tune_model(const Call& call) {
  require_parallel_text(call, "reference");
  OpenModel model = open_model(call, ModelUse::tuning);
  if (call.workers().is_first()) require_writable_weights(model.weights_file);
  tune_open_model(model, call);
  if (call.workers().is_first()) save_tuned_weights(model, model.weights_file, call.reporter);
  return 0;
}

}  // namespace

Command tune_command() {
  return Command{"tune",
                 "tune a model's weights, and store them with the decoding options given",
                 std::vector<Flag>{{"model", "FOLDER", "a trained model", Flag::required}} + tuning_flags() +
                     hiding(without(decoding_flags(), "format"), {"tokens"}),
                 tune_model,
                 Command::every_rank,
                 with_usual_decoding({"source", "reference", "corpus", "source-format", "optimizer", "rounds",
                                      "seed", "fresh"}),
                 {{"format", "source-format"}}};
}

}  // namespace graft::program

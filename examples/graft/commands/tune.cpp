// graft tune: sets a model's weights for the best BLEU on a development set.
#include "graft/tune/tune.hpp"
#include "sentences.hpp"

namespace graft::cli {
namespace {

int tune_model(const Call& call) {
  const auto options = call.options<TuneOptions>();
  const OpenModel model = open_model(call);
  auto inputs =
      read_sentences(call.text("source"), call.options<InputOptions>(), model.system->input, *model.system);
  std::vector<std::vector<std::string>> references;
  for (const std::string& path : call.values.at("reference")) {
    LineReader reader = open_text(path);
    references.push_back(read_lines(reader));
    require_same_length(call.text("source"), inputs.size(), path, references.back().size());
  }
  model.translator->tune(std::move(inputs), References(references), options, call);
  return 0;
}

const Registration<Command> registration([] {
  return Command{"tune", "tune a model's weights, and write them into its folder",
                 std::vector<Flag>{
                     {"model", "FOLDER", "a trained model", Flag::required},
                     {"source", "FILE", "development sentences", Flag::required},
                     {"reference", "FILE", "their translations; repeat it for several", Flag::one_or_more},
                 } + flags_of<TuneOptions>() +
                     flags_of<InputOptions>() + system_flags(&System::decoding_flags),
                 tune_model};
});

}  // namespace
}  // namespace graft::cli

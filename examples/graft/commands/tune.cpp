// graft tune: sets a model's weights for the best BLEU on a development set.
#include "answering.hpp"
#include "graft/io/model_folder.hpp"
#include "graft/tune/rounds.hpp"

namespace graft::cli {
namespace {

/// A reference may be a tree, as a training target may.
std::vector<std::string> read_references(const std::string& path, const OpenModel& model, const Call& call) {
  std::vector<std::string> lines;
  for (const Sentence& sentence :
       read_sentences({.path = path, .lowercases = model.lowercases}, call.reporter)) {
    lines.push_back(join_tokens(tokens(sentence)));
  }
  return lines;
}

int tune_model(const Call& call) {
  const auto options = call.options<TuneOptions>();
  const OpenModel model = open_model(call);
  auto inputs = read_sentences(model_input(call, model, call.text("source")), call.reporter);
  std::vector<std::vector<std::string>> references;
  for (const std::string& path : call.values.at("reference")) {
    references.push_back(read_references(path, model, call));
    require_same_length(call.text("source"), inputs.size(), path, references.back().size());
  }
  Familiarity familiarity(model, call.text("source"), call.reporter);
  for (const Sentence& sentence : inputs) familiarity.observe(sentence);
  familiarity.finish();

  Translator& translator = *model.translator;
  const NamedWeights named = translator.weights();
  Eigen::VectorXd start(named.size());
  std::ranges::transform(translator.feature_names(), start.begin(),
                         [&](const std::string& name) { return named.at(name); });
  const TuningTarget target = translator.tuning_target(std::move(inputs), options.forest_megabytes);
  const auto translate = [&](std::size_t sentence, std::size_t count) {
    return blaming_model(model, [&] { return target.translate(sentence, count); });
  };
  tune_weights({target.set_weights, translate}, start, References(references), options, call.threads,
               call.reporter);
  write_weights(model.folder, translator.weights());
  return 0;
}

const Registration<Command> tune_command([] {
  return Command{"tune", "tune a model's weights, and write them into its folder",
                 std::vector<Flag>{
                     {"model", "FOLDER", "a trained model", Flag::required},
                     {"source", "FILE", "development sentences", Flag::required},
                     {"reference", "FILE", "their translations; repeat it for several", Flag::one_or_more},
                 } + flags_of<TuneOptions>() +
                     decoding_flags(),
                 tune_model};
});

}  // namespace
}  // namespace graft::cli

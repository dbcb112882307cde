// graft tune: sets a model's weights for the best BLEU on a development set.
#include "answering.hpp"
#include "corpus_file.hpp"
#include "graft/align/parallel_check.hpp"
#include "graft/tune/detail/plain_rounds.hpp"
#include "saving.hpp"

namespace graft::program {
namespace {

struct SourceFormat {
  InputFormat format = InputFormat::automatic;

  void describe(SettingList& list) {
    list.choice("source-format", format, format_choices(), "format of the source file");
  }
};

struct MetricOptions {
  Tokenizer tokenizer = Tokenizer::none;

  void describe(SettingList& list) {
    list.choice("tokenize", tokenizer, {"none", "13a", "char", "zh"},
                "how BLEU splits the decoder's tokens; [char] for raw text in a script without spaces");
  }
};

/// Returns the source and then each reference, all paired up. A reference may be a tree, as a training target
/// may.
std::vector<SentenceSet> read_development_text(const OpenModel& model, const Call& call) {
  SentenceFile source = model_input(call, model, "");
  source.options.format = call.options<SourceFormat>().format;
  SentenceFile reference = model_output(model, "");
  locate_sides(call, "reference", source, reference);
  std::vector<SentenceSet> sets = read_sentence_sets(source, call.reporter);
  for (const std::string& path : call.values.at(call.has("corpus") ? "corpus" : "reference")) {
    reference.path = path;
    std::ranges::move(read_sentence_sets(reference, call.reporter), std::back_inserter(sets));
  }
  pair_up(sets, call.reporter);
  return sets;
}

struct DevelopmentSet {
  std::vector<Input> inputs;
  std::vector<std::vector<std::string>> references;

  template <Archive A>
  void serialize(A& archive) {
    archive(inputs, references);
  }
};

/// Of the inputs and the references that were read last.
void report_mismatch(const DevelopmentSet& set, const std::string& path, const OpenModel& model,
                     const Call& call) {
  std::vector<PairLengths> lengths;
  std::size_t untokenised = 0;
  for (const Input& input : set.inputs) {
    const auto reference = split_tokens(set.references.back()[lengths.size()]);
    lengths.push_back({input.lattice.empty() ? tokens(input.sentence).size() : 0, reference.size()});
    untokenised += model.raw || untokenised_word(reference).empty() ? 0 : 1;
  }
  if (const std::string finding = misalignment(lengths); !finding.empty())
    call.reporter.warn(source_path(call) + " and " + path + ": " + finding);
  if (untokenised * 4 > lengths.size())
    call.reporter.warn(
        path + ": it looks untokenised; tokenise it as the training text was, or train a model with --raw");
}

DevelopmentSet read_development_set(const OpenModel& model, const Call& call) {
  std::vector<SentenceSet> text = read_development_text(model, call);
  DevelopmentSet set{std::move(text.front().sentences), {}};
  blaming_model(model, [&] {
    parallel_for(set.inputs.size(), call.threads, [&](std::size_t i) {
      detail::parse_words(model.parser, model.parsing, set.inputs[i].cased, set.inputs[i]);
    });
  });
  for (const SentenceSet& references : std::span(text).subspan(1)) {
    std::vector<std::string>& lines = set.references.emplace_back();
    for (const Input& reference : references.sentences)
      lines.push_back(join_tokens(tokens(reference.sentence)));
    report_mismatch(set, references.outline.name, model, call);
  }
  Familiarity familiarity(model, source_path(call), call.reporter);
  for (const Input& input : set.inputs) familiarity.observe(input.sentence);
  familiarity.finish();
  return set;
}

int tune_model(const Call& call) {
  require_parallel_text(call, "reference");
  if (!call.has("corpus")) call.warn_no_effect(corpus_language_flags(), "without --corpus");
  auto options = call.options<TuneOptions>();
  const OpenModel model = open_model(call, true);
  if (preset_of(model.training) == Preset::paper && !call.has("optimizer"))
    options.optimizer = Optimizer::mert;
  if (model.translator->uses_weights()) {
    call.warn_no_effect(entries_of(options));
  } else {
    if (call.workers().is_first())
      call.reporter.note("this search uses no weights, so they stay as they are");
    call.warn_no_effect(flags_of<TuneOptions>(), "on a search that uses no weights");
    options.rounds = 0;
  }
  if (call.workers().is_first()) require_writable_weights(model.weights_file);
  DevelopmentSet set = call.workers().is_first() ? read_development_set(model, call) : DevelopmentSet();
  graft::detail::broadcast_object(call.workers(), set);

  const Tokenizer tokenizer = model.raw && !call.has("tokenize")
                                  ? tokenizer_for_raw_text(set.references.front())
                                  : call.options<MetricOptions>().tokenizer;
  if (tokenizer == Tokenizer::characters && call.workers().is_first())
    call.reporter.note("BLEU counts characters");

  Translator& translator = *model.translator;
  auto target = translator.plain_tuning_target(std::move(set.inputs), options.forest_megabytes);
  target.translate = [&, translate = std::move(target.translate)](std::size_t sentence, std::size_t count) {
    return blaming_model(model, [&] { return translate(sentence, count); });
  };
  graft::detail::tune_plain_weights(target, translator.dense_weights(), References(set.references, tokenizer),
                                    options, call.workers(), call.reporter);
  NamedWeights tuned = translator.weights();
  tuned.insert(translator.foreign_weights().begin(), translator.foreign_weights().end());
  if (call.workers().is_first()) save_tuned_weights(model, tuned, call.reporter);
  return 0;
}

}  // namespace

Command tune_command() {
  return Command{
      "tune",
      "tune a model's weights, and store them with the decoding options given",
      std::vector<Flag>{
          {"model", "FOLDER", "a trained model", Flag::required},
          {"source", "FILE", "development sentences"},
          {"reference", "FILE", "their translations; repeat it for several", Flag::repeated},
      } + corpus_flags("reference") +
          corpus_language_flags() + flags_of<SourceFormat>() + flags_of<TuneOptions>() +
          flags_of<MetricOptions>() + hiding(without(decoding_flags(), "format"), {"tokens"}),
      tune_model,
      Command::every_rank,
      with_usual_decoding({"source", "reference", "corpus", "source-format", "optimizer", "rounds", "seed"}),
      {{"format", "source-format"}}};
}

}  // namespace graft::program

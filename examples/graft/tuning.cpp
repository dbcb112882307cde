#include "tuning.hpp"

#include "answering.hpp"
#include "corpus_file.hpp"
#include "graft/align/parallel_check.hpp"
#include "graft/tune/detail/plain_rounds.hpp"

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
    list.choice("tokenize", tokenizer, tokenizer_names(),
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

TuneOptions tuning_options(const OpenModel& model, const Call& call) {
  auto options = call.options<TuneOptions>();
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
  return options;
}

std::string describe_start(const std::optional<TuningRecord>& earlier) {
  std::string weights = "weights that were tuned or edited";
  if (earlier) {
    weights = "weights that were tuned with seed " + std::to_string(earlier->seed) + " to BLEU " +
              format_fixed(earlier->bleu, 2) + (earlier->source.empty() ? "" : " on " + earlier->source);
  }
  return "this run starts from " + weights + "; for a run that is independent of those, give --fresh";
}

PlainTuneResult tune_translator(const OpenModel& model, DevelopmentSet set, Tokenizer tokenizer,
                                const TuneOptions& options, const Call& call) {
  Translator& translator = *model.translator;
  auto target = translator.plain_tuning_target(std::move(set.inputs), options.forest_megabytes);
  target.translate = [&, translate = std::move(target.translate)](std::size_t sentence, std::size_t count) {
    return blaming_model(model, [&] { return translate(sentence, count); });
  };
  return graft::detail::tune_plain_weights(target, translator.dense_weights(),
                                           References(set.references, tokenizer), options, call.workers(),
                                           call.reporter);
}

}  // namespace

std::vector<Flag> tuning_flags() {
  return std::vector<Flag>{
             {"source", "FILE", "development sentences"},
             {"reference", "FILE", "their translations; repeat it for several", Flag::repeated},
             {"fresh", "", "start from the system's default weights, and not from those of an earlier tuning",
              Flag::bare},
         } +
         corpus_flags("reference") + corpus_language_flags() + flags_of<SourceFormat>() +
         flags_of<TuneOptions>() + flags_of<MetricOptions>();
}

const TuningRecord& tune_open_model(OpenModel& model, const Call& call) {
  if (!call.has("corpus")) call.warn_no_effect(corpus_language_flags(), "without --corpus");
  const TuneOptions options = tuning_options(model, call);
  const bool is_first = call.workers().is_first();
  DevelopmentSet set = is_first ? read_development_set(model, call) : DevelopmentSet();
  graft::detail::broadcast_object(call.workers(), set);
  const Tokenizer tokenizer = model.raw && !call.has("tokenize")
                                  ? tokenizer_for_raw_text(set.references.front())
                                  : call.options<MetricOptions>().tokenizer;
  if (tokenizer == Tokenizer::characters && is_first) call.reporter.note("BLEU counts characters");

  Translator& translator = *model.translator;
  const NamedWeights before = translator.all_weights();
  if (call.has("fresh")) {
    NamedWeights fresh = model.untuned;
    fresh.insert(translator.foreign_weights().begin(), translator.foreign_weights().end());
    translator.use_weights(std::move(fresh));
  }
  TuningRecord record{.seed = options.seed,
                      .source = source_path(call),
                      .references = call.values.at(call.has("corpus") ? "corpus" : "reference"),
                      .sentences = set.inputs.size(),
                      .tokenizer = tokenizer_name(tokenizer),
                      .was_fresh = translator.weights() == model.untuned};
  try {
    if (!record.was_fresh && is_first) call.reporter.note(describe_start(model.tuning));
    const PlainTuneResult result = tune_translator(model, std::move(set), tokenizer, options, call);
    // Only the first rank knows the scores.
    if (is_first) record.bleu = result.bleu();
  } catch (...) {
    translator.use_weights(before);
    throw;
  }
  return model.tuning.emplace(std::move(record));
}

}  // namespace graft::program

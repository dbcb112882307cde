// graft train: a parallel corpus becomes a model folder.
#include "corpus_file.hpp"
#include "familiarity.hpp"
#include "graft/model/detail/fingerprints.hpp"
#include "graft/model/parser_file.hpp"
#include "language_model.hpp"
#include "learners.hpp"
#include "memory.hpp"
#include "parallel_text.hpp"
#include "parsing.hpp"
#include "saving.hpp"

namespace graft::program {
namespace {

struct JobOptions {
  bool surface = true;
  TargetLanguageOptions::Rounding table_rounding = TargetLanguageOptions::Rounding::large;

  void describe(SettingList& list) {
    list.toggle("surface-model", surface,
                "learn which tokens are carried over, and to guess at unknown words");
    list.choice("table-rounding", table_rounding, {"large", "none", "all"},
                "which rule tables of tree-to-string, labeling and transfer are packed, with rounded scores");
  }
};

bool is_paper(const Call& call) { return call.has("preset") && call.text("preset") == "paper"; }

TrainingJob training_job(const Call& call) {
  for (const std::string name :
       {"word-classes", "lm-rounding", "lm-pruning", "surface-model", "table-rounding"}) {
    if (is_paper(call) && call.has(name))
      throw UsageError("--" + name + " is for one of graft's additions, which --preset paper leaves out");
  }
  TrainingJob job{.language = call.options<TargetLanguageOptions>(),
                  .threads = call.threads,
                  .reporter = call.reporter,
                  .cluster = call.cluster,
                  .surface = call.options<JobOptions>().surface,
                  .table_rounding = call.options<JobOptions>().table_rounding};
  if (call.has("lm-order")) job.language.paper_order = job.language.order;
  return job;
}

Symmetrization symmetrization(const System& system, const Call& call) {
  if (!call.has("symmetrize")) {
    if (system.training_source == Needs::dependency_tree) return Symmetrization::tree;
    if (is_paper(call) && system.training_target != Needs::tokens) return Symmetrization::in_either;
  }
  return call.options<SymmetrizeOptions>().heuristic;
}

std::string system_names() {
  std::string names;
  for (const System& system : systems()) names += (names.empty() ? "" : "|") + system.name;
  return names;
}

std::vector<Flag> raw_flags() {
  std::vector<Flag> flags = flags_of<RawOptions>();
  flags.front().kind = Flag::bare_or_value;
  flags.back().value_name = "PATTERN";
  for (Flag& flag : flags) {
    if (flag.name == "source-language") flag.help += "; with --corpus: the language to read";
  }
  return flags;
}

std::optional<RawTextTrainer> raw_trainer(const Call& call) {
  Settings given = call.settings(raw_flags());
  if (call.has("corpus") && !call.has("raw")) {
    for (const Flag& flag : corpus_language_flags()) given.erase(flag.name);
  }
  if (given.empty()) return std::nullopt;
  if (!call.has("raw")) throw UsageError("--" + given.begin()->first + " is used only with --raw");
  if (given["raw"].empty()) given.erase("raw");
  return RawTextTrainer(with_settings(RawOptions{}, given));
}

/// Each is empty unless it was given, and the system trains on trees of its side.
struct SideParsers {
  DependencyParser source;
  DependencyParser target;
};

SideParsers open_side_parsers(const System& system, const Call& call) {
  const auto open = [&](const std::string& flag, Needs needs, const std::string& side) {
    if (needs == Needs::tokens)
      call.warn_no_effect(flag, "in the " + system.name + " system, which uses no trees of the " + side);
    return needs != Needs::tokens && call.has(flag) ? open_parser(call.text(flag)) : DependencyParser();
  };
  return {open("parser", system.training_source, "source"),
          open("target-parser", system.training_target, "target")};
}

/// `raw` is null unless the text is raw. `trainer`, if there is one, learns from that text.
ParallelText read_training_text(const System& system, const Call& call, const SideParsers& parsers,
                                bool lowercases, const RawText* raw, RawTextTrainer* trainer) {
  const auto formats = call.options<SideFormats>();
  SentenceFile source{"",
                      call.options<InputOptions>(),
                      lowercases,
                      system.training_source,
                      "the " + system.name + " system",
                      false,
                      raw};
  SentenceFile target = source;
  source.options.format = formats.source;
  target.options.format = formats.target;
  target.options.as_written = true;
  target.needs = system.training_target;
  source.has_parser = !parsers.source.empty();
  target.has_parser = !parsers.target.empty();
  source.way_to_parse = "give that as --parser; the hiero system needs no trees";
  target.way_to_parse = "give that as --target-parser";
  source.words_of_line = system.words_of_line;
  locate_sides(call, "target", source, target);
  return read_parallel_text(source, target, call.reporter, trainer);
}

void report_empty_pairs(const ParallelText& text, const Call& call) {
  const std::size_t empty = std::ranges::count_if(
      text.lengths, [](PairLengths pair) { return pair.source == 0 || pair.target == 0; });
  if (empty == text.size()) throw DataError(source_path(call), 0, "no sentence pair has words on both sides");
  if (empty == 0) return;
  call.reporter.warn("skipped " + std::to_string(empty) + " of " + std::to_string(text.size()) +
                     " sentence pairs for an empty side, a failed parse or a limit");
}

/// The first rank has the text, and every rank gets the corpus.
RawCorpus with_links(ParallelText text, const TextAlignerOptions& options, Symmetrization heuristic,
                     const Call& call) {
  const bool is_first = call.workers().is_first();
  RawCorpus corpus;
  ReorderedLinks found;
  if (!call.has("align") && !call.has("forward")) {
    found = align_text(text, options, call);
  } else if (is_first && call.has("forward")) {
    found.one_way = {read_links_of(text, call.text("forward"), call.reporter),
                     read_links_of(text, call.text("reverse"), call.reporter)};
  }
  if (is_first) {
    corpus.links = call.has("align") ? read_links_of(text, call.text("align"), call.reporter)
                                     : join_links(found, heuristic, text);
    corpus.sure_links = join_links(found, Symmetrization::in_both, text);
    report_empty_pairs(text, call);
  }
  corpus.source = std::move(text.source);
  corpus.target = std::move(text.target);
  corpus.source_lines = std::move(text.source_lines);
  graft::detail::broadcast_object(call.workers(), corpus);
  return corpus;
}

std::vector<Flag> symmetrize_flags() {
  std::vector<Flag> flags = flags_of<SymmetrizeOptions>();
  flags.front().help += "; [tree] for a system that trains on dependency trees";
  return flags;
}

/// Warns of the options that all systems share, where they change nothing.
void warn_of_idle_job_options(const System& system, const TrainingJob& job, const Call& call) {
  if (call.has("align") || call.has("forward")) {
    call.warn_no_effect(flags_of<TextAlignerOptions>(), "when the word links are given");
  } else {
    call.warn_no_effect(entries_of(call.options<TextAlignerOptions>()));
  }
  if (call.has("align")) call.warn_no_effect("symmetrize", "with --align, whose links are already joined");
  // Beside a given language model, these options still shape the model of word classes.
  if (call.has("lm") && (job.language.classes == 0 || is_paper(call))) {
    for (const char* name : {"lm-order", "lm-rounding", "lm-pruning"})
      call.warn_no_effect(name, "with --lm and no word classes, as no language model is estimated");
  }
  if (system.name == "treelet" || system.name == "template" || system.name == "hiero")
    call.warn_no_effect("table-rounding", "in the " + system.name + " system");
  if (call.has("uniform-weights") && call.text("uniform-weights") == "on")
    call.warn_no_effect("surface-model", "with --uniform-weights on");
  if (system.training_source != Needs::tree && system.training_target != Needs::tree)
    call.warn_no_effect("strip-function-tags",
                        "in the " + system.name + " system, which reads no phrase labels");
  call.warn_no_effect("arc-values", "in train, which takes no lattices");
}

const System& system_named(const std::string& name) {
  const System* system = find_system(name);
  if (system == nullptr) throw UsageError("--system takes " + system_names() + ", not '" + name + "'");
  return *system;
}

void require_one_source_of_links(const Call& call) {
  if (call.has("forward") != call.has("reverse") || (call.has("forward") && call.has("align")))
    throw UsageError("give links as --align, or as both --forward and --reverse, or not at all");
}

void parse_sides(const SideParsers& parsers, const Call& call, ParallelText& text) {
  parse_corpus_side(parsers.source, text.source, std::exchange(text.cased_source, {}), "parsing the source",
                    call.workers(), call.reporter);
  parse_corpus_side(parsers.target, text.target, std::exchange(text.cased_target, {}), "parsing the target",
                    call.workers(), call.reporter);
}

/// Trains only the program's learners, on text that is read as the model reads it.
int train_into_model(const Call& call) {
  const std::string& folder = call.text("model");
  Manifest manifest = read_manifest(folder);
  const std::string fingerprint = graft::detail::model_fingerprint(folder);
  const System* system = &system_of_model(folder, manifest);
  if (!has_learners(*system))
    throw UsageError("--into trains the features that a program of your own adds, and this program has none");
  if (call.has("system") && call.text("system") != system->name)
    throw UsageError(folder + " is a " + system->name + " model, not a " + call.text("system") + " model");
  require_one_source_of_links(call);
  Settings settings = call.settings(system_flags(&System::training_flags));
  const Settings options = take_learner_options(*system, settings);
  const std::string reason = "with --into, which keeps the rest of the model as it is";
  for (const char* name : {"raw", "protect", "lowercase", "lm", "parser"}) call.warn_no_effect(name, reason);
  for (const auto& [name, value] : settings) call.warn_no_effect(name, reason);

  const SideParsers parsers{open_model_parser(folder), open_side_parsers(*system, call).target};
  const auto language =
      open_binary<TargetLanguage>(std::filesystem::path(folder) / graft::detail::language_name);
  std::optional<ModelWriter> writer;
  ParallelText text;
  if (call.workers().is_first()) {
    writer.emplace(folder, call.reporter);
    text = read_training_text(*system, call, parsers, manifest.training["lowercase"] == "on",
                              open_raw_text(folder).get(), nullptr);
  }
  parse_sides(parsers, call, text);
  const RawCorpus corpus =
      with_links(std::move(text), call.options<TextAlignerOptions>(), symmetrization(*system, call), call);
  const Learnt learnt = train_learners(*system, options, corpus, &language.words(), training_job(call));
  if (!writer) return 0;
  if (graft::detail::model_fingerprint(folder) != fingerprint)
    throw DataError(folder, 0,
                    "this model was replaced during training, and the features do not fit the new one");
  for (const auto& [name, value] : learnt.options) writer->record(name, value);
  save_model(*writer, [&](ModelWriter& into) { save_model_with(folder, learnt.data, into); });
  return 0;
}

int train_system(const Call& call) {
  if (!call.has("system") && !call.has("into")) throw UsageError("--system is required");
  require_parallel_text(call, "target");
  if (call.has("into")) return train_into_model(call);
  const System* system = &system_named(call.text("system"));
  if (system->words_of_line && call.has("raw"))
    throw UsageError("the " + system->name + " system has a reader of its own, so it cannot take --raw");
  Settings settings = call.settings(system_flags(&System::training_flags));
  const Settings learner_options = take_learner_options(*system, settings);
  const auto trainer = system->trainer(settings);
  TrainingJob job = training_job(call);
  auto aligner_options = call.options<TextAlignerOptions>();
  if (is_paper(call) && !call.has("tree-order")) aligner_options.tree_order = false;
  const Symmetrization heuristic = symmetrization(*system, call);
  require_one_source_of_links(call);
  if (system->list_training_options)
    call.warn_no_effect(system->list_training_options(preset_of(settings), settings));
  warn_of_idle_job_options(*system, job, call);

  const SideParsers parsers = open_side_parsers(*system, call);
  std::optional<ModelWriter> writer;
  ParallelText text;
  std::optional<RawTextTrainer> raw_learner = raw_trainer(call);
  std::optional<RawText> raw;
  if (call.workers().is_first()) {
    writer.emplace(call.text("model"), call.reporter);
    text = read_training_text(*system, call, parsers, call.has("lowercase"),
                              raw_learner ? &raw_learner->steps() : nullptr,
                              raw_learner ? &*raw_learner : nullptr);
    if (raw_learner) {
      call.reporter.progress("learning case and spacing", 0, 1);
      raw = std::exchange(raw_learner, {})->train();
    }
    writer->record("lowercase", call.has("lowercase") ? "on" : "off");
    if (call.has("lm")) {
      job.language_model = open_language_model(call.text("lm"), call.reporter);
      check_language_model(*job.language_model, call.text("lm"), text.target, call.reporter);
    }
  }
  graft::detail::broadcast_object(call.workers(), job.language_model);
  parse_sides(parsers, call, text);
  if (writer) writer->record("labels", label_record(text.source));
  RawCorpus corpus = with_links(std::move(text), aligner_options, heuristic, call);
  const Learnt learnt = train_learners(*system, learner_options, corpus, nullptr, job);
  trainer(std::move(corpus), job, [&](const std::function<void(ModelWriter&)>& save) {
    if (!writer) return;
    call.reporter.progress("writing the model", 0, 1);
    save_model(*writer, [&](ModelWriter& into) {
      if (raw) raw->save(into);
      if (!parsers.source.empty() && system->input != Needs::tokens) add_model_parser(parsers.source, into);
      learnt.save(into);
      save(into);
    });
  });
  return 0;
}

}  // namespace

Command train_command() {
  return Command{
      "train",
      "train a system on a parallel corpus",
      std::vector<Flag>{
          {"system", system_names(), "the system to train; it is required, except with --into"},
          {"source", "FILE", "source sentences: trees, or text for hiero or with --parser"},
          {"target", "FILE", "their translations"},
          {"model", "FOLDER", "where the model goes", Flag::required},
          {"into", "", "for a program with features that learn: train only those, into a model that exists",
           Flag::bare},
          {"parser", "FILE", "a parser for the source, from graft parser train; the model then takes text"},
          {"target-parser", "FILE", "for transfer: a parser for the target"},
          {"align", "FILE", "word links, source first; by default graft aligns the words itself"},
          {"forward", "FILE", "instead of --align: one-way links from source to target"},
          {"reverse", "FILE", "with --forward: one-way links from target to source, source position first"},
          {"lm", "FILE", "a language model; by default one is estimated from the target side"},
          lowercase_flag("lower-case the words of both sides, and of all input to the model from now on"),
      } + corpus_flags("target") +
          raw_flags() + flags_of<SideFormats>() + flags_of<TargetLanguageOptions>() + flags_of<JobOptions>() +
          symmetrize_flags() + flags_of<TextAlignerOptions>() +
          hiding(without(flags_of<InputOptions>(), "format"), {"arc-values"}) + memory_flags() +
          system_flags(&System::training_flags),
      train_system,
      Command::every_rank,
      {"system", "source", "target", "parser", "target-parser", "corpus", "source-language",
       "target-language", "align", "lm", "lowercase", "raw", "lm-order", "memory", "preset"},
      {{"format", "source-format"}}};
}

}  // namespace graft::program

// graft train: a parallel corpus becomes a model folder.
#include "familiarity.hpp"
#include "graft/align/aligner.hpp"
#include "graft/io/links.hpp"
#include "graft/io/model_writer.hpp"
#include "input.hpp"
#include "language_model.hpp"
#include "sentences.hpp"

namespace graft::cli {
namespace {

std::string system_names() {
  std::string names;
  for (const System& system : systems()) names += (names.empty() ? "" : "|") + system.name;
  return names;
}

std::vector<Links> read_corpus_links(const std::string& path, const RawCorpus& corpus) {
  std::vector<PairLengths> lengths(corpus.size());
  for (std::size_t pair = 0; pair < corpus.size(); ++pair) {
    lengths[pair] = {tokens(corpus.source[pair]).size(), tokens(corpus.target[pair]).size()};
  }
  LineReader reader = open_text(path);
  return read_links(reader, lengths);
}

OneWayLinks train_aligner(const RawCorpus& corpus, const AlignerOptions& options, const Call& call) {
  Bitext bitext;
  for (std::size_t pair = 0; pair < corpus.size(); ++pair) {
    bitext.add(tokens(corpus.source[pair]), tokens(corpus.target[pair]));
  }
  return align_words(bitext, options, call.threads, call.reporter);
}

void join_links(const OneWayLinks& one_way, Symmetrization heuristic, RawCorpus& corpus) {
  for (std::size_t pair = 0; pair < corpus.size(); ++pair) {
    const auto* tree = std::get_if<DependencyTree>(&corpus.source[pair]);
    corpus.links.push_back(symmetrize(one_way.forward[pair], one_way.reverse[pair], heuristic, tree));
  }
  corpus.sure_links = symmetrize(one_way, Symmetrization::in_both);
}

RawCorpus without_empty_pairs(RawCorpus corpus, const Call& call) {
  RawCorpus kept;
  for (std::size_t pair = 0; pair < corpus.size(); ++pair) {
    if (tokens(corpus.source[pair]).empty() || tokens(corpus.target[pair]).empty()) continue;
    kept.add(std::move(corpus.source[pair]), std::move(corpus.target[pair]), std::move(corpus.links[pair]));
    if (!corpus.sure_links.empty()) kept.sure_links.push_back(std::move(corpus.sure_links[pair]));
  }
  if (kept.size() == 0) throw DataError(call.text("source"), 0, "no sentence pair has words on both sides");
  if (kept.size() < corpus.size()) {
    call.reporter.warn("skipped " + std::to_string(corpus.size() - kept.size()) + " of " +
                       std::to_string(corpus.size()) +
                       " sentence pairs for an empty side, a failed parse or a limit");
  }
  return kept;
}

std::vector<Flag> symmetrize_flags() {
  std::vector<Flag> flags = flags_of<SymmetrizeOptions>();
  flags.front().help += "; [tree] for a system that trains on dependency trees";
  return flags;
}

int train_system(const Call& call) {
  const System* system = find_system(call.text("system"));
  if (system == nullptr)
    throw UsageError("--system takes " + system_names() + ", not '" + call.text("system") + "'");
  const auto trainer = system->trainer(call.settings(system_flags(&System::training_flags)));
  TrainingJob job{
      .language = call.options<TargetLanguageOptions>(), .threads = call.threads, .reporter = call.reporter};
  const auto source_options = call.options<InputOptions>();
  const InputOptions target_options{.strip_function_tags = source_options.strip_function_tags};
  const auto aligner_options = call.options<AlignerOptions>();
  const bool by_tree = !call.has("symmetrize") && system->training_source == Needs::dependency_tree;
  const Symmetrization heuristic =
      by_tree ? Symmetrization::tree : call.options<SymmetrizeOptions>().heuristic;
  if (call.has("forward") != call.has("reverse") || (call.has("forward") && call.has("align"))) {
    throw UsageError("give links as --align, or as both --forward and --reverse, or not at all");
  }
  if (!system->has_word_classes && call.has("word-classes") && job.language.classes > 0) {
    throw UsageError("the " + system->name + " system has no word-class model; leave out --word-classes");
  }
  ModelWriter writer(call.text("model"));

  RawCorpus corpus;
  const auto read_side = [&](const std::string& flag, const InputOptions& options, Needs needs) {
    return read_sentences(
        {call.text(flag), options, call.has("lowercase"), needs, "the " + system->name + " system"},
        call.reporter);
  };
  corpus.source = read_side("source", source_options, system->training_source);
  corpus.target = read_side("target", target_options, system->training_target);
  require_same_length(call.text("source"), corpus.size(), call.text("target"), corpus.target.size());
  writer.record("lowercase", call.has("lowercase") ? "on" : "off");
  writer.record("labels", label_record(corpus.source));
  if (call.has("lm")) {
    job.language_model = open_language_model(call.text("lm"), call.reporter);
    check_language_model(*job.language_model, call.text("lm"), corpus.target, call.reporter);
  }
  if (call.has("align")) {
    corpus.links = read_corpus_links(call.text("align"), corpus);
  } else if (call.has("forward")) {
    join_links(
        {read_corpus_links(call.text("forward"), corpus), read_corpus_links(call.text("reverse"), corpus)},
        heuristic, corpus);
  } else {
    join_links(train_aligner(corpus, aligner_options, call), heuristic, corpus);
  }
  trainer(without_empty_pairs(std::move(corpus), call), job, writer);
  return 0;
}

const Registration<Command> train_command([] {
  return Command{
      "train", "train a system on a parallel corpus",
      std::vector<Flag>{
          {"system", system_names(), "the system to train", Flag::required},
          {"source", "FILE", "source sentences, parsed", Flag::required},
          {"target", "FILE", "their translations", Flag::required},
          {"model", "FOLDER", "where the model goes", Flag::required},
          {"align", "FILE", "word links, source first; by default graft aligns the words itself"},
          {"forward", "FILE", "instead of --align: one-way links from source to target"},
          {"reverse", "FILE", "with --forward: one-way links from target to source, source position first"},
          {"lm", "FILE", "a language model; by default one is estimated from the target side"},
          lowercase_flag("lower-case the words of both sides, and of all input to the model from now on"),
      } + flags_of<TargetLanguageOptions>() +
          symmetrize_flags() + flags_of<AlignerOptions>() + flags_of<InputOptions>() +
          system_flags(&System::training_flags),
      train_system};
});

}  // namespace
}  // namespace graft::cli

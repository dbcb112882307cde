// graft align: word links for parallel text, or the join of two one-way files from another aligner.
#include <optional>

#include "command.hpp"
#include "console.hpp"
#include "graft/align/aligner.hpp"
#include "graft/io/links.hpp"
#include "graft/io/output_file.hpp"
#include "graft/io/sentence_reader.hpp"
#include "input.hpp"

namespace graft::cli {
namespace {

struct AlignOptions {
  SymmetrizeOptions symmetrize;
  AlignerOptions aligner;
  InputFormat source_format = InputFormat::automatic;
  InputFormat target_format = InputFormat::automatic;

  void describe(SettingList& list) {
    symmetrize.describe(list);
    aligner.describe(list);
    const std::vector<std::string> formats{"auto", "tokens", "conllu", "brackets"};
    list.choice("source-format", source_format, formats, "format of the source file");
    list.choice("target-format", target_format, formats, "format of the target file");
  }
};

struct AlignmentInput {
  Bitext bitext;
  std::vector<DependencyTree> source_trees;
};

AlignmentInput read_corpus(const Call& call, const AlignOptions& options) {
  AlignmentInput corpus;
  Bitext& bitext = corpus.bitext;
  const bool keep_trees = options.symmetrize.heuristic == Symmetrization::tree;
  SentenceReader source(open_text(call.text("source")), {.format = options.source_format});
  while (auto sentence = source.next()) {
    bitext.source.push_back(bitext.source_words.add_all(tokens(*sentence)));
    if (!keep_trees) continue;
    auto* tree = std::get_if<DependencyTree>(&*sentence);
    if (tree == nullptr)
      throw UsageError("--symmetrize tree needs a CoNLL-U source, and " + source.name() + " is not");
    corpus.source_trees.push_back(std::move(*tree));
  }
  SentenceReader target(open_text(call.text("target")), {.format = options.target_format});
  while (const auto sentence = target.next()) {
    bitext.target.push_back(bitext.target_words.add_all(tokens(*sentence)));
  }
  if (bitext.source.size() != bitext.target.size()) {
    throw DataError(target.name(), 0,
                    "it has " + std::to_string(bitext.target.size()) + " sentences, but " + source.name() +
                        " has " + std::to_string(bitext.source.size()));
  }
  return corpus;
}

/// Without the text, positions cannot be checked.
OneWayLinks read_one_way(const Call& call, const Bitext& bitext) {
  const auto read = [&](LineReader& reader) {
    return call.has("source") ? read_links(reader, bitext.source, bitext.target) : read_links(reader);
  };
  LineReader forward = open_text(call.text("forward"));
  LineReader reverse = open_text(call.text("reverse"));
  OneWayLinks links{read(forward), read(reverse)};
  if (links.forward.size() != links.reverse.size()) {
    throw DataError(reverse.name(), 0,
                    "it has " + std::to_string(links.reverse.size()) + " lines, but " + forward.name() +
                        " has " + std::to_string(links.forward.size()));
  }
  return links;
}

std::string as_text(const std::vector<Links>& all) {
  std::string text;
  for (const Links& links : all) text.append(format_links(links)).append("\n");
  return text;
}

int align(const Call& call) {
  const auto options = call.options<AlignOptions>();
  if (call.has("source") != call.has("target") || call.has("forward") != call.has("reverse") ||
      (!call.has("source") && !call.has("forward"))) {
    throw UsageError("align needs --source and --target, or --forward and --reverse, or all four");
  }
  // Opened first, so that a wrong path shows before the training.
  std::optional<OutputFile> forward_file;
  std::optional<OutputFile> reverse_file;
  if (call.has("write-forward")) forward_file.emplace(call.text("write-forward"));
  if (call.has("write-reverse")) reverse_file.emplace(call.text("write-reverse"));

  const AlignmentInput corpus = call.has("source") ? read_corpus(call, options) : AlignmentInput{};
  const OneWayLinks links = call.has("forward")
                                ? read_one_way(call, corpus.bitext)
                                : align_words(corpus.bitext, options.aligner, call.threads, call.reporter);
  const auto save = [](std::optional<OutputFile>& file, const std::vector<Links>& all) {
    if (!file) return;
    file->write(as_text(all));
    file->commit();
  };
  save(forward_file, links.forward);
  save(reverse_file, links.reverse);
  clear_progress();
  print(as_text(symmetrize(links, options.symmetrize.heuristic, corpus.source_trees)));
  return 0;
}

const Registration<Command> registration([] {
  const std::vector<Flag> flags{
      {"source", "FILE", "source sentences, as tokens or trees"},
      {"target", "FILE", "their translations, as tokens or trees"},
      {"forward", "FILE", "instead of training: links from source to target, source position first"},
      {"reverse", "FILE", "instead of training: links from target to source, source position first"},
      {"write-forward", "FILE", "also write the links from source to target"},
      {"write-reverse", "FILE", "also write the links from target to source"}};
  return Command{"align", "Link the words of parallel text", flags + flags_of<AlignOptions>(), align};
});

}  // namespace
}  // namespace graft::cli

// graft align: word links for parallel text, or the join of two one-way files from another aligner.
#include <optional>

#include "command.hpp"
#include "console.hpp"
#include "graft/align/aligner.hpp"
#include "graft/io/links.hpp"
#include "graft/io/output_file.hpp"
#include "input.hpp"
#include "sentences.hpp"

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
  SentenceInput source({call.text("source"),
                        {options.source_format},
                        call.has("lowercase"),
                        keep_trees ? Needs::dependency_tree : Needs::tokens,
                        "--symmetrize tree"});
  while (auto sentence = source.next_within_limits(call.reporter)) {
    bitext.source.push_back(bitext.source_words.add_all(tokens(*sentence)));
    auto* tree = std::get_if<DependencyTree>(&*sentence);
    if (keep_trees) corpus.source_trees.push_back(tree != nullptr ? std::move(*tree) : DependencyTree());
  }
  SentenceInput target({call.text("target"), {options.target_format}, call.has("lowercase")});
  while (const auto sentence = target.next_within_limits(call.reporter)) {
    bitext.target.push_back(bitext.target_words.add_all(tokens(*sentence)));
  }
  require_same_length(source.name(), bitext.source.size(), target.name(), bitext.target.size());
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
  require_same_length(forward.name(), links.forward.size(), reverse.name(), links.reverse.size());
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

const Registration<Command> align_command([] {
  const std::vector<Flag> flags{
      {"source", "FILE", "source sentences, as tokens or trees"},
      {"target", "FILE", "their translations, as tokens or trees"},
      {"forward", "FILE", "instead of training: links from source to target, source position first"},
      {"reverse", "FILE", "instead of training: links from target to source, source position first"},
      {"write-forward", "FILE", "also write the links from source to target"},
      {"write-reverse", "FILE", "also write the links from target to source"},
      lowercase_flag("take words that differ only in case as the same")};
  return Command{"align", "Link the words of parallel text", flags + flags_of<AlignOptions>(), align};
});

}  // namespace
}  // namespace graft::cli

// graft align: word links for parallel text, or the join of two one-way files from another aligner.
#include <optional>

#include "console.hpp"
#include "corpus_file.hpp"
#include "graft/io/output_file.hpp"
#include "input.hpp"
#include "memory.hpp"
#include "parallel_text.hpp"

namespace graft::program {
namespace {

struct AlignOptions {
  SymmetrizeOptions symmetrize;
  TextAlignerOptions aligner;
  SideFormats formats;

  void describe(SettingList& list) {
    symmetrize.describe(list);
    aligner.describe(list);
    formats.describe(list);
  }
};

ParallelText read_text_to_align(const Call& call, const AlignOptions& options) {
  const bool needs_trees = options.symmetrize.heuristic == Symmetrization::tree;
  SentenceFile source{.path = "",
                      .options = {options.formats.source},
                      .lowercases = call.has("lowercase"),
                      .needs = needs_trees ? Needs::dependency_tree : Needs::tokens,
                      .user = "--symmetrize tree"};
  SentenceFile target{.path = "", .options = {options.formats.target}, .lowercases = call.has("lowercase")};
  locate_sides(call, "target", source, target);
  return read_parallel_text(source, target, call.reporter);
}

/// Without the text, positions cannot be checked.
PackedOneWayLinks read_one_way(const Call& call, const ParallelText& text) {
  const auto read = [&](LineReader& reader) {
    return has_parallel_text(call, "target") ? read_links<Packed<Links>>(reader, text.lengths)
                                             : read_links<Packed<Links>>(reader);
  };
  LineReader forward = open_text(call.text("forward"));
  LineReader reverse = open_text(call.text("reverse"));
  PackedOneWayLinks links{read(forward), read(reverse)};
  require_same_length(forward.name(), links.forward.size(), reverse.name(), links.reverse.size());
  return links;
}

void write_links(const Packed<Links>& all, const std::function<void(std::string_view)>& write) {
  std::string block;
  for (std::size_t pair = 0; pair < all.size(); ++pair) {
    block.append(format_links(all[pair])) += '\n';
    if (block.size() > std::size_t{1} << 16U) write(std::exchange(block, {}));
  }
  write(block);
}

int align(const Call& call) {
  const auto options = call.options<AlignOptions>();
  const bool has_text = has_parallel_text(call, "target");
  if (call.has("forward") != call.has("reverse") || (!has_text && !call.has("forward")))
    throw UsageError("align needs --source and --target, or --corpus, or --forward and --reverse");
  if (!call.has("corpus")) call.warn_no_effect(corpus_language_flags(), "without --corpus");
  if (call.has("forward")) {
    call.warn_no_effect(flags_of<TextAlignerOptions>(), "when the word links are given");
    call.warn_no_effect("lowercase", "when the word links are given");
  } else {
    call.warn_no_effect(entries_of(options.aligner));
  }
  if (!has_text) call.warn_no_effect(flags_of<SideFormats>(), "without --source and --target");
  if (!call.workers().is_first()) {
    if (!call.has("forward")) align_text({}, options.aligner, call);
    return 0;
  }
  // Opened first, so that a wrong path shows before the training.
  std::optional<OutputFile> forward_file;
  std::optional<OutputFile> reverse_file;
  if (call.has("write-forward")) forward_file.emplace(call.text("write-forward"));
  if (call.has("write-reverse")) reverse_file.emplace(call.text("write-reverse"));

  const ParallelText text = has_text ? read_text_to_align(call, options) : ParallelText();
  const ReorderedLinks links = call.has("forward") ? ReorderedLinks{read_one_way(call, text)}
                                                   : align_text(text, options.aligner, call);
  const auto save = [](std::optional<OutputFile>& file, const Packed<Links>& all) {
    if (!file) return;
    write_links(all, [&](std::string_view block) { file->write(block); });
    file->commit();
  };
  save(forward_file, links.one_way.forward);
  save(reverse_file, links.one_way.reverse);
  clear_progress();
  write_links(join_links(links, options.symmetrize.heuristic, text), print);
  return 0;
}

}  // namespace

Command align_command() {
  const std::vector<Flag> flags{
      {"source", "FILE", "source sentences, as tokens or trees"},
      {"target", "FILE", "their translations, as tokens or trees"},
      {"forward", "FILE", "instead of training: links from source to target, source position first"},
      {"reverse", "FILE", "instead of training: links from target to source, source position first"},
      {"write-forward", "FILE", "also write the links from source to target"},
      {"write-reverse", "FILE", "also write the links from target to source"},
      lowercase_flag("take words that differ only in case as the same")};
  return Command{
      "align", "Link the words of parallel text",
      flags + corpus_flags("target") + corpus_language_flags() + flags_of<AlignOptions>() + memory_flags(),
      align, Command::every_rank};
}

}  // namespace graft::program

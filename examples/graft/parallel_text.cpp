#include "parallel_text.hpp"

#include "graft/align/parallel_check.hpp"
#include "input.hpp"

namespace graft::program {
namespace {

/// Reads one side of a corpus into a ParallelText and a trainer.
class SideReader {
 public:
  SideReader(bool is_target, ParallelText& text, RawTextTrainer* trainer)
      : is_target_(is_target), text_(&text), trainer_(trainer) {}

  /// Adds the file's sentences, but holds back those whose pair depends on the other side: the blank lines at
  /// the end, and all segments of a test set.
  FileOutline read(SentenceFile file, const Reporter& reporter) {
    if (is_target_) file.options.set_part = SetPart::reference;
    SentenceInput input(file);
    keeps_case_ = file.has_parser && file.raw != nullptr;
    keeps_lines_ = static_cast<bool>(file.words_of_line);
    std::size_t untokenised = 0;
    std::string example;
    const std::string task = "reading " + input.name();
    while (auto one = input.next_within_limits(reporter)) {
      const auto words = tokens(one->sentence);
      if (file.has_parser && !words.empty() && std::holds_alternative<PhraseTree>(one->sentence)) {
        throw DataError(input.name(), input.line_number(),
                        "these are bracketed trees, and a model of those could not use the dependency trees "
                        "of graft's parser; give text or CoNLL-U, or leave the parser out");
      }
      const std::string word =
          std::holds_alternative<Tokens>(one->sentence) && file.raw == nullptr ? untokenised_word(words) : "";
      if (!word.empty() && untokenised++ == 0) example = word;
      std::vector<std::uint32_t> token_of;
      if (is_target_) token_of = token_of_each_word(input.reader().written());
      if (!file.options.as_written || words.empty() || token_of.size() <= words.size()) token_of.clear();
      held_.push_back({std::move(*one), input.given_length(), input.spaced(), std::move(token_of)});
      if (!input.reader().was_blank() && !input.reader().place()) {
        for (const Item& item : held_) add(item);
        held_.clear();
      }
      reporter.progress(task, input.outline().sentences, 0);
    }
    input.reader().report_doubts(reporter);
    if (untokenised * 4 > input.outline().sentences)
      reporter.warn(input.name() + ": it looks untokenised, as in '" + example +
                    "'; give train --raw, or use graft tokenize");
    return input.outline();
  }

  /// Adds the sentences held back that have a partner.
  void finish(const Pairing& pairing) {
    const std::size_t first_held = side().size();
    for (std::size_t pair = first_held; pair < pairing.size; ++pair)
      add(held_[(is_target_ ? pairing.second(pair) : pair) - first_held]);
  }

 private:
  struct Item {
    Input input;
    std::size_t given_length;
    std::vector<SpacedToken> spaced;
    /// The token of each word of a target tree that has multiword tokens.
    std::vector<std::uint32_t> token_of;
  };

  Packed<Sentence>& side() const { return is_target_ ? text_->target : text_->source; }

  void add(const Item& item) {
    const auto length = is_target_ ? &PairLengths::target : &PairLengths::source;
    const std::size_t pair = side().size();
    text_->lengths.resize(std::max(text_->lengths.size(), pair + 1));
    text_->given_lengths.resize(text_->lengths.size());
    text_->lengths[pair].*length = tokens(item.input.sentence).size();
    text_->given_lengths[pair].*length = item.given_length;
    side().push_back(item.input.sentence);
    if (is_target_) text_->target_tokens.push_back(item.token_of);
    if (keeps_case_) (is_target_ ? text_->cased_target : text_->cased_source).push_back(item.input.cased);
    if (keeps_lines_) text_->source_lines.push_back(item.input.line);
    if (trainer_ == nullptr) return;
    is_target_ ? trainer_->add_target(item.spaced) : trainer_->add_source(item.input.cased);
  }

  bool is_target_;
  ParallelText* text_;
  RawTextTrainer* trainer_;
  bool keeps_case_ = false;
  bool keeps_lines_ = false;
  std::vector<Item> held_;
};

/// Of the pairs that have more tokens than `fewer` on one side, how many have links, and how many a link past
/// that.
template <std::invocable<std::size_t> Fewer, std::invocable<std::size_t> More>
std::pair<std::size_t, std::size_t> count_reach(const Packed<Links>& links, std::uint16_t Link::* end,
                                                const Fewer& fewer, const More& more) {
  std::pair<std::size_t, std::size_t> counts;
  for (std::size_t pair = 0; pair < links.size(); ++pair) {
    if (more(pair) <= fewer(pair)) continue;
    const Links own = links[pair];
    counts.first += own.empty() ? 0 : 1;
    counts.second += std::ranges::any_of(own, [&](Link link) { return link.*end >= fewer(pair); }) ? 1 : 0;
  }
  return counts;
}

constexpr const char* raw_links_advice = "with --raw, links must count the tokens that graft tokenize gives";

void require_links_of_tokens(const Packed<Links>& links, const ParallelText& text, const std::string& name) {
  for (const auto& sides :
       {std::pair(&Link::source, &PairLengths::source), std::pair(&Link::target, &PairLengths::target)}) {
    const auto [linked, reaching] = count_reach(
        links, sides.first, [&](std::size_t pair) { return text.given_lengths[pair].*sides.second; },
        [&](std::size_t pair) { return text.lengths[pair].*sides.second; });
    if (linked >= 3 && reaching * 10 < linked)
      throw DataError(name, 0,
                      std::string("the links seem to count the words between spaces; ") + raw_links_advice);
  }
}

/// Links that never pass the last token are taken to count tokens already.
Packed<Links> links_of_tokens(Packed<Links> links, const ParallelText& text) {
  const auto tokens_in = [&](std::size_t pair) { return text.lengths[pair].target; };
  const auto words_in = [&](std::size_t pair) { return text.target_tokens[pair].size(); };
  if (count_reach(links, &Link::target, tokens_in, words_in).second == 0) return links;
  Packed<Links> mapped;
  for (std::size_t pair = 0; pair < links.size(); ++pair) {
    Links own = links[pair];
    if (const auto token_of = text.target_tokens[pair]; !token_of.empty()) {
      for (Link& link : own) link.target = static_cast<std::uint16_t>(token_of[link.target]);
      own.erase(std::unique(own.begin(), own.end()), own.end());
    }
    mapped.push_back(own);
  }
  return mapped;
}

void report_unlinked_pairs(const Packed<Links>& links, const ParallelText& text, const std::string& name,
                           const Reporter& reporter) {
  std::size_t whole = 0;
  std::size_t unlinked = 0;
  for (std::size_t pair = 0; pair < text.size(); ++pair) {
    if (text.lengths[pair].source == 0 || text.lengths[pair].target == 0) continue;
    ++whole;
    unlinked += links[pair].empty() ? 1 : 0;
  }
  if (unlinked == whole && whole > 0) throw DataError(name, 0, "no line has a link; did the aligner fail?");
  if (unlinked * 2 > whole)
    reporter.warn(name + ": " + std::to_string(unlinked) + " of " + std::to_string(whole) +
                  " sentence pairs have no link; did the aligner fail?");
}

}  // namespace

ParallelText read_parallel_text(const SentenceFile& source, const SentenceFile& target,
                                const Reporter& reporter, RawTextTrainer* trainer) {
  ParallelText text;
  text.is_raw = source.raw != nullptr;
  SideReader sources(false, text, trainer);
  SideReader targets(true, text, trainer);
  const FileOutline source_outline = sources.read(source, reporter);
  const FileOutline target_outline = targets.read(target, reporter);
  const Pairing pairing = pair_sentences(source_outline, target_outline, reporter);
  sources.finish(pairing);
  targets.finish(pairing);
  if (const std::string finding = misalignment(text.lengths); !finding.empty())
    reporter.warn(source_outline.name + (source.side ? "" : " and " + target_outline.name) + ": " + finding);
  return text;
}

Packed<Links> read_links_of(const ParallelText& text, const std::string& path, const Reporter& reporter) {
  LineReader reader = open_text(path);
  PagedVector<PairLengths> bounds = text.lengths;
  for (std::size_t pair = 0; pair < text.size(); ++pair)
    bounds[pair].target = std::max(bounds[pair].target, text.target_tokens[pair].size());
  Packed<Links> links;
  try {
    links = read_links<Packed<Links>>(reader, bounds);
  } catch (const DataError& error) {
    if (!text.is_raw || error.line() == 0) throw;
    throw Error(error.what() + std::string("; ") + raw_links_advice);
  }
  report_unlinked_pairs(links, text, reader.name(), reporter);
  require_links_of_tokens(links, text, reader.name());
  return links_of_tokens(std::move(links), text);
}

ReorderedLinks align_text(const ParallelText& text, const TextAlignerOptions& options, const Call& call) {
  Bitext bitext;
  bool has_trees = false;
  for (std::size_t pair = 0; pair < text.size(); ++pair) {
    const Sentence source = text.source[pair];
    const Sentence target = text.target[pair];
    bitext.add(tokens(source), tokens(target));
    has_trees = has_trees || !std::holds_alternative<Tokens>(source);
  }
  graft::detail::broadcast_object(call.workers(), bitext);
  graft::detail::broadcast_object(call.workers(), has_trees);
  if (has_trees && options.tree_order)
    return align_in_tree_order(bitext, text.source, options.models, call.workers(), call.reporter);
  if (!has_trees) call.warn_no_effect("tree-order", "on a source that has no trees");
  return {align_words_packed(bitext, options.models, call.workers(), call.reporter)};
}

Packed<Links> join_links(const ReorderedLinks& links, Symmetrization heuristic, const ParallelText& text) {
  Packed<Links> joined;
  for (std::size_t pair = 0; pair < links.one_way.forward.size(); ++pair) {
    Sentence source = DependencyTree();
    const bool has_text = pair < text.size();
    if (heuristic == Symmetrization::tree && has_text && text.lengths[pair].source > 0)
      source = text.source[pair];
    const bool needs_tree = heuristic == Symmetrization::tree && has_text;
    joined.push_back(
        links.join(pair, heuristic, needs_tree ? std::get_if<DependencyTree>(&source) : nullptr));
  }
  return joined;
}

}  // namespace graft::program

// Learns PairedMarks from word-aligned text. A bracket pairs unless the corpus shows that it does not, and a
// quotation mark pairs only if the corpus shows that it does.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "graft/align/bitext.hpp"
#include "graft/core/detail/stable_sort.hpp"
#include "graft/core/link.hpp"
#include "graft/core/tokens.hpp"
#include "graft/surface/paired_marks.hpp"

namespace graft {

namespace detail {

/// Each opening mark is followed by its closing mark.
inline constexpr std::string_view bracket_conventions =
    "( ) [ ] { } -LRB- -RRB- -LSB- -RSB- -LCB- -RCB- -lrb- -rrb- -lsb- -rsb- -lcb- -rcb- &#91; &#93; "
    "（ ） ［ ］ ｛ ｝ ｟ ｠ ｢ ｣ 「 」 『 』 〈 〉 《 》 【 】 〔 〕 〖 〗 〘 〙 〚 〛 ⟨ ⟩ ⟦ ⟧ ⟪ ⟫ ⌈ ⌉ ⌊ ⌋ ༼ "
    "༽ ﴾ ﴿";
inline constexpr std::string_view quotation_conventions =
    "\" \" ' ' ` ` `` '' ` ' &quot; &quot; “ ” ‘ ’ „ “ „ ” ‚ ‘ ‚ ’ ” ” ’ ’ « » » « » » ‹ › › ‹ ＂ ＂ 〝 〟 "
    "〝 〞 "
    "¿ ? ¡ !";

/// Two tokens that may be a pair, and how they occur on one side of a corpus.
struct MarkConvention {
  std::string_view opening;
  std::string_view closing;
  bool is_bracket = false;
  std::size_t occurrences = 0;
  /// The occurrences that have their partner in the same sentence.
  std::size_t paired = 0;

  /// A quotation may run over several sentences, so a quarter of the marks may be alone.
  bool holds() const {
    constexpr std::size_t prior_occurrences = 4;
    return 4 * (paired + (is_bracket ? prior_occurrences : 0)) >= 3 * (occurrences + prior_occurrences);
  }

  void count(std::span<const std::string_view> marks) {
    std::size_t open = 0;
    for (const std::string_view mark : marks) {
      if (mark != opening && mark != closing) continue;
      ++occurrences;
      if (mark == closing && open > 0) {
        --open;
        paired += 2;
      } else if (mark == opening) {
        ++open;
      }
    }
  }

  void add_to(MarkTable& table, std::size_t pair) const {
    table.add(opening, {pair, opening == closing ? PairedMark::either : PairedMark::opens});
    table.add(closing, {pair, PairedMark::closes});
  }
};

/// Returns the conventions that hold in `text`, the best attested first.
inline std::vector<MarkConvention> conventions_of(const Vocabulary& words, const RaggedArray<WordId>& text) {
  std::vector<MarkConvention> conventions;
  std::vector<bool> is_candidate(words.size());
  for (const std::string_view listed : {bracket_conventions, quotation_conventions}) {
    const std::vector<std::string_view> marks = split_tokens(listed);
    for (std::size_t i = 0; i < marks.size(); i += 2)
      conventions.push_back({marks[i], marks[i + 1], listed == bracket_conventions});
    for (const std::string_view mark : marks) {
      if (const WordId word = words.find(mark); word != no_id) is_candidate[word] = true;
    }
  }
  std::vector<std::string_view> marks;
  for (std::size_t row = 0; row < text.size(); ++row, marks.clear()) {
    for (const WordId word : text[row]) {
      if (is_candidate[word]) marks.push_back(words.spell(word));
    }
    for (MarkConvention& convention : conventions) convention.count(marks);
  }
  std::erase_if(conventions, [](const MarkConvention& one) { return !one.holds(); });
  stable_sort(conventions, [](const MarkConvention& first, const MarkConvention& second) {
    return first.paired > second.paired;
  });
  return conventions;
}

/// Numbers the pairs by their place in the list. A convention that shares a token with an earlier one is left
/// out.
inline MarkTable table_of(std::span<const MarkConvention> conventions) {
  MarkTable table;
  for (std::size_t pair = 0; pair < std::min(conventions.size(), PairedMark::most_pairs); ++pair) {
    const MarkConvention& convention = conventions[pair];
    if (!table.of(convention.opening) && !table.of(convention.closing)) convention.add_to(table, pair);
  }
  return table;
}

/// How often the marks of one source pair occur, and how often they are linked to those of each target pair.
struct MarkLinks {
  std::size_t occurrences = 0;
  std::array<std::size_t, PairedMark::most_pairs> linked{};
};

template <LinkRows Rows>
std::vector<MarkLinks> count_mark_links(const Bitext& bitext, const Rows& links, const MarkTable& source,
                                        const MarkTable& target) {
  const std::vector<PairedMark> sources = source.by_word(bitext.source_words);
  const std::vector<PairedMark> targets = target.by_word(bitext.target_words);
  std::vector<MarkLinks> counts(PairedMark::most_pairs);
  for (std::size_t row = 0; row < bitext.size(); ++row) {
    for (const WordId word : bitext.source[row])
      counts[sources[word].pair()].occurrences += sources[word] ? 1 : 0;
    for (const Link link : Links(links[row])) {
      const PairedMark from = sources[bitext.source[row][link.source]];
      const PairedMark to = targets[bitext.target[row][link.target]];
      if (from && to) ++counts[from.pair()].linked[to.pair()];
    }
  }
  return counts;
}

}  // namespace detail

/// `links` has a row for each pair of the bitext.
template <LinkRows Rows>
[[nodiscard]] PairedMarks train_paired_marks(const Bitext& bitext, const Rows& links) {
  detail::require_parallel(bitext.size(), std::size(links));
  const auto of_target = detail::conventions_of(bitext.target_words, bitext.target);
  // A mark that pairs only in the target may still be copied from the source.
  auto of_source = detail::conventions_of(bitext.source_words, bitext.source);
  for (const detail::MarkConvention& convention : of_target) {
    if (!convention.is_bracket) of_source.push_back(convention);
  }
  PairedMarks made{{}, detail::table_of(of_target)};
  const MarkTable source = detail::table_of(of_source);
  auto counts = detail::count_mark_links(bitext, links, source, made.target);
  for (std::size_t pair = 0; pair < std::min(of_source.size(), PairedMark::most_pairs); ++pair) {
    const detail::MarkConvention& convention = of_source[pair];
    if (const PairedMark own = source.of(convention.opening); !own || own.pair() != pair) continue;
    auto& [occurrences, linked] = counts[pair];
    // A mark that the corpus lacks will be copied.
    if (const PairedMark copy = made.target.of(convention.opening)) ++linked[copy.pair()];
    const auto best = std::ranges::max_element(linked);
    if (3 * *best > occurrences)
      convention.add_to(made.source, static_cast<std::size_t>(best - linked.begin()));
  }
  return made;
}

}  // namespace graft

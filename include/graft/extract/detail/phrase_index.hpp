// A word-aligned corpus end to end, with each word's occurrences and the phrase pairs that start at each
// place.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "graft/align/bitext.hpp"
#include "graft/core/link.hpp"

namespace graft::detail {

/// Positions count through the whole corpus. Before and after each sentence stands no_id, on both sides.
class PhraseIndex {
 public:
  static constexpr std::size_t longest_phrase = 16;

  struct Span {
    std::uint32_t begin = UINT32_MAX;
    std::uint32_t end = 0;
  };

  template <LinkRows Rows>
  PhraseIndex(const Bitext& bitext, const Rows& links, std::size_t max_phrase) : source_(1), target_(1) {
    require_parallel(bitext.size(), std::size(links));
    if (bitext.source.item_count() + bitext.target.item_count() + 2 * bitext.size() >= UINT32_MAX)
      throw Error("the corpus has more than 2^32 words");
    for (std::size_t pair = 0; pair < bitext.size(); ++pair)
      add(bitext.source[pair], bitext.target[pair], links[pair], max_phrase);
    list_occurrences(bitext.source_words.size());
  }

  WordId source(std::uint32_t position) const { return source_[position].id; }
  WordId target(std::uint32_t position) const { return target_[position].id; }
  std::span<const std::uint32_t> occurrences(WordId word) const {
    return std::span(occurrences_).subspan(firsts_[word], firsts_[word + 1] - firsts_[word]);
  }

  /// The target positions that a source word is linked to, rising.
  std::span<const std::uint32_t> links(std::uint32_t position) const {
    const std::uint32_t first = source_[position].first_link;
    return std::span(links_).subspan(first, source_[position + 1].first_link - first);
  }
  /// Whether a target position has a word without a link.
  bool is_free(std::uint32_t position) const { return target_[position].is_free; }

  /// Whether these source words have a link, and none from their target words leads outside them.
  bool is_phrase(std::uint32_t begin, std::uint32_t size) const {
    return (source_[begin].phrases >> (size - 1) & 1U) != 0;
  }
  /// The same, with links at both ends.
  bool is_tight(std::uint32_t begin, std::uint32_t size) const {
    return (source_[begin].tight >> (size - 1) & 1U) != 0;
  }

  Span projection(std::uint32_t begin, std::uint32_t end) const {
    Span hull;
    for (std::uint32_t link = source_[begin].first_link; link < source_[end].first_link; ++link)
      hull = {std::min(hull.begin, links_[link]), std::max(hull.end, links_[link] + 1)};
    return hull;
  }

 private:
  struct SourceWord {
    WordId id = no_id;
    std::uint32_t first_link = 0;
    // A bit for each size.
    std::uint16_t phrases = 0;
    std::uint16_t tight = 0;
  };
  struct TargetWord {
    WordId id = no_id;
    bool is_free = false;
  };

  void add(std::span<const WordId> source, std::span<const WordId> target, Links links,
           std::size_t max_phrase) {
    const auto first = static_cast<std::uint32_t>(source_.size());
    const auto first_target = static_cast<std::uint32_t>(target_.size());
    std::ranges::sort(links);
    std::vector<Span> sources(target.size());
    for (const Link link : links) {
      if (link.source >= source.size() || link.target >= target.size())
        throw UsageError("a link points outside its sentence pair");
      sources[link.target] = {std::min(sources[link.target].begin, first + link.source),
                              first + link.source + 1};
    }
    for (std::size_t i = 0; i < target.size(); ++i) target_.push_back({target[i], sources[i].end == 0});
    target_.emplace_back();
    auto link = links.begin();
    for (std::size_t i = 0; i <= source.size(); ++i) {
      source_.push_back({i < source.size() ? source[i] : no_id, static_cast<std::uint32_t>(links_.size())});
      for (; link != links.end() && link->source == i; ++link) links_.push_back(first_target + link->target);
    }
    const auto last = static_cast<std::uint32_t>(first + source.size());
    for (std::uint32_t begin = first; begin < last; ++begin) {
      for (std::uint32_t end = begin + 1; end <= last && end - begin <= max_phrase; ++end) {
        const Span hull = projection(begin, end);
        if (hull.end == 0 || hull.end - hull.begin > max_phrase) continue;
        const auto leads_outside = [&](Span linked) { return linked.begin < begin || linked.end > end; };
        if (std::ranges::any_of(std::span(sources).subspan(hull.begin - first_target, hull.end - hull.begin),
                                leads_outside))
          continue;
        const auto bit = static_cast<std::uint16_t>(1U << (end - begin - 1));
        source_[begin].phrases |= bit;
        if (!this->links(begin).empty() && !this->links(end - 1).empty()) source_[begin].tight |= bit;
      }
    }
  }

  void list_occurrences(std::size_t words) {
    firsts_.assign(words + 2, 0);
    for (const SourceWord& word : source_) {
      if (word.id != no_id) ++firsts_.at(word.id + 2);
    }
    std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
    occurrences_.resize(firsts_.back());
    for (std::uint32_t position = 0; position < source_.size(); ++position) {
      if (source(position) != no_id) occurrences_[firsts_[source(position) + 1]++] = position;
    }
  }

  PagedVector<SourceWord> source_;
  PagedVector<TargetWord> target_;
  PagedVector<std::uint32_t> links_;
  PagedVector<std::uint32_t> firsts_;
  PagedVector<std::uint32_t> occurrences_;
};

}  // namespace graft::detail

// Chiang's (2007) hierarchical rules: phrase pairs in which up to two smaller pairs have become gaps. Gaps
// are never side by side on the source side, and some word of the rule has a link.
//
// Written out, the rules are far larger than the corpus, so they are not. The corpus is indexed, and source
// sides are grown from their first word as in Lopez (2007). A side is dropped, with all that would grow from
// it, as soon as it is too rare. Each side comes once, with all its rules, so work on different words can be
// shared out.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <span>
#include <vector>

#include "graft/align/corpus_measures.hpp"
#include "graft/core/detail/sequence_map.hpp"
#include "graft/core/id_map.hpp"
#include "graft/core/settings.hpp"
#include "graft/core/symbol.hpp"
#include "graft/extract/detail/phrase_index.hpp"

namespace graft {

/// Which rules may start or end with a word that has no link.
enum class LooseEdges { none, flat, all };

/// Which rules are extracted. The first three defaults are Chiang's.
struct HierarchicalOptions {
  std::size_t max_phrase = 10;
  std::size_t max_symbols = 5;
  std::size_t max_gaps = 2;
  /// 0 means 1 up to 100,000 source words, 2 up to 700,000, and 3 above.
  std::size_t min_count = 0;
  std::size_t singleton_size = 3;
  /// 0 means 300, and 1,000 for a corpus that is_huge().
  std::size_t sample = 0;
  LooseEdges loose = LooseEdges::flat;
  bool glosses = true;

  void describe(SettingList& list) {
    list.number("max-phrase", max_phrase, 1, detail::PhraseIndex::longest_phrase,
                "most words on either side of a phrase pair");
    list.number("max-symbols", max_symbols, 1, detail::PhraseIndex::longest_phrase,
                "most source words and gaps in a rule");
    list.number("max-variables", max_gaps, 0, 2, "most variables, or gaps, in a rule");
    list.formerly("max-gaps");
    list.number("min-count", min_count, 0, 1'000'000,
                "least count of a source side; 0 chooses by the corpus's size");
    list.number("singleton-size", singleton_size, 1, detail::PhraseIndex::longest_phrase,
                "a source side of this many words and no gap is kept however rare");
    list.number("sample", sample, 0, 1'000'000'000,
                "most occurrences of a source side that are read; 0 chooses by the corpus's size");
    list.choice("loose", loose, {"none", "flat", "all"},
                "which rules may have unlinked words at their edges");
    list.toggle("glosses", glosses, "also translate a word by its links where it is no phrase, or drop it");
    if (min_count == 1) list.no_effect({"singleton-size"}, "with --min-count 1");
  }
};

/// One translation of a source side. Its counts are within the sample.
struct ExtractedRule {
  /// Variable i is the side's i-th gap.
  std::span<const Symbol> target;
  /// From the side's words, counted from the left, to places in `target`: the commonest, if any has a
  /// majority.
  std::span<const Link> links;
  float count = 0;
  /// The parts of the count that had an unlinked word at an edge, and that were no phrase pair.
  float loose = 0;
  float gloss = 0;
};

/// A source side and its rules, valid during the call that gets it. Every gap is the variable 0.
struct ExtractedSide {
  std::span<const Symbol> source;
  std::span<const ExtractedRule> rules;
  /// Of its words in the corpus, whether they gave a rule or not, and how many of those were read.
  std::size_t occurrences;
  std::size_t sampled;
  /// How often the rarest of its words occurs in the corpus.
  std::size_t rarest_word_count = 0;
};

namespace detail {

/// Where a source side occurs. A gap's place counts from `start`, and its size is 0 if there is none.
struct SideMatch {
  struct Gap {
    std::uint8_t offset = 0;
    std::uint8_t size = 0;
  };
  std::uint32_t start;
  std::uint8_t size = 1;
  std::uint8_t gap_count = 0;
  std::array<Gap, 2> gaps{};

  std::uint32_t end() const { return start + size; }
  SideMatch with_word() const { return {start, static_cast<std::uint8_t>(size + 1), gap_count, gaps}; }
  SideMatch with_gap_after(std::uint8_t words) const {
    SideMatch longer = *this;
    longer.gaps[longer.gap_count++] = {size, words};
    longer.size += words;
    return longer;
  }
  SideMatch with_gap_before(std::uint8_t words) const {
    return {start - words,
            static_cast<std::uint8_t>(size + words),
            static_cast<std::uint8_t>(gap_count + 1),
            {{{0, words}, {static_cast<std::uint8_t>(gaps[0].offset + words), gaps[0].size}}}};
  }
};

/// Adds up the target sides of one source side's matches.
class TargetTally {
 public:
  explicit TargetTally(const PhraseIndex& index) : index_(index) {}

  void clear() {
    entries_.clear();
    links_.clear();
  }

  /// The match is a phrase pair. With `widens`, it also takes in a free target word at either edge.
  void add(const SideMatch& match, bool widens) {
    const PhraseIndex::Span hull = index_.projection(match.start, match.end());
    const std::uint32_t left = widens && index_.is_free(hull.begin - 1) ? 1 : 0;
    const std::uint32_t right = widens && index_.is_free(hull.end) ? 1 : 0;
    const float share = 1.0F / static_cast<float>((1 + left) * (1 + right));
    for (std::uint32_t begin = hull.begin - left; begin <= hull.begin; ++begin) {
      for (std::uint32_t end = hull.end; end <= hull.end + right; ++end) {
        spell(match, {begin, end});
        ExtractedRule& rule = note(share);
        if (begin < hull.begin || end > hull.end || !index_.is_tight(match.start, match.size))
          rule.loose += share;
      }
    }
  }

  /// For a word that is no phrase: each word that it is linked to, or else nothing.
  void add_glosses(std::uint32_t position) {
    constexpr float trust = 0.5F;
    const auto linked = index_.links(position);
    const float share = trust / static_cast<float>(std::max<std::size_t>(linked.size(), 1));
    target_.clear();
    rule_links_.assign(linked.empty() ? 0 : 1, Link{});
    if (linked.empty()) note(share).gloss += share;
    for (const std::uint32_t place : linked) {
      target_.assign(1, Symbol::word(index_.target(place)));
      note(share).gloss += share;
    }
  }

  std::span<const ExtractedRule> rules() {
    // A word that was unlinked once or twice is more likely missed by the aligner than left untranslated.
    constexpr float least_deletion_count = 1.5F;
    rules_.clear();
    for (std::uint32_t number = 0; number < entries_.size(); ++number) {
      const Entry& entry = entries_.value(number);
      if (entries_.key(number).empty() && entry.rule.count < least_deletion_count) continue;
      ExtractedRule& rule = rules_.emplace_back(entry.rule);
      rule.target = entries_.key(number);
      rule.links = std::span(links_).subspan(entry.first_link, entry.link_count);
    }
    return rules_;
  }

 private:
  struct Entry {
    std::size_t first_link;
    std::size_t link_count;
    /// The lead of those links over all others, as in Boyer and Moore's majority vote.
    std::size_t lead;
    ExtractedRule rule;
  };

  void spell(const SideMatch& match, PhraseIndex::Span whole) {
    std::array<PhraseIndex::Span, 2> holes{};
    for (std::size_t gap = 0; gap < match.gap_count; ++gap) {
      const std::uint32_t begin = match.start + match.gaps[gap].offset;
      holes[gap] = index_.projection(begin, begin + match.gaps[gap].size);
    }
    std::array<std::uint16_t, PhraseIndex::longest_phrase + 2> places{};
    target_.clear();
    for (std::uint32_t position = whole.begin; position < whole.end;) {
      places[position - whole.begin] = static_cast<std::uint16_t>(target_.size());
      const std::uint32_t gap = position == holes[0].begin ? 0 : 1;
      const bool is_hole = position == holes[gap].begin;
      target_.push_back(is_hole ? Symbol::variable(gap) : Symbol::word(index_.target(position)));
      position = is_hole ? holes[gap].end : position + 1;
    }
    rule_links_.clear();
    std::uint16_t word = 0;
    for (std::uint32_t offset = 0, gap = 0; offset < match.size;) {
      if (gap < match.gap_count && offset == match.gaps[gap].offset) {
        offset += match.gaps[gap++].size;
        continue;
      }
      for (const std::uint32_t linked : index_.links(match.start + offset++))
        rule_links_.push_back({word, places[linked - whole.begin]});
      ++word;
    }
  }

  ExtractedRule& note(float share) {
    Entry& entry = entries_[target_];
    if (std::ranges::equal(std::span(links_).subspan(entry.first_link, entry.link_count), rule_links_)) {
      ++entry.lead;
    } else if (entry.lead > 0) {
      --entry.lead;
    } else {
      entry.first_link = links_.size();
      entry.link_count = rule_links_.size();
      entry.lead = 1;
      links_.insert(links_.end(), rule_links_.begin(), rule_links_.end());
    }
    entry.rule.count += share;
    return entry.rule;
  }

  const PhraseIndex& index_;
  /// The entries are keyed by their target sides.
  SequenceMap<Symbol, Entry> entries_;
  Links links_;
  std::vector<ExtractedRule> rules_;
  // The rule in hand:
  std::vector<Symbol> target_;
  Links rule_links_;
};

/// Grows sides that start and end with a word, and gives each also with gaps at its ends.
class SideGrower {
 public:
  SideGrower(const PhraseIndex& index, const HierarchicalOptions& options,
             const std::function<void(const ExtractedSide&)>& visit)
      : index_(index), options_(options), visit_(visit), tally_(index) {}

  void grow(WordId word) {
    PagedVector<SideMatch> matches;
    for (const std::uint32_t position : index_.occurrences(word)) matches.push_back({position});
    side_.assign(1, Symbol::word(word));
    if (!matches.empty()) grow(matches);
  }

 private:
  static constexpr Symbol gap = Symbol::variable(0);

  void grow(std::span<const SideMatch> matches) {
    const std::size_t gaps = matches.front().gap_count;
    for (const auto& [before, after] : {std::pair{0U, 0U}, {1U, 0U}, {0U, 1U}, {1U, 1U}}) {
      if (gaps + before + after <= options_.max_gaps && side_.size() + before + after <= options_.max_symbols)
        extract(matches, before > 0, after > 0);
    }
    PagedVector<SideMatch> longer;
    if (side_.size() < options_.max_symbols) {
      for (const SideMatch& match : matches) add_with_word(match, longer);
      branch(longer);
    }
    if (gaps == options_.max_gaps || side_.size() + 2 > options_.max_symbols ||
        matches.size() < options_.min_count)
      return;
    longer.clear();
    for (const SideMatch& match : matches) {
      for (std::uint8_t size = 1; match.size + size < options_.max_phrase; ++size) {
        if (index_.is_tight(match.end(), size)) add_with_word(match.with_gap_after(size), longer);
      }
    }
    side_.push_back(gap);
    branch(longer);
    side_.pop_back();
  }

  void add_with_word(const SideMatch& match, PagedVector<SideMatch>& longer) const {
    if (match.size < options_.max_phrase && index_.source(match.end()) != no_id)
      longer.push_back(match.with_word());
  }

  /// Goes on with each last word.
  void branch(std::span<const SideMatch> matches) {
    PagedVector<std::uint64_t> order;
    order.reserve(matches.size());
    for (std::uint32_t i = 0; i < matches.size(); ++i)
      order.push_back(pack_pair(index_.source(matches[i].end() - 1), i));
    std::ranges::sort(order);
    PagedVector<SideMatch> group;
    for (auto next = order.begin(); next != order.end(); group.clear()) {
      const auto word = static_cast<WordId>(*next >> 32U);
      std::size_t starts = 0;
      for (; next != order.end() && *next >> 32U == word; ++next) {
        const SideMatch& match = matches[static_cast<std::uint32_t>(*next)];
        starts += group.empty() || group.back().start != match.start ? 1 : 0;
        group.push_back(match);
      }
      side_.push_back(Symbol::word(word));
      if (starts >= least_count(group.front().gap_count > 0)) grow(group);
      side_.pop_back();
    }
  }

  std::size_t least_count(bool has_gaps) const {
    return has_gaps || side_.size() > options_.singleton_size ? options_.min_count : 1;
  }

  void extract(std::span<const SideMatch> matches, bool before, bool after) {
    const bool has_gaps = before || after || matches.front().gap_count > 0;
    if (matches.size() < least_count(has_gaps)) return;
    const bool is_loose =
        options_.loose == LooseEdges::all || (options_.loose == LooseEdges::flat && !has_gaps);
    const std::size_t sampled = std::min(matches.size(), options_.sample);
    std::size_t found = 0;
    tally_.clear();
    for (std::size_t i = 0; i < sampled; ++i) {
      const SideMatch& match = matches[i * matches.size() / sampled];
      if (has_link(match) && add_smallest_pair(match, before, after, is_loose)) {
        ++found;
      } else if (options_.glosses && !has_gaps && match.size == 1) {
        tally_.add_glosses(match.start);
        ++found;
      }
    }
    if (found < std::min(least_count(has_gaps), sampled)) return;
    source_.assign(before ? 1 : 0, gap);
    source_.insert(source_.end(), side_.begin(), side_.end());
    if (after) source_.push_back(gap);
    if (const auto rules = tally_.rules(); !rules.empty())
      visit_({source_, rules, matches.size(), sampled, rarest_word_count()});
  }

  std::size_t rarest_word_count() const {
    std::size_t least = SIZE_MAX;
    for (const Symbol symbol : side_) {
      if (symbol.is_word()) least = std::min(least, index_.occurrences(symbol.id()).size());
    }
    return least;
  }

  bool has_link(const SideMatch& match) const {
    for (std::uint32_t offset = 0, next = 0; offset < match.size; ++offset) {
      if (next < match.gap_count && offset == match.gaps[next].offset) offset += match.gaps[next++].size;
      if (!index_.links(match.start + offset).empty()) return true;
    }
    return false;
  }

  /// Gaps at the ends take as few words as make the whole a phrase pair.
  bool add_smallest_pair(const SideMatch& match, bool before, bool after, bool is_loose) {
    const auto room = static_cast<std::uint8_t>(options_.max_phrase - match.size);
    const std::uint8_t most_left = before ? room : 0;
    for (std::uint8_t left = before ? 1 : 0; left <= most_left; ++left) {
      if (before && index_.source(match.start - left) == no_id) return false;
      if (before && !index_.is_tight(match.start - left, left)) continue;
      const SideMatch opened = before ? match.with_gap_before(left) : match;
      const std::uint8_t most_right = after ? room - left : 0;
      for (std::uint8_t right = after ? 1 : 0; right <= most_right; ++right) {
        if (after && !index_.is_tight(match.end(), right)) continue;
        const SideMatch whole = after ? opened.with_gap_after(right) : opened;
        if (!(is_loose ? index_.is_phrase(whole.start, whole.size)
                       : index_.is_tight(whole.start, whole.size)))
          continue;
        tally_.add(whole, is_loose);
        return true;
      }
    }
    return false;
  }

  const PhraseIndex& index_;
  const HierarchicalOptions& options_;
  const std::function<void(const ExtractedSide&)>& visit_;
  TargetTally tally_;
  std::vector<Symbol> side_;
  std::vector<Symbol> source_;
};

}  // namespace detail

/// The indexed corpus. Any number of threads may extract from it.
class HierarchicalExtractor {
 public:
  /// Throws UsageError for a link outside its pair, or an option out of range.
  template <LinkRows Rows = std::span<const Links>>
  HierarchicalExtractor(const Bitext& bitext, const Rows& links, const HierarchicalOptions& options = {})
      : options_(with_settings(options, to_settings(options))), index_(bitext, links, options.max_phrase) {
    const std::size_t words = bitext.source.item_count();
    if (options_.min_count == 0) options_.min_count = words > 700'000 ? 3 : words > 100'000 ? 2 : 1;
    if (options_.sample == 0) options_.sample = is_huge(bitext) ? 1000 : 300;
  }

  /// Visits each side whose first word this is, in an order that depends on the corpus alone.
  void extract(WordId word, const std::function<void(const ExtractedSide&)>& visit) const {
    detail::SideGrower(index_, options_, visit).grow(word);
  }

 private:
  HierarchicalOptions options_;
  detail::PhraseIndex index_;
};

}  // namespace graft

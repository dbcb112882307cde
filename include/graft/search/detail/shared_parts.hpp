// Computes the words and feature values of the derivations in an n-best list. These derivations share most of
// their sub-derivations, which are called parts here, so each part is computed only once.
//
// The parts are visited in loops over their ids, and not by walking down each derivation. Such a loop knows
// which memory it will need next, so the processor can wait for many cache misses at the same time.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <ranges>
#include <span>
#include <vector>

#include "graft/graph/kbest.hpp"
#include "graft/search/detail/sparse_sums.hpp"
#include "graft/search/detail/spelled_graph.hpp"

namespace graft::detail {

/// One object is meant to serve many sentences, and reuses its memory from one to the next.
class SharedParts {
 public:
  using Lists = KBest<SpelledGraph>;

  /// A part's words are stored only if there are at most this many. Storing the words of every part would
  /// take memory quadratic in the length of the sentence.
  static constexpr std::uint32_t most_kept_words = 64;

  /// An arc of the search graph that some part uses, with the target side of its rule.
  struct Arc {
    ArcId id;
    std::span<const Symbol> target{};
  };
  /// A sub-derivation. `tails` holds the derivation ids of its tails, `arc` is an index into `arcs_`, and
  /// `first_word` is an index into `words_`.
  struct Part {
    std::span<const std::uint32_t> tails{};
    std::uint32_t arc = no_id;
    std::uint32_t word_count = 0;
    std::size_t first_word = 0;
    /// The dense feature values, summed over the part's top arc and everything below it.
    double* values = nullptr;
  };

  /// Computes all the parts of `translations`, which are complete derivations from `lists`. The stored parts
  /// point into `graph` and `lists`, so both must stay unchanged while the parts are in use.
  void read(const SearchResult& search, const SpelledGraph& graph, const Lists& lists,
            std::span<const Derivation> translations) {
    value_count_ = search.value_count;
    find_parts(*search.graph, lists, translations);
    arc_ids_.clear();
    for (Arc& arc : arcs_) {
      arc_ids_.push_back(arc.id);
      arc.target = graph.target(arc.id);
      prefetch(graph.tails(arc.id).data());
    }
    search.prepare_values(arc_ids_);
    arc_values_.assign(arcs_.size() * value_count_, 0);
    sparse_.clear();
    for (std::size_t i = 0; i < arcs_.size(); ++i) {
      search.add_values(arcs_[i].id, {arc_values_.data() + i * value_count_, &sparse_.fired()});
      sparse_.close_group();
    }
    part_values_.clear();
    words_end_ = 0;
    for (const std::uint32_t id : heads_first_ | std::views::reverse) compute_part(parts_[id]);
  }

  /// Returns the part for the derivation with this id.
  const Part& operator[](std::uint32_t id) const { return parts_[id]; }
  const Arc& arc(const Part& part) const { return arcs_[part.arc]; }
  /// Sets `values` to the sparse feature values of the derivation `top`. With `becomes_base`, these values
  /// are subtracted from the results of all later calls for this n-best list.
  void sparse_values(const Part& top, std::vector<SparseValue>& values, bool becomes_base) {
    if (!sparse_.fired().entries.empty()) {
      for (pending_.assign(1, &top); !pending_.empty();) {
        const Part& part = *pending_.back();
        pending_.pop_back();
        sparse_.add_group(part.arc);
        for (const std::uint32_t tail : part.tails) pending_.push_back(&parts_[tail]);
      }
    }
    sparse_.take_sum(values, becomes_base);
  }
  /// Returns the target words of a part, which must have at most `most_kept_words` words.
  std::span<const WordId> words(const Part& part) const {
    return std::span(words_).subspan(part.first_word, part.word_count);
  }

 private:
  /// Words are copied in blocks of this many, even past the end of a part. Most parts fit in one block, so
  /// the copy has no branch that depends on their length.
  static constexpr std::size_t stride = 16;

  /// Finds the parts and arcs that `translations` use. A derivation has a higher id than its tails, so one
  /// loop over decreasing ids reaches them all.
  void find_parts(const SearchGraph& graph, const Lists& lists, std::span<const Derivation> translations) {
    parts_.resize(lists.derivation_count());
    is_used_.assign(parts_.size(), 0);
    arc_numbers_.assign(graph.arc_count(), no_id);
    heads_first_.clear();
    arcs_.clear();
    for (const Derivation& top : translations) is_used_[top.id] = 1;
    for (auto id = static_cast<std::uint32_t>(parts_.size()); id-- > 0;) {
      constexpr std::uint32_t lookahead = 12;
      if (id >= lookahead) prefetch(lists.tail_ids(id - lookahead).data());
      if (is_used_[id] == 0) continue;
      const ArcId arc = lists.derivation(id).edge;
      if (arc_numbers_[arc] == no_id) {
        arc_numbers_[arc] = static_cast<std::uint32_t>(arcs_.size());
        arcs_.push_back({arc});
      }
      parts_[id] = {lists.tail_ids(id), arc_numbers_[arc]};
      for (const std::uint32_t tail : parts_[id].tails) is_used_[tail] = 1;
      heads_first_.push_back(id);
    }
  }

  /// Computes the dense values and the words of a part from those of its tails, which must be computed first.
  void compute_part(Part& part) {
    part.values =
        part_values_.copy(std::span(arc_values_).subspan(part.arc * value_count_, value_count_)).data();
    const std::size_t room = words_end_ + most_kept_words + stride;
    if (words_.size() < room) words_.resize(room + room / 2);
    WordId* const out = &words_[words_end_];
    std::uint32_t count = 0;
    for (const Symbol symbol : arc(part).target) {
      if (symbol.is_word()) {
        out[std::min(count++, most_kept_words)] = symbol.id();
        continue;
      }
      const Part& tail = parts_[part.tails[symbol.id()]];
      add_values(part.values, tail.values, value_count_);
      if (count + tail.word_count <= most_kept_words) {
        for (std::size_t done = 0; done < tail.word_count; done += stride)
          std::memmove(out + count + done, &words_[tail.first_word + done], stride * sizeof(WordId));
      }
      count += tail.word_count;
    }
    part.first_word = words_end_;
    part.word_count = count;
    if (count <= most_kept_words) words_end_ += count;
  }

  static void add_values(double* __restrict sums, const double* __restrict values, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) sums[i] += values[i];
  }

  std::size_t value_count_ = 0;
  std::vector<Part> parts_;
  std::vector<std::uint8_t> is_used_;
  std::vector<std::uint32_t> heads_first_;
  Arena part_values_;
  /// The arcs that the parts use.
  std::vector<Arc> arcs_;
  std::vector<ArcId> arc_ids_;
  /// For each arc of the search graph, its index in `arcs_`, or no_id if no part uses it.
  std::vector<std::uint32_t> arc_numbers_;
  std::vector<double> arc_values_;
  /// The sparse values, in one group for each element of `arcs_`.
  SparseSums sparse_;
  std::vector<const Part*> pending_;
  std::vector<WordId> words_;
  std::size_t words_end_ = 0;
};

}  // namespace graft::detail

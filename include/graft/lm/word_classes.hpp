// Groups words into classes by the company that they keep: the exchange algorithm of Kneser and Ney (1993),
// which moves each word to the class that makes the text likeliest under a class bigram model.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <vector>

#include "graft/core/detail/stable_sort.hpp"
#include "graft/core/id_map.hpp"
#include "graft/core/vocabulary.hpp"

namespace graft {

namespace detail {

class WordExchange {
 public:
  WordExchange(const RaggedArray<WordId>& sentences, std::size_t word_count, std::size_t class_count)
      : width_(class_count + 1),
        counts_(word_count + 1),
        repeats_(word_count + 1),
        classes_(word_count + 1),
        by_frequency_(word_count),
        class_counts_(width_),
        pairs_(width_ * width_),
        pairs_reversed_(width_ * width_),
        gains_(width_),
        scratch_(width_) {
    count_neighbours(sentences);
    small_entropies_.resize(1U << 16U);
    for (std::size_t n = 1; n < small_entropies_.size(); ++n) small_entropies_[n] = n * std::log(n);
    std::iota(by_frequency_.begin(), by_frequency_.end(), 0);
    graft::detail::stable_sort(by_frequency_, std::greater(), [&](WordId word) { return counts_[word]; });
    for (std::size_t rank = 0; rank < word_count; ++rank)
      classes_[by_frequency_[rank]] = std::min(rank, class_count - 1);
    classes_[word_count] = class_count;  // The sentence boundary has a class to itself.
    for (WordId word = 0; word <= word_count; ++word) {
      class_counts_[classes_[word]] += counts_[word];
      add_pair(classes_[word], classes_[word], repeats_[word]);
      for (const Tally next : after_[word]) add_pair(classes_[word], classes_[next.id], next.count);
    }
  }

  /// Returns how many words moved.
  std::size_t sweep() {
    std::size_t moved = 0;
    for (const WordId word : by_frequency_) {
      tally_classes(before_[word], classes_before_);
      tally_classes(after_[word], classes_after_);
      shift(word, -1);
      const std::uint32_t best = best_class(word);
      moved += best != classes_[word] ? 1 : 0;
      classes_[word] = best;
      shift(word, 1);
    }
    return moved;
  }

  std::vector<std::uint32_t> classes() const { return {classes_.begin(), classes_.end() - 1}; }

 private:
  struct Tally {
    std::uint32_t id;
    std::int64_t count;
  };
  struct Neighbour {
    WordId word;
    WordId other;
    std::uint32_t count;
  };

  void count_neighbours(const RaggedArray<WordId>& sentences) {
    const auto boundary = static_cast<WordId>(counts_.size() - 1);
    IdMap<std::uint32_t> bigrams;
    for (std::size_t i = 0; i < sentences.size(); ++i) {
      WordId previous = boundary;
      for (const WordId word : sentences[i]) {
        if (word >= boundary) throw UsageError("the text holds a word that is not in its vocabulary");
        ++bigrams[pack_pair(std::exchange(previous, word), word)];
      }
      ++bigrams[pack_pair(previous, boundary)];
    }
    PagedVector<Neighbour> before;
    PagedVector<Neighbour> after;
    bigrams.for_each([&](std::uint64_t key, std::uint32_t count) {
      const auto first = static_cast<WordId>(key >> 32U);
      const auto second = static_cast<WordId>(key);
      counts_[first] += count;
      if (first == second) {
        repeats_[first] = count;
      } else {
        after.push_back({first, second, count});
        before.push_back({second, first, count});
      }
    });
    before_ = by_word(before);
    after_ = by_word(after);
  }

  RaggedArray<Tally> by_word(std::span<const Neighbour> neighbours) const {
    std::vector<std::size_t> ends(counts_.size());
    for (const Neighbour& neighbour : neighbours) ++ends[neighbour.word];
    std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), std::size_t{0});
    PagedVector<Tally> tallies(neighbours.size());
    for (const auto& [word, other, count] : neighbours) tallies[ends[word]++] = {other, count};
    RaggedArray<Tally> rows;
    for (std::size_t first = 0; const std::size_t end : ends) {
      rows.push_back({tallies.data() + std::exchange(first, end), tallies.data() + end});
    }
    return rows;
  }

  double entropy(std::int64_t count) const {
    const auto n = static_cast<std::size_t>(count);
    return n < small_entropies_.size() ? small_entropies_[n] : static_cast<double>(n) * std::log(n);
  }
  double growth(std::int64_t count, std::int64_t more) const {
    return entropy(count + more) - entropy(count);
  }

  void add_pair(std::size_t first, std::size_t second, std::int64_t count) {
    pairs_[first * width_ + second] += count;
    pairs_reversed_[second * width_ + first] += count;
  }

  void tally_classes(std::span<const Tally> words, std::vector<Tally>& classes) {
    classes.clear();
    for (const Tally word : words) {
      if (scratch_[classes_[word.id]] == 0) classes.push_back({classes_[word.id], 0});
      scratch_[classes_[word.id]] += word.count;
    }
    for (Tally& entry : classes) entry.count = std::exchange(scratch_[entry.id], 0);
  }

  void shift(WordId word, std::int64_t sign) {
    const std::uint32_t own = classes_[word];
    class_counts_[own] += sign * counts_[word];
    add_pair(own, own, sign * repeats_[word]);
    for (const Tally other : classes_before_) add_pair(other.id, own, sign * other.count);
    for (const Tally other : classes_after_) add_pair(own, other.id, sign * other.count);
  }

  std::uint32_t best_class(WordId word) {
    // A class's pair with itself grows from both sides at once, so it is tallied apart.
    for (std::size_t own = 0; own < width_; ++own)
      gains_[own] = -2 * growth(class_counts_[own], counts_[word]);
    const auto add_side = [&](const std::vector<Tally>& neighbours, const std::vector<std::int64_t>& pairs) {
      for (const Tally other : neighbours) {
        const std::int64_t* row = &pairs[other.id * width_];
        for (std::size_t own = 0; own < width_; ++own) gains_[own] += growth(row[own], other.count);
        gains_[other.id] -= growth(row[other.id], other.count);
        scratch_[other.id] += other.count;
      }
    };
    add_side(classes_before_, pairs_);
    add_side(classes_after_, pairs_reversed_);
    for (std::size_t own = 0; own < width_; ++own) {
      gains_[own] += growth(pairs_[own * width_ + own], std::exchange(scratch_[own], 0) + repeats_[word]);
    }
    return static_cast<std::uint32_t>(std::max_element(gains_.begin(), gains_.end() - 1) - gains_.begin());
  }

  std::size_t width_;
  RaggedArray<Tally> before_;
  RaggedArray<Tally> after_;
  std::vector<std::int64_t> counts_;
  std::vector<std::int64_t> repeats_;
  std::vector<std::uint32_t> classes_;
  std::vector<WordId> by_frequency_;
  std::vector<std::int64_t> class_counts_;
  std::vector<std::int64_t> pairs_;
  std::vector<std::int64_t> pairs_reversed_;
  std::vector<double> small_entropies_;
  std::vector<double> gains_;
  std::vector<std::int64_t> scratch_;
  std::vector<Tally> classes_before_;
  std::vector<Tally> classes_after_;
};

}  // namespace detail

/// The class, under `class_count`, of each word id under `word_count`.
inline std::vector<std::uint32_t> cluster_words(const RaggedArray<WordId>& sentences, std::size_t word_count,
                                                std::size_t class_count, std::size_t sweeps = 6) {
  if (class_count == 0) throw UsageError("there must be at least one word class");
  detail::WordExchange exchange(sentences, word_count, class_count);
  for (std::size_t sweep = 0; sweep < sweeps && exchange.sweep() > 0; ++sweep) {
  }
  return exchange.classes();
}

}  // namespace graft

// The parameters that belong to one direction of the aligner, which are its jump weights and the words that
// null generates, and its half of each EM step. Used by align/aligner.hpp.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <numeric>
#include <span>
#include <vector>

#include "graft/align/detail/hmm.hpp"
#include "graft/cluster/cluster.hpp"
#include "graft/core/vocabulary.hpp"

namespace graft::detail {

/// No word has a lower probability given another, so that every sentence pair stays possible.
inline constexpr float least_word_probability = 1e-12F;

inline float word_probability(FixedCount count, FixedCount total) {
  return static_cast<float>(from_fixed(count) / (from_fixed(total) + 1e-6)) + least_word_probability;
}

/// Words must be numbered by frequency.
class OneWayModel {
 public:
  struct Counts {
    std::vector<JumpCounts> jumps;
    std::vector<FixedCount> from_null;

    void add(const Counts& other) {
      std::ranges::transform(from_null, other.from_null, from_null.begin(), std::plus{});
      for (std::size_t i = 0; i < jumps.size(); ++i) jumps[i] += other.jumps[i];
    }
    void sum_over_ranks(const Workers& workers) {
      constexpr std::size_t counts_each = sizeof(JumpCounts) / sizeof(FixedCount);
      workers.sum(from_null);
      workers.sum({reinterpret_cast<FixedCount*>(jumps.data()), jumps.size() * counts_each});
    }
  };

  /// The work on one sentence pair.
  struct Inference {
    std::span<const WordId> given;
    std::span<const WordId> generated;
    /// A row for each generated word, in which the given words' columns start at 1. Probabilities go in, and
    /// infer_model1() or infer_hmm() makes posteriors of them.
    PaddedRows table;
    std::vector<float> from_null;
    std::vector<const Jumps::Weights*> jumps;
    HmmLattice lattice;
  };

  OneWayModel(std::size_t given_words, std::size_t generated_words)
      : from_null_(generated_words, least_word_probability),
        jumps_(first_word_class + std::min(given_words, words_with_own_jumps), Jumps::uniform()) {}

  std::size_t generated_words() const { return from_null_.size(); }
  void set_from_null(WordId word, float probability) { from_null_[word] = probability; }

  Counts no_counts() const {
    return {std::vector<JumpCounts>(jumps_.size()), std::vector<FixedCount>(from_null_.size())};
  }

  /// Starts on a pair, and leaves the table for the caller to fill.
  void open(std::span<const WordId> given, std::span<const WordId> generated, Inference& pair) const {
    pair.given = given;
    pair.generated = generated;
    pair.table.reset(std::ssize(generated), std::ssize(given) + 2);
    pair.from_null.clear();
    for (const WordId word : generated) pair.from_null.push_back(from_null_[word]);
  }

  static void infer_model1(Inference& pair) {
    for (std::ptrdiff_t j = 0; j < std::ssize(pair.generated); ++j) {
      const std::span row(pair.table[j] + 1, pair.given.size());
      const float sum = std::accumulate(row.begin(), row.end(), pair.from_null[j]);
      for (float& cell : row) cell /= sum;
    }
  }

  void infer_hmm(double null_probability, HmmLattice::Wanted wanted, Inference& pair,
                 PrefetchQueue& queue) const {
    pair.jumps.assign(1, &jumps_[start_class]);
    for (const WordId word : pair.given) pair.jumps.push_back(&jumps_[jump_class(word)]);
    pair.lattice.infer(pair.jumps, static_cast<float>(null_probability), pair.from_null, pair.table, wanted,
                       queue);
  }

  /// These two queue the memory that inferring and counting will read for a pair.
  void prepare_inference(std::span<const WordId> given, std::span<const WordId> generated,
                         PrefetchQueue& queue) const {
    for (const WordId word : given) queue.add_all(std::span(&jumps_[jump_class(word)], 1));
    queue.add_indexed(from_null_.data(), generated);
  }
  static void prepare_count(std::span<const WordId> given, std::span<const WordId> generated,
                            const Counts& counts, PrefetchQueue& queue) {
    for (const WordId word : given) queue.add_all(std::span(&counts.jumps[jump_class(word)], 1));
    queue.add_indexed(counts.from_null.data(), generated);
  }

  /// `linked` is how much of each generated word the links account for. The rest goes to null.
  void count(const Inference& pair, std::span<const float> linked, Counts& counts) const {
    for (std::ptrdiff_t from = 0; from < std::ssize(pair.jumps); ++from)
      pair.lattice.count_jumps(from, counts.jumps[pair.jumps[from] - jumps_.data()]);
    for (std::size_t j = 0; j < linked.size(); ++j)
      counts.from_null[pair.generated[j]] += to_fixed(std::max(0.0F, 1 - linked[j]));
  }

  void maximize(const Counts& counts, double jump_prior) {
    const FixedCount total = std::reduce(counts.from_null.begin(), counts.from_null.end());
    std::ranges::transform(counts.from_null, from_null_.begin(),
                           [&](FixedCount count) { return word_probability(count, total); });
    JumpCounts from_words = counts.jumps[rare_class];
    for (std::size_t i = first_word_class; i < jumps_.size(); ++i) from_words += counts.jumps[i];
    const Jumps::Weights general = from_words.estimate(Jumps::uniform(), 1);
    for (std::size_t i = 0; i < jumps_.size(); ++i) jumps_[i] = counts.jumps[i].estimate(general, jump_prior);
  }

 private:
  static constexpr std::size_t words_with_own_jumps = 2000;
  static constexpr std::size_t rare_class = 0;
  static constexpr std::size_t start_class = 1;
  static constexpr std::size_t first_word_class = 2;

  static std::size_t jump_class(WordId word) {
    return word < words_with_own_jumps ? first_word_class + word : rare_class;
  }

  std::vector<float> from_null_;
  std::vector<Jumps::Weights> jumps_;
};

}  // namespace graft::detail

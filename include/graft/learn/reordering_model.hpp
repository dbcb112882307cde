// How a sentence without a tree is likely to be reordered in translation: which pairs of its words swap, and
// which of its spans translate as a unit. A small recurrent network reads the whole sentence, and knows a
// word by its form and its endings, so it also takes unknown words. extract/reordering_trainer.hpp trains
// one. Any number of threads may query it.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "graft/core/detail/recent_answers.hpp"
#include "graft/learn/detail/reordering_network.hpp"
#include "graft/learn/detail/word_vectors.hpp"

namespace graft {

namespace detail {
class ReorderingTrainer;
}  // namespace detail

/// A model's answers for one sentence, about the spans of up to reach() words and the pairs at their ends.
/// Asking about any other throws UsageError.
class SentenceReordering {
 public:
  [[nodiscard]] std::uint32_t size() const { return size_; }
  [[nodiscard]] std::uint32_t reach() const { return reach_; }

  /// Returns the log odds that the translation of the word `first` comes after that of the later word `last`.
  /// They are near 0 for a word that is seldom translated at all.
  [[nodiscard]] float swap_odds(std::uint32_t first, std::uint32_t last) const {
    return at(first, last).swaps;
  }
  /// Returns the log probability that the words from `begin` up to `end` are one side of a phrase pair.
  [[nodiscard]] float unit_log_probability(std::uint32_t begin, std::uint32_t end) const;

 private:
  friend class ReorderingModel;

  struct PairOdds {
    float swaps = 0;
    float is_unit = 0;
  };

  const PairOdds& at(std::uint32_t first, std::uint32_t last) const {
    if (first > last || last >= size_ || last - first >= reach_)
      throw UsageError("a reordering model was asked about words outside the sentence or past its reach");
    return pairs_[std::size_t{first} * reach_ + (last - first)];
  }

  std::uint32_t size_ = 0;
  std::uint32_t reach_ = 0;
  std::vector<PairOdds> pairs_;
};

class ReorderingModel {
 public:
  static constexpr std::string_view file_kind = "reordering model";
  static constexpr std::uint32_t file_version = 1;

  [[nodiscard]] bool empty() const { return weights_.empty(); }

  /// It takes time in proportion to the number of words times `reach`. An empty model gives even odds.
  [[nodiscard]] SentenceReordering read(std::span<const std::string_view> words, std::size_t reach) const;

  template <Archive A>
  void serialize(A& archive) {
    archive(width_, vectors_, weights_);
    archive.require(empty() || (width_ > 0 && width_ <= max_width && width_ % detail::column_block == 0 &&
                                vectors_.have_width(width_) &&
                                weights_.size() == detail::ReorderingNetwork(width_).weight_count),
                    "the weights of its reordering model do not fit their network");
    if constexpr (A::reading) recent_ = {};
  }

 private:
  friend class detail::ReorderingTrainer;

  static constexpr std::uint32_t max_width = 1024;

  SentenceReordering run_network(std::span<const std::string_view> words, std::size_t reach) const;

  std::uint32_t width_ = 0;
  detail::WordVectors vectors_;
  FlatArray<float> weights_;
  detail::RecentAnswers<SentenceReordering> recent_;
};

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/learn/detail/reordering_model_definitions.hpp"
#endif

// The choice of one question for a decision tree: "is this feature's value in this set?"
//
// A set starts from the best single value and is refined as in 2-means, by moving each value to the side
// whose distribution fits it better. A value must pay for being listed, or rare words would be memorised.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/core/interner.hpp"

namespace graft::detail {

struct Split {
  double gain = 0;  // In nats, after the cost of listing the values.
  std::uint32_t feature = no_id;
  std::vector<std::uint32_t> symbols;
};

/// An example is a row: a symbol for each feature, then the class. Symbols number the (feature, value) pairs.
class SplitSearch {
 public:
  SplitSearch(std::size_t feature_count, std::size_t symbol_count, std::size_t example_count,
              double value_penalty, std::size_t min_leaf)
      : value_penalty_(value_penalty),
        min_leaf_(min_leaf),
        x_log_x_(example_count + 1),
        start_of_(symbol_count, absent),
        present_(feature_count) {
    for (std::size_t x = 1; x <= example_count; ++x) x_log_x_[x] = static_cast<double>(x) * std::log(x);
  }

  /// The best split of the rows that gains more than `least_gain`; its feature is no_id if none does.
  Split best(std::span<const std::uint32_t> rows, std::span<const std::uint32_t> class_counts,
             double least_gain) {
    Split best{least_gain, no_id, {}};
    select_classes(class_counts);
    if (-whole_ <= least_gain) return best;
    count(rows);
    for (std::uint32_t feature = 0; feature < present_.size(); ++feature) {
      if (present_[feature].size() > 1) improve(best, feature);
      for (const std::uint32_t symbol : present_[feature]) start_of_[symbol] = absent;
      present_[feature].clear();
    }
    return best;
  }

 private:
  static constexpr std::size_t absent = SIZE_MAX;
  static constexpr int refinements = 4;

  // A histogram is a count for each class that the rows have, then the sum.
  using Histogram = std::span<const std::uint32_t>;
  Histogram histogram(std::uint32_t symbol) const { return {&counts_[start_of_[symbol]], total_.size()}; }

  void select_classes(std::span<const std::uint32_t> class_counts) {
    column_of_.clear();
    total_.clear();
    std::uint32_t sum = 0;
    whole_ = 0;
    for (const std::uint32_t count : class_counts) {
      column_of_.push_back(static_cast<std::uint32_t>(total_.size()));
      if (count > 0) total_.push_back(count);
      sum += count;
      whole_ += x_log_x_[count];
    }
    total_.push_back(sum);
    whole_ -= x_log_x_[sum];
  }

  void count(std::span<const std::uint32_t> rows) {
    const std::size_t features = present_.size();
    const std::size_t width = total_.size();
    std::size_t used = 0;
    for (std::size_t row = 0; row < rows.size(); row += features + 1) {
      const std::size_t column = column_of_[rows[row + features]];
      for (std::size_t feature = 0; feature < features; ++feature) {
        std::size_t& start = start_of_[rows[row + feature]];
        if (start == absent) {
          start = used;
          used += width;
          if (used > counts_.size()) counts_.resize(2 * used);
          std::fill_n(&counts_[start], width, 0);
          present_[feature].push_back(rows[row + feature]);
        }
        ++counts_[start + column];
        ++counts_[start + width - 1];
      }
    }
  }

  /// The rise in log likelihood when `inside` is parted from the rest; -1 if a side is too small.
  double gain(Histogram inside) const {
    const std::uint32_t outside = total_.back() - inside.back();
    if (inside.back() < min_leaf_ || outside < min_leaf_) return -1;
    double sum = -whole_ - x_log_x_[inside.back()] - x_log_x_[outside];
    for (std::size_t c = 0; c + 1 < total_.size(); ++c) {
      sum += x_log_x_[inside[c]] + x_log_x_[total_[c] - inside[c]];
    }
    return sum;
  }

  void improve(Split& best, std::uint32_t feature) {
    const std::vector<std::uint32_t>& symbols = present_[feature];
    const double cost = value_penalty_ * std::log(static_cast<double>(symbols.size()));
    std::uint32_t seed = no_id;
    double reached = 0;
    for (const std::uint32_t symbol : symbols) {
      const double alone = gain(histogram(symbol));
      if (alone <= reached) continue;
      reached = alone;
      seed = symbol;
    }
    if (seed == no_id) return;
    reached -= cost;
    set_.assign(1, seed);
    inside_.assign(histogram(seed).begin(), histogram(seed).end());
    for (int round = 0;; ++round) {
      if (reached > best.gain) best = {reached, feature, set_};
      if (round == refinements || symbols.size() == 2) return;
      reassign(symbols, cost);
      const double refined = gain(inside_) - cost * static_cast<double>(set_.size());
      if (refined <= reached) return;
      reached = refined;
    }
  }

  void reassign(std::span<const std::uint32_t> symbols, double cost) {
    const std::size_t classes = total_.size() - 1;
    const double size = total_.back();
    const double odds = (size - inside_.back() + 1) / (inside_.back() + 1);
    log_ratios_.clear();
    for (std::size_t c = 0; c < classes; ++c) {
      const double prior = total_[c] / size;
      log_ratios_.push_back(std::log(odds * (inside_[c] + prior) / (total_[c] - inside_[c] + prior)));
    }
    set_.clear();
    std::ranges::fill(inside_, 0);
    for (const std::uint32_t symbol : symbols) {
      const Histogram counts = histogram(symbol);
      double preference = 0;
      for (std::size_t c = 0; c < classes; ++c) preference += counts[c] * log_ratios_[c];
      if (preference <= cost) continue;
      set_.push_back(symbol);
      for (std::size_t c = 0; c <= classes; ++c) inside_[c] += counts[c];
    }
  }

  double value_penalty_;
  std::size_t min_leaf_;
  PagedVector<double> x_log_x_;
  PagedVector<std::size_t> start_of_;                // By symbol: its histogram in counts_.
  std::vector<std::vector<std::uint32_t>> present_;  // By feature: the symbols in the rows.
  PagedVector<std::uint32_t> counts_;
  std::vector<std::uint32_t> column_of_;
  std::vector<std::uint32_t> total_;
  double whole_ = 0;  // The log likelihood without a split.
  std::vector<std::uint32_t> set_;
  std::vector<std::uint32_t> inside_;
  std::vector<double> log_ratios_;
};

}  // namespace graft::detail

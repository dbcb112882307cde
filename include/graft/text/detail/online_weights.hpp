// The weights of a log-linear choice among a few classes. They are learnt from a stream of examples that is
// never stored, and the ones that matter most are kept in a byte each. Class 0 always scores 0.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>

#include "graft/core/detail/prefetch.hpp"
#include "graft/core/detail/random.hpp"
#include "graft/learn/maxent.hpp"
#include "graft/text/detail/fingerprint_table.hpp"

namespace graft::detail {

/// A number for each class.
template <std::size_t Classes>
using ByClass = std::array<float, Classes>;

template <std::size_t Classes>
  requires(Classes <= FingerprintTable::column_count)
class ByteWeights {
 public:
  static constexpr float unit = 1.0F / 16;

  ByteWeights() = default;
  explicit ByteWeights(FingerprintTable table) : table_(std::move(table)) {}

  ByClass<Classes> scores(FeatureHashes features) const {
    ByClass<Classes> sums{};
    for (const std::uint64_t feature : features) {
      table_.for_each(feature, [&](std::size_t column, std::uint8_t value) {
        if (column < Classes) sums[column] += unit * static_cast<float>(static_cast<std::int8_t>(value));
      });
    }
    return sums;
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(table_);
  }

 private:
  FingerprintTable table_;
};

struct OnlineSchedule {
  float rate;
  /// AdaGrad's sums of squared slopes start from this, so that a small first error moves a weight little.
  float damping;
  /// The chance that a new feature gets weights is the example's error times this, over the corpus's tokens.
  float admission;
  /// Training ends after so many passes or about so many tokens, so its time is bounded for any corpus.
  std::size_t most_passes, most_tokens;
  /// How many features may have weights in training, and how many weights are kept.
  std::size_t most_rows, most_weights;
};

/// Learns by AdaGrad, in a table of fixed size. Most features of a large corpus occur once, in an example
/// that the others already get right. A new feature therefore gets weights only with a probability that grows
/// with the example's error, and it may lose its row to another until its squared errors sum to 1.
template <std::size_t Classes>
class OnlineWeights {
 public:
  /// The corpus has so many `tokens`.
  OnlineWeights(const OnlineSchedule& schedule, std::size_t tokens)
      : schedule_(schedule),
        tokens_(tokens),
        rate_(schedule.rate * haste(tokens)),
        admission_(schedule.admission / static_cast<float>(tokens + 1)),
        sets_(std::bit_ceil(std::min(tokens * rows_per_token, schedule.most_rows) / ways)) {}

  /// Calls `learn(line)` for the corpus's lines in random orders, for as long as the schedule says.
  template <std::invocable<std::size_t> Learn>
  void for_each_turn(std::size_t lines, const Learn& learn) {
    PagedVector<std::size_t> order(lines);
    std::iota(order.begin(), order.end(), 0);
    const std::size_t turns =
        std::min(schedule_.most_passes * lines, schedule_.most_tokens * lines / (tokens_ + 1));
    for (std::size_t turn = 0; turn < turns; ++turn) {
      if (turn % lines == 0) shuffle_by(order, [&](std::size_t /*left*/) { return random_.bits(); });
      learn(order[turn % lines]);
    }
  }

  void prefetch(FeatureHashes features) const {
    for (const std::uint64_t feature : features) detail::prefetch(&sets_[set_of(feature)]);
  }

  ByClass<Classes> scores(FeatureHashes features) const {
    ByClass<Classes> sums{};
    for (const std::uint64_t feature : features) {
      for (const Row& row : sets_[set_of(feature)].rows) {
        // A product is faster than a branch that cannot be predicted.
        const auto matches = static_cast<float>(row.feature == feature);
        for (std::size_t i = 1; i < Classes; ++i) sums[i] += matches * row.weights[i - 1];
      }
    }
    return sums;
  }

  /// `slopes` are the derivatives of the example's loss by the classes' scores.
  void descend(FeatureHashes features, const ByClass<Classes>& slopes) {
    for (std::size_t i = 1; i < Classes; ++i) {
      const float slope = slopes[i];
      if (std::abs(slope) < negligible_slope) continue;
      for (const std::uint64_t feature : features) {
        Row* row = row_for(feature, std::abs(slope));
        if (row == nullptr) continue;
        row->squares[i - 1] += slope * slope;
        row->weights[i - 1] -= rate_ * slope / std::sqrt(schedule_.damping + row->squares[i - 1]);
      }
    }
  }

  /// Keeps the weights without which the loss would rise most, as their squared slopes estimate it.
  ByteWeights<Classes> rounded() const {
    const std::size_t limit = schedule_.most_weights;
    PagedVector<float> losses;
    for_each_byte([&](FingerprintTable::Cell /*cell*/, float loss) { losses.push_back(loss); });
    float least = 0;
    if (losses.size() > limit) {
      std::ranges::nth_element(losses, losses.begin() + static_cast<std::ptrdiff_t>(limit), std::greater());
      least = losses[limit];
    }
    PagedVector<FingerprintTable::Cell> cells;
    for_each_byte([&](FingerprintTable::Cell cell, float loss) {
      if (loss > least) cells.push_back(cell);
    });
    return ByteWeights<Classes>(FingerprintTable(std::move(cells)));
  }

 private:
  static constexpr std::size_t ways = 2, rows_per_token = 32;
  static constexpr float negligible_slope = 0.02F;

  struct Row {
    std::uint64_t feature = 0;
    std::array<float, Classes - 1> weights{};
    std::array<float, Classes - 1> squares{};

    float evidence() const { return std::accumulate(squares.begin(), squares.end(), 0.0F); }
  };
  /// The rows in which a feature may be. With four classes they fill one cache line.
  struct alignas(64) Set {
    std::array<Row, ways> rows;
  };

  /// A tiny corpus gives few steps, so they are longer.
  static float haste(std::size_t tokens) {
    constexpr float tiny = 20'000;
    return std::max(1.0F, std::sqrt(std::sqrt(tiny / static_cast<float>(tokens + 1))));
  }

  std::size_t set_of(std::uint64_t feature) const { return feature & (sets_.size() - 1); }

  /// Returns null if the feature has no row and is not admitted.
  Row* row_for(std::uint64_t feature, float error) {
    std::array<Row, ways>& rows = sets_[set_of(feature)].rows;
    Row& match = rows[rows[1].feature == feature ? 1 : 0];
    if (match.feature == feature) return &match;
    if (std::abs(random_.symmetric()) >= admission_ * error) return nullptr;
    Row& weakest = *std::ranges::min_element(rows, {}, &Row::evidence);
    return weakest.evidence() < 1 ? &(weakest = {feature}) : nullptr;
  }

  template <std::invocable<FingerprintTable::Cell, float> Visit>
  void for_each_byte(const Visit& visit) const {
    for (const Set& set : sets_) {
      for (const Row& row : set.rows) {
        for (std::size_t i = 1; i < Classes; ++i) {
          const float weight = row.weights[i - 1];
          if (std::abs(weight) < ByteWeights<Classes>::unit / 2) continue;
          const long units = std::clamp(std::lround(weight / ByteWeights<Classes>::unit), -127L, 127L);
          visit({row.feature, static_cast<std::uint8_t>(i), static_cast<std::uint8_t>(units)},
                weight * weight * row.squares[i - 1]);
        }
      }
    }
  }

  OnlineSchedule schedule_;
  std::size_t tokens_;
  float rate_;
  float admission_;
  PagedVector<Set> sets_;
  SeededRandom random_{1};
};

}  // namespace graft::detail

// One direction of the HMM alignment model (Vogel, Ney and Tillmann 1996), with the null states of Och and
// Ney (2003) and jumps that depend on the word jumped from (He 2007). Used by align/aligner.hpp.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "graft/align/detail/jumps.hpp"
#include "graft/align/detail/padded_rows.hpp"
#include "graft/align/detail/prefetch_queue.hpp"
#include "graft/core/detail/wide_vectors.hpp"

namespace graft::detail {

/// Forward-backward for one sentence pair at a time, on eight positions at once. Position 0 is before the
/// given sentence, its words are 1 to n, and n + 1 is its end, to which the last step must jump. Generating
/// from null keeps the position.
class HmmLattice {
 public:
  /// Whether infer() prepares for count_jumps(), which takes more time.
  enum class Wanted { links, links_and_jumps };

  /// `weights[i]` are the jumps from position i, for i from 0 to n. `table` has a row for each generated word
  /// and n + 2 columns. `table[j][i]` is P(word j | given word i) for i from 1 to n, and is replaced by the
  /// posterior of that link; the other columns must be 0. `from_null[j]` is P(word j | null). Two shares of
  /// `queue` are issued for each generated word.
  void infer(std::span<const Jumps::Weights* const> weights, float null_probability,
             std::span<const float> from_null, PaddedRows& table, Wanted wanted, PrefetchQueue& queue) {
    end_ = std::ssize(weights);
    steps_ = std::ssize(from_null);
    width_ = table.width();
    // Dividing both kinds of emission by the chance of a link leaves the posteriors as they are.
    link_probability_ = 1 - null_probability;
    const float null_odds = null_probability / link_probability_;
    with_wide_vectors([&] {
      set_transitions(weights);
      forward(null_odds, from_null, table, queue);
      if (wanted == Wanted::links) return backward<Wanted::links>(null_odds, from_null, table, queue);
      flow_.reset(Jumps::kinds, width_);
      backward<Wanted::links_and_jumps>(null_odds, from_null, table, queue);
      finish_flow();
    });
  }

  /// Returns ln P(generated | given) of the pair last inferred.
  double log_likelihood() const {
    double sum = static_cast<double>(steps_) * std::log(link_probability_);
    for (const float scale : scales_) sum -= std::log(scale);
    return sum;
  }

  /// Adds the jumps from one position in the pair last inferred.
  void count_jumps(std::ptrdiff_t from, JumpCounts& counts) const {
    const std::ptrdiff_t stride = flow_.stride();
    const float* const taken = flow_[0] + from;
#pragma GCC unroll 17
    for (std::ptrdiff_t kind = 0; kind < Jumps::kinds; ++kind)
      counts.taken[kind] += to_fixed(taken[kind * stride]);
    counts.offer(from - 1, end_ - from, to_fixed(offers_[0][from]));
  }

 private:
  static constexpr std::ptrdiff_t reach = Jumps::reach;
  static constexpr std::ptrdiff_t lanes = Lanes::count;
  // The shortest far jump leads to the same lane of the next vector, and a near one stays within the margins.
  static_assert(reach + 1 == lanes);
  /// Adding this to every forward probability keeps products clear of slow denormal numbers.
  static constexpr float least_mass = 1e-18F;

  [[gnu::always_inline]] void set_transitions(std::span<const Jumps::Weights* const> weights) {
    transitions_.reset(Jumps::kinds, width_);
    offers_.reset(1, width_);
    scratch_.reset(1, width_);
    const std::ptrdiff_t stride = transitions_.stride();
    float* const transitions = transitions_[0];
    float* const is_destination = scratch_[0];
    for (std::ptrdiff_t from = 0; from < end_; ++from) {
      const float* const own = weights[from]->data();
#pragma GCC unroll 17
      for (std::ptrdiff_t kind = 0; kind < Jumps::kinds; ++kind)
        transitions[kind * stride + from] = own[kind];
      is_destination[from + 1] = 1;
    }
    for (std::ptrdiff_t from = 0; from < width_; from += lanes) {
      // The sum must be positive at the positions from which there is no jump.
      Lanes sum = Lanes::all(least_mass);
      for (std::ptrdiff_t kind = 0; kind < Jumps::kinds; ++kind) {
        float* const cell = transitions + kind * stride + from;
        const Lanes weight = Lanes::load(cell) * Lanes::load(is_destination + from + Jumps::shortest(kind));
        weight.store(cell);
        sum += weight;
      }
      const Lanes normalizer = Lanes::all(1) / sum;
      normalizer.store(offers_[0] + from);
      for (std::ptrdiff_t kind = 0; kind < Jumps::kinds; ++kind) {
        float* const cell = transitions + kind * stride + from;
        (Lanes::load(cell) * normalizer).store(cell);
      }
    }
    // The destinations of a far jump share its probability equally.
    for (std::ptrdiff_t destinations = 2; destinations + reach <= end_; ++destinations) {
      transitions_[Jumps::far_right][end_ - reach - destinations] /= static_cast<float>(destinations);
      transitions_[Jumps::far_left][reach + 1 + destinations] /= static_cast<float>(destinations);
    }
  }

  /// Computes how much of `mass` one jump brings to each position.
  [[gnu::always_inline]] void jump(const float* mass, float* arrivals) const {
    const std::ptrdiff_t width = width_;
    const std::ptrdiff_t stride = transitions_.stride();
    const float* const transitions = transitions_[0];
    const auto leaving = [&](std::ptrdiff_t kind, std::ptrdiff_t from) __attribute__((always_inline)) {
      return Lanes::load(mass + from) * Lanes::load(transitions + kind * stride + from);
    };
    Lanes leftward{};
    for (std::ptrdiff_t to = width - lanes; to >= 0; to -= lanes) {
      leftward.store(arrivals + to);
      leftward = leftward.first() + leaving(Jumps::far_left, to).suffix_sums();
    }
    Lanes rightward{};
    for (std::ptrdiff_t to = 0; to < width; to += lanes) {
      Lanes from_left = rightward + leaving(reach, to);
      Lanes from_right = Lanes::load(arrivals + to);
#pragma GCC unroll 7
      for (std::ptrdiff_t distance = 1; distance <= reach; ++distance) {
        from_left += leaving(reach + distance, to - distance);
        from_right += leaving(reach - distance, to + distance);
      }
      (from_left + from_right).store(arrivals + to);
      rightward = rightward.last() + leaving(Jumps::far_right, to).prefix_sums();
    }
  }

  [[gnu::always_inline]] void forward(float null_odds, std::span<const float> from_null,
                                      const PaddedRows& table, PrefetchQueue& queue) {
    const std::ptrdiff_t width = width_;
    // The margins of mass_ may hold anything finite, since those of transitions_ are 0.
    mass_.reshape(steps_ + 1, width);
    arrivals_.reshape(steps_ + 1, width);
    scales_.resize(steps_ + 1);
    std::fill_n(mass_[0], width, 0.0F);
    mass_[0][0] = 1;
    for (std::ptrdiff_t step = 0; step < steps_; ++step) {
      const float* const before = mass_[step];
      const float* const emissions = table[step];
      float* const arrivals = arrivals_[step];
      float* const after = mass_[step + 1];
      queue.issue_share();
      jump(before, arrivals);
      const Lanes stay = Lanes::all(null_odds * from_null[step]);
      Lanes total{};
      for (std::ptrdiff_t at = 0; at < width; at += lanes) {
        const Lanes mass =
            Lanes::load(before + at) * stay + Lanes::load(arrivals + at) * Lanes::load(emissions + at);
        mass.store(after + at);
        total += mass;
      }
      const Lanes scale = Lanes::all(scales_[step] = 1 / total.sum());
      for (std::ptrdiff_t at = 0; at < width; at += lanes)
        (Lanes::load(after + at) * scale + Lanes::all(least_mass)).store(after + at);
    }
    jump(mass_[steps_], arrivals_[steps_]);
    scales_[steps_] = 1 / arrivals_[steps_][end_];
  }

  /// `arriving` is the backward probability of a jump's arrival at each position. This adds that of jumping
  /// from each position to `remaining`, and adds to the flow. `far_right` is scratch space.
  template <Wanted wanted>
  [[gnu::always_inline]] void jump_back(const float* mass, const float* arriving, float* remaining,
                                        float* far_right) {
    const std::ptrdiff_t width = width_;
    const std::ptrdiff_t stride = transitions_.stride();
    const float* const transitions = transitions_[0];
    float* const flow = wanted == Wanted::links ? nullptr : flow_[0];
    Lanes right{};
    for (std::ptrdiff_t from = width - lanes; from >= 0; from -= lanes) {
      right.store(far_right + from);
      right = right.first() + Lanes::load(arriving + from).suffix_sums();
    }
    Lanes left{};
    for (std::ptrdiff_t from = 0; from < width; from += lanes) {
      const Lanes here = Lanes::load(mass + from);
      const auto through = [&](std::ptrdiff_t kind, const Lanes& there) __attribute__((always_inline)) {
        const std::ptrdiff_t cell = kind * stride + from;
        if constexpr (wanted == Wanted::links_and_jumps)
          (Lanes::load(flow + cell) + here * there).store(flow + cell);
        return Lanes::load(transitions + cell) * there;
      };
      Lanes sum = Lanes::load(remaining + from) + through(Jumps::far_left, left) +
                  through(Jumps::far_right, Lanes::load(far_right + from));
#pragma GCC unroll 15
      for (std::ptrdiff_t kind = 0; kind < Jumps::near; ++kind)
        sum += through(kind, Lanes::load(arriving + from + kind - reach));
      sum.store(remaining + from);
      left = left.last() + Lanes::load(arriving + from).prefix_sums();
    }
  }

  template <Wanted wanted>
  [[gnu::always_inline]] void backward(float null_odds, std::span<const float> from_null, PaddedRows& table,
                                       PrefetchQueue& queue) {
    const std::ptrdiff_t width = width_;
    scratch_.reset(3, width);
    float* const arriving = scratch_[0];
    float* const remaining = scratch_[1];
    arriving[end_] = scales_[steps_];
    jump_back<wanted>(mass_[steps_], arriving, remaining, scratch_[2]);
    for (std::ptrdiff_t step = steps_ - 1; step >= 0; --step) {
      queue.issue_share();
      float* const row = table[step];
      const float* const arrivals = arrivals_[step];
      const Lanes scale = Lanes::all(scales_[step]);
      const Lanes stay = Lanes::all(null_odds * from_null[step] * scales_[step]);
      for (std::ptrdiff_t at = 0; at < width; at += lanes) {
        const Lanes later = Lanes::load(remaining + at);
        const Lanes linked = Lanes::load(row + at) * scale * later;
        linked.store(arriving + at);
        (later * stay).store(remaining + at);
        (Lanes::load(arrivals + at) * linked).store(row + at);
      }
      jump_back<wanted>(mass_[step], arriving, remaining, scratch_[2]);
    }
  }

  [[gnu::always_inline]] void finish_flow() {
    for (std::ptrdiff_t from = 0; from < width_; from += lanes) {
      Lanes departures{};
      for (std::ptrdiff_t kind = 0; kind < Jumps::kinds; ++kind) {
        const Lanes taken = Lanes::load(flow_[kind] + from) * Lanes::load(transitions_[kind] + from);
        taken.store(flow_[kind] + from);
        departures += taken;
      }
      (departures * Lanes::load(offers_[0] + from)).store(offers_[0] + from);
    }
  }

  std::ptrdiff_t end_ = 0;
  std::ptrdiff_t steps_ = 0;
  std::ptrdiff_t width_ = 0;
  float link_probability_ = 1;
  /// By kind of jump and the position that it leaves: the probability of each single destination.
  PaddedRows transitions_;
  /// By position: one over the sum of the weights of the jumps that are possible there. finish_flow()
  /// multiplies it by the expected number of jumps from there.
  PaddedRows offers_;
  /// Laid out as transitions_: the expected jumps. Until finish_flow(), they lack the factor of their own
  /// probability.
  PaddedRows flow_;
  /// By step and position: the forward probability before the step, and after the step's jump.
  PaddedRows mass_;
  PaddedRows arrivals_;
  /// By step: the factor that makes the forward probabilities sum to 1.
  std::vector<float> scales_;
  PaddedRows scratch_;
};

}  // namespace graft::detail

// Tuning for anything that gives n-best lists: translate, merge the lists with earlier ones, optimise BLEU on
// them, and repeat. For a Decoder, use tune() in tune/tune.hpp. The same seed gives the same weights with any
// number of threads and ranks.
#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <functional>
#include <mutex>
#include <string>
#include <vector>

#include "graft/core/reporter.hpp"
#include "graft/tune/mert.hpp"
#include "graft/tune/mira.hpp"
#include "graft/tune/round_lists.hpp"

namespace graft {

enum class Optimizer { mert, mira };

struct TuneOptions {
  Optimizer optimizer = Optimizer::mira;
  std::size_t rounds = 10;
  std::size_t patience = 4;
  std::size_t nbest = 100;
  double step = 0.7;
  std::uint64_t seed = 1;
  std::size_t forest_megabytes = 1024;
  MertOptions mert{};
  MiraOptions mira{};

  void describe(SettingList& list) {
    list.choice("optimizer", optimizer, {"mert", "mira"}, "how weights are fitted to the n-best lists");
    list.number("rounds", rounds, 1, 1000, "most rounds of optimising and translating again");
    list.number("patience", patience, 1, 1000, "stop after this many rounds without a better BLEU");
    list.number("nbest", nbest, 2, 100000, "translations of each sentence in each round");
    list.number("step", step, 0.01, 1, "how much of the way to the optimiser's weights a round goes");
    list.number("seed", seed, 0, UINT64_MAX, "seed of all random choices");
    list.number("forest-memory", forest_megabytes, 0, 1U << 30U,
                "megabytes of forests to keep between rounds; the others are built again");
    mert.describe(list);
    mira.describe(list);
  }
};

struct TuneResult {
  Eigen::VectorXd weights;
  /// BLEU of each round's best translations. Round 0 has the starting weights.
  std::vector<double> round_bleu;
  std::size_t best_round = 0;

  double bleu() const { return round_bleu.at(best_round); }
};

/// The data cannot decide the weights.
class TuningError : public Error {
 public:
  using Error::Error;
};

namespace detail {

class TuningRun {
 public:
  TuningRun(const TuningTarget& target, const Eigen::VectorXd& start, const References& references,
            const TuneOptions& options, const Workers& workers, const Reporter& reporter)
      : target_(target),
        start_(start),
        references_(references),
        options_(options),
        workers_(workers),
        reporter_(reporter),
        pool_(references, start.size()),
        warned_(references.size()) {}

  TuneResult run() {
    TuneResult result{start_, {}, 0};
    Eigen::VectorXd weights = start_;
    for (std::size_t round = 0;; ++round) {
      const bool last = round == options_.rounds;
      const BleuStats stats = translate(round, {{weights.begin(), weights.end()}, last ? 1 : options_.nbest});
      result.round_bleu.push_back(stats.bleu());
      reporter_.note("round " + std::to_string(round) + ": BLEU " + format_fixed(stats.bleu(), 2) +
                     ", length ratio " +
                     format_fixed(stats.length() / std::max(1.0, stats.reference_length), 3) + ", " +
                     std::to_string(pool_.size()) + " candidates");
      if (stats.bleu() > result.bleu()) {
        result.best_round = round;
        result.weights = weights;
      }
      if (last || round >= result.best_round + options_.patience) break;
      weights = optimize(round, weights);
    }
    reporter_.note("kept round " + std::to_string(result.best_round) + ": BLEU " +
                   format_fixed(result.bleu(), 2));
    return result;
  }

 private:
  BleuStats translate(std::size_t round, RoundOrder order) {
    std::vector<BleuStats> stats(references_.size());
    std::vector<std::string> faults(references_.size());
    const std::string task = "round " + std::to_string(round);
    std::mutex progress_mutex;
    std::size_t done = 0;
    lead_round(
        target_, std::move(order), stats.size(), workers_, [&](std::size_t i, const SentenceList& list) {
          const std::vector<Translation>& translations = list.translations;
          faults[i] = list.fault;
          pool_.add(i, translations);
          // Weights that lose a sentence which others translated must not gain by it.
          if (pool_.size(i) > 0) {
            stats[i] =
                references_.bleu_stats(i, translations.empty() ? "" : join_tokens(translations[0].words));
          }
          const std::scoped_lock lock(progress_mutex);
          reporter_.progress(task, ++done, stats.size());
        });
    BleuStats sum;
    for (std::size_t i = 0; i < stats.size(); ++i) {
      sum += stats[i];
      if (faults[i].empty() || warned_[i]) continue;
      warned_[i] = true;
      reporter_.warn("sentence " + std::to_string(i + 1) + " is skipped: " + faults[i]);
    }
    return sum;
  }

  // The optimisers work on features of spread 1. A feature that never varies keeps its starting weight.
  Eigen::VectorXd optimize(std::size_t round, const Eigen::VectorXd& weights) {
    const Eigen::ArrayXd spreads = pool_.spreads();
    if (!pool_.has_variety() || (spreads == 0).all()) {
      throw TuningError(pool_.size() == 0 ? "cannot tune: no sentence has a translation"
                                          : "cannot tune: no sentence has translations that differ both in "
                                            "features and in BLEU; are these the right references?");
    }
    const Eigen::ArrayXd factors = (spreads > 0).select(spreads.inverse(), 0);
    const CandidateLists lists = pool_.lists(factors);
    const Eigen::VectorXf from = with_unit_sum((weights.array() * spreads).cast<float>());
    const std::uint64_t seed = hash_values(options_.seed, round);
    const Eigen::VectorXf to = options_.optimizer == Optimizer::mert
                                   ? mert(lists, from, options_.mert, seed, workers_.threads)
                                   : mira(lists, mira_scale_ * from, options_.mira, seed);
    mira_scale_ = to.cwiseAbs().sum();
    const auto step = static_cast<float>(options_.step);
    const Eigen::VectorXf next = with_unit_sum((1 - step) * from + step * with_unit_sum(to));
    if (!next.allFinite() || next.isZero())
      throw TuningError("cannot tune: the weights came out as all zero");
    // Thresholds in the search are absolute, so scores must stay as far apart as they were.
    const double scale = (start_.array() * spreads).abs().sum();
    return (spreads > 0).select((scale > 0 ? scale : 1) * factors * next.array().cast<double>(), start_);
  }

  const TuningTarget& target_;
  const Eigen::VectorXd& start_;
  const References& references_;
  const TuneOptions& options_;
  Workers workers_;
  const Reporter& reporter_;
  CandidatePool pool_;
  std::vector<bool> warned_;
  float mira_scale_ = 3;
};

}  // namespace detail

/// Leaves `target` with the weights of the round of best BLEU, which may be `start` itself. If anything is
/// thrown, TuningError for a degenerate run included, it leaves `target` with `start`. On a cluster every
/// rank gets the weights.
inline TuneResult tune_weights(const TuningTarget& target, const Eigen::VectorXd& start,
                               const References& references, const TuneOptions& options = {},
                               const Workers& workers = {}, const Reporter& reporter = {}) {
  if ((start.array() == 0).all()) {
    throw TuningError("cannot tune from weights that are all zero: give at least one feature a weight");
  }
  try {
    if (!workers.is_first()) return {detail::follow_rounds(target, references.size(), workers), {}, 0};
    TuneResult result = detail::TuningRun(target, start, references, options, workers, reporter).run();
    detail::RoundOrder last{{result.weights.begin(), result.weights.end()}, 0};
    detail::pass_order(target, last, workers);
    return result;
  } catch (...) {
    target.set_weights(start);
    throw;
  }
}

}  // namespace graft

// The rounds of tuning: translate, merge the lists, fit the weights, and keep the best round.
#pragma once

#include <Eigen/Core>
#include <mutex>
#include <string>
#include <vector>

#include "graft/search/translation.hpp"
#include "graft/tune/detail/length_step.hpp"
#include "graft/tune/detail/mert_optimizer.hpp"
#include "graft/tune/detail/mira_optimizer.hpp"
#include "graft/tune/detail/plain_rounds.hpp"
#include "graft/tune/detail/round_lists.hpp"

namespace graft::detail {

class TuningRun {
 public:
  TuningRun(const PlainTuningTarget& target, const TunedWeights& start, const References& references,
            const TuneOptions& options, const Workers& workers, const Reporter& reporter)
      : target_(target),
        start_(start),
        references_(references),
        options_(options),
        workers_(workers),
        reporter_(reporter),
        pool_(references, start.dense.size()),
        warned_(references.size()) {}

  PlainTuneResult run() {
    PlainTuneResult result{to_plain(start_.dense), {}, 0, start_.sparse};
    TunedWeights weights = start_;
    for (std::size_t round = 0;; ++round) {
      const bool last = round == options_.rounds;
      const BleuStats stats = translate(round, {weights, last ? 1 : options_.nbest});
      result.round_bleu.push_back(stats.bleu());
      reporter_.note(
          "round " + std::to_string(round) + ": BLEU " + format_fixed(stats.bleu(), 2) + ", length ratio " +
          format_fixed(stats.length() / std::max(1.0, stats.reference_length), 3) + ", " +
          std::to_string(pool_.size()) + " candidates" +
          (weights.sparse.empty() ? "" : ", " + std::to_string(weights.sparse.size()) + " sparse weights"));
      if (stats.bleu() > result.bleu()) {
        result.best_round = round;
        result.weights = to_plain(weights.dense);
        result.sparse_weights = weights.sparse;
      }
      if (last || round >= result.best_round + options_.patience || has_settled(result.round_bleu, stats))
        break;
      // The length is corrected only while that raises BLEU, or --patience could end tuning before any fit.
      const bool may_mend = !has_fitted_ && result.best_round == round;
      if (may_mend && is_far_off_in_length(round, stats) && mend_length(weights.dense)) continue;
      // Weights that were fitted to short lists may favour what those lists lack, and ruin the translations.
      // The lists now show that, so the next try starts again from the best weights, and is more cautious.
      if (has_collapsed(result.bleu(), stats)) {
        weights = {to_eigen(result.weights), result.sparse_weights};
        mira_scale_ = first_mira_scale;
      }
      weights = optimize(round, weights);
      has_fitted_ = true;
    }
    reporter_.note("kept round " + std::to_string(result.best_round) + ": BLEU " +
                   format_fixed(result.bleu(), 2));
    return result;
  }

 private:
  /// On a set of fewer words, the BLEU of one round says little.
  static constexpr double least_words = 10'000;
  static constexpr float first_mira_scale = 3;

  static bool has_collapsed(double best_bleu, const BleuStats& stats) {
    return stats.reference_length >= least_words && stats.bleu() < 0.95 * best_bleu;
  }

  /// At least half of the rounds are left for fitting all the weights.
  bool is_far_off_in_length(std::size_t round, const BleuStats& stats) const {
    return stats.reference_length >= least_words && round < options_.rounds / 2 &&
           std::abs(stats.length() / stats.reference_length - 1) > 0.08;
  }

  /// Returns false if no feature governs the length. The lists so far would mislead the fitting, so they go.
  bool mend_length(Eigen::VectorXd& weights) {
    const CandidateLists lists = pool_.lists(Eigen::VectorXd::Ones(weights.size()));
    const std::optional<Eigen::Index> feature = length_feature(lists);
    if (!feature) return false;
    weights[*feature] += length_step(lists, weights.cast<float>(), *feature);
    pool_.clear();
    return true;
  }

  /// The starting weights do not count. On a small set, rounds agree by chance.
  bool has_settled(std::span<const double> bleus, const BleuStats& stats) const {
    if (bleus.size() < 4 || stats.reference_length < least_words) return false;
    const auto [least, most] = std::ranges::minmax(bleus.last(3));
    return most - least < options_.settled;
  }

  BleuStats translate(std::size_t round, RoundOrder order) {
    std::vector<BleuStats> stats(references_.size());
    std::vector<std::string> faults(references_.size());
    const std::string task = "round " + std::to_string(round);
    std::mutex progress_mutex;
    std::size_t done = 0;
    lead_round(
        target_, std::move(order), stats.size(), workers_, [&](std::size_t i, const SentenceList& list) {
          const std::vector<PlainTranslation>& translations = list.translations;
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
  TunedWeights optimize(std::size_t round, const TunedWeights& weights) {
    const auto step = static_cast<float>(options_.step);
    const Eigen::ArrayXd spreads = pool_.spreads();
    const Eigen::ArrayXd factors = (spreads > 0).select(spreads.inverse(), 0);
    CandidateLists lists = pool_.lists(factors);
    const Eigen::ArrayXd sizes = pool_.add_sparse(lists);
    require_choice((spreads > 0).any(), sizes.size() > 0);
    const ScaledWeights from = scaled(weights, spreads, sizes).of_unit_size();
    const ScaledWeights to = fit(lists, from, hash_values(options_.seed, round)).of_unit_size();
    const ScaledWeights next =
        ScaledWeights{(1 - step) * from.dense + step * to.dense, (1 - step) * from.sparse + step * to.sparse}
            .of_unit_size();
    if (!next.dense.allFinite() || !next.sparse.allFinite() || next.size() == 0)
      throw TuningError("cannot tune: the weights came out as all zero");
    // Thresholds in the search are absolute, so scores must stay as far apart as they were.
    double scale = (start_.dense.array() * spreads).abs().sum();
    if (scale == 0) scale = 1;
    TunedWeights result{
        (spreads > 0).select(scale * factors * next.dense.array().cast<double>(), start_.dense),
        weights.sparse};
    for (const std::size_t guard : target_.guards) {
      const auto index = static_cast<Eigen::Index>(guard);
      const double least = start_.dense[index];
      if ((result.dense[index] - least) * least < 0) result.dense[index] = least;
    }
    for (WordId column = 0; column < sizes.size(); ++column) {
      if (next.sparse[column] == 0) continue;
      result.sparse[std::string(pool_.sparse_names().spell(column))] =
          scale * next.sparse[column] / sizes[column];
    }
    return result;
  }

  void require_choice(bool dense_vary, bool sparse_vary) const {
    if (!pool_.has_variety() || !(dense_vary || sparse_vary)) {
      throw TuningError(pool_.size() == 0 ? "cannot tune: no sentence has a translation"
                                          : "cannot tune: no sentence has translations that differ both in "
                                            "features and in BLEU; are these the right references?");
    }
    if (sparse_vary && options_.optimizer == Optimizer::mert)
      throw UsageError("MERT cannot tune sparse features; use the optimizer mira");
    if (sparse_vary && !target_.set_sparse_weights)
      throw UsageError(
          "the translations have sparse values, but their TuningTarget has no set_sparse_weights");
  }

  ScaledWeights scaled(const TunedWeights& weights, const Eigen::ArrayXd& spreads,
                       const Eigen::ArrayXd& sizes) const {
    ScaledWeights result{(weights.dense.array() * spreads).cast<float>(),
                         Eigen::VectorXf::Zero(sizes.size())};
    for (const auto& [name, weight] : weights.sparse) {
      if (const WordId column = pool_.sparse_names().find(name); column != no_id)
        result.sparse[column] = static_cast<float>(weight * sizes[column]);
    }
    return result;
  }

  ScaledWeights fit(const CandidateLists& lists, const ScaledWeights& from, std::uint64_t seed) {
    if (options_.optimizer == Optimizer::mert)
      return {mert(lists, from.dense, options_.mert, seed, workers_.threads), {}};
    // In a few short lists, every gap in score may be wider than what BLEU has to gain, and nothing moves.
    for (int turn = 0;; ++turn, mira_scale_ /= 4) {
      const ScaledWeights start{mira_scale_ * from.dense, mira_scale_ * from.sparse};
      ScaledWeights to = mira(lists, start, options_.mira, seed);
      if (turn < 3 && to.dense.isApprox(start.dense) && to.sparse.isApprox(start.sparse)) continue;
      mira_scale_ = to.size();
      return to;
    }
  }

  const PlainTuningTarget& target_;
  const TunedWeights& start_;
  const References& references_;
  const TuneOptions& options_;
  Workers workers_;
  const Reporter& reporter_;
  CandidatePool pool_;
  std::vector<bool> warned_;
  bool has_fitted_ = false;
  float mira_scale_ = first_mira_scale;
};

GRAFT_DEFINITION PlainTuneResult tune_plain_weights(const PlainTuningTarget& target,
                                                    std::span<const double> start,
                                                    const References& references, const TuneOptions& options,
                                                    const Workers& workers, const Reporter& reporter) {
  const TunedWeights first{to_eigen(start), target.sparse_weights ? target.sparse_weights() : NamedWeights()};
  if ((first.dense.array() == 0).all() && first.sparse.empty()) {
    throw TuningError("cannot tune from weights that are all zero: give at least one feature a weight");
  }
  if (std::ranges::any_of(target.guards, [&](std::size_t guard) { return guard >= start.size(); }))
    throw UsageError("a tuning target guards a weight that it does not have");
  try {
    if (!workers.is_first()) {
      TunedWeights last = follow_rounds(target, references.size(), workers);
      return {to_plain(last.dense), {}, 0, std::move(last.sparse)};
    }
    PlainTuneResult result = TuningRun(target, first, references, options, workers, reporter).run();
    RoundOrder last{{to_eigen(result.weights), result.sparse_weights}, 0};
    pass_order(target, last, workers);
    return result;
  } catch (...) {
    first.give_to(target);
    throw;
  }
}

}  // namespace graft::detail

// Batch MIRA (Cherry and Foster 2012): online large-margin updates between each list's hope (good score, good
// BLEU) and fear (good score, bad BLEU), averaged over all steps.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "graft/core/settings.hpp"
#include "graft/tune/candidate_pool.hpp"
#include "graft/tune/random.hpp"

namespace graft {

struct MiraOptions {
  std::size_t epochs = 30;
  double max_step = 0.005;

  void describe(SettingList& list) {
    list.number("mira-epochs", epochs, 1, 10000, "passes over the lists in each round");
    list.number("mira-step", max_step, 1e-9, 1000, "largest update, the paper's C");
  }
};

namespace detail {

// The paper judges a candidate within a decaying sum of past hopes. Here it is judged among the other
// sentences' current best, so that the brevity penalty is the real one.
class Mira {
 public:
  Mira(const CandidateLists& lists, const Eigen::VectorXf& weights) : lists_(lists), weights_(weights) {
    for (const CandidateList& list : lists) corpus_ += *chosen_.emplace_back(&list.best(weights));
  }

  const Eigen::VectorXf& weights() const { return weights_; }

  void update(std::size_t sentence, double max_step) {
    const CandidateList& list = lists_[sentence];
    corpus_.add(*chosen_[sentence], -1);
    scores_.noalias() = list.features * weights_;
    gains_.resize(scores_.size());
    // Times the corpus length, a difference in BLEU is on the scale of words gained or lost.
    const double words = (corpus_.reference_length + list.stats.front().reference_length) / 100;
    for (Eigen::Index row = 0; row < gains_.size(); ++row) {
      gains_[row] = words * BleuStats(corpus_).add(list.stats[row]).bleu();
    }
    Eigen::Index best = 0;
    Eigen::Index hope = 0;
    Eigen::Index fear = 0;
    scores_.maxCoeff(&best);
    (scores_.cast<double>() + gains_).maxCoeff(&hope);
    (scores_.cast<double>() - gains_).maxCoeff(&fear);
    chosen_[sentence] = &list.stats[best];
    corpus_ += list.stats[best];

    const Eigen::VectorXf difference = list.features.row(hope) - list.features.row(fear);
    const double loss = gains_[hope] - gains_[fear] - (scores_[hope] - scores_[fear]);
    if (loss <= 0 || difference.isZero()) return;
    weights_ += static_cast<float>(std::min(max_step, loss / difference.squaredNorm())) * difference;
  }

 private:
  const CandidateLists& lists_;
  Eigen::VectorXf weights_;
  std::vector<const BleuStats*> chosen_;
  BleuStats corpus_;
  Eigen::VectorXf scores_;
  Eigen::VectorXd gains_;
};

/// The features should be of like spread. The margins give the result a scale of its own.
inline Eigen::VectorXf mira(const CandidateLists& lists, const Eigen::VectorXf& weights,
                            const MiraOptions& options, std::uint64_t seed) {
  Mira learner(lists, weights);
  SeededRandom random(seed);
  std::vector<std::size_t> order(lists.size());
  std::iota(order.begin(), order.end(), 0);
  Eigen::VectorXd sum = Eigen::VectorXd::Zero(weights.size());
  for (std::size_t epoch = 0; epoch < options.epochs; ++epoch) {
    random.shuffle(order);
    for (const std::size_t sentence : order) {
      learner.update(sentence, options.max_step);
      sum += learner.weights().cast<double>();
    }
  }
  return (sum / static_cast<double>(options.epochs * lists.size())).cast<float>();
}

}  // namespace detail

}  // namespace graft

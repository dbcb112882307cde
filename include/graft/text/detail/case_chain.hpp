// Inference in the model of case, which is a linear-chain conditional random field. The
// scores of a piece's patterns depend on whether the piece before it in the chain is in lower case.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "graft/text/detail/case_features.hpp"
#include "graft/text/detail/online_weights.hpp"

namespace graft::detail {

using ByPattern = ByClass<case_pattern_count>;

template <class W>
concept PatternWeights = requires(const W& weights, FeatureHashes features) {
  { weights.scores(features) } -> std::same_as<ByPattern>;
};

class CaseChain {
 public:
  /// The probability of each pattern, and that of each pattern together with a capital in the piece before.
  struct Posterior {
    ByPattern all{};
    ByPattern after_capital{};
  };

  /// The result is valid until the next call.
  template <PatternWeights Weights>
  std::span<const Posterior> posteriors(std::span<const CaseFeatures::Question> questions,
                                        const Weights& weights) {
    find_steps(questions, weights);
    posteriors_.resize(questions.size());
    double capital = 0;
    for (std::size_t i = 0; i < questions.size(); ++i) {
      for (std::size_t p = 0; p < case_pattern_count; ++p) {
        const double after_capital = capital * steps_[i][1][p];
        posteriors_[i].after_capital[p] = static_cast<float>(after_capital);
        posteriors_[i].all[p] = static_cast<float>(after_capital + (1 - capital) * steps_[i][0][p]);
      }
      capital = 1 - posteriors_[i].all[0];
    }
    return posteriors_;
  }

  /// Returns the most probable patterns, by the Viterbi algorithm.
  template <PatternWeights Weights>
  std::vector<CasePattern> best(std::span<const CaseFeatures::Question> questions, const Weights& weights) {
    find_steps(questions, weights);
    std::vector<std::array<std::size_t, 2>> choices(questions.size());
    std::array<double, 2> ahead{};
    for (std::size_t i = questions.size(); i-- > 0;) {
      std::array<double, 2> top{};
      for (std::size_t before = 0; before < 2; ++before) {
        std::array<double, case_pattern_count> scores{};
        for (std::size_t p = 0; p < case_pattern_count; ++p)
          scores[p] = std::log(steps_[i][before][p]) + ahead[p == 0 ? 0 : 1];
        choices[i][before] = std::ranges::max_element(scores) - scores.begin();
        top[before] = scores[choices[i][before]];
      }
      ahead = top;
    }
    std::vector<CasePattern> patterns(questions.size());
    for (std::size_t i = 0, chosen = 0; i < questions.size(); ++i) {
      chosen = choices[i][chosen == 0 ? 0 : 1];
      patterns[i] = static_cast<CasePattern>(chosen);
    }
    return patterns;
  }

 private:
  /// This is the backward pass of the forward-backward algorithm.
  template <PatternWeights Weights>
  void find_steps(std::span<const CaseFeatures::Question> questions, const Weights& weights) {
    steps_.resize(questions.size());
    std::array<double, 2> ahead{1, 1};
    for (std::size_t i = questions.size(); i-- > 0;) {
      const ByPattern own = weights.scores(questions[i].own.hashes());
      const ByPattern link = weights.scores(questions[i].after_capital.hashes());
      std::array<double, 2> sums{};
      for (std::size_t before = 0; before < 2; ++before) {
        std::array<double, case_pattern_count>& step = steps_[i][before];
        step[0] = ahead[0];
        for (std::size_t p = 1; p < case_pattern_count; ++p)
          step[p] = ahead[1] * std::exp(std::clamp(own[p] + (before == 1 ? link[p] : 0), -60.0F, 60.0F));
        for (const double mass : step) sums[before] += mass;
        for (double& mass : step) mass /= sums[before];
      }
      ahead = {1, std::clamp(sums[1] / sums[0], 1e-100, 1e100)};
    }
  }

  /// The probabilities of each piece's patterns, after a piece in lower case and after one with a capital.
  std::vector<std::array<std::array<double, case_pattern_count>, 2>> steps_;
  std::vector<Posterior> posteriors_;
};

}  // namespace graft::detail

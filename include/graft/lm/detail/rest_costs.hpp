// Rest costs (Heafield, Koehn and Lavie 2012) from a back-off model alone.
//
// Kneser-Ney's P(w | h) for a short h assumes that every longer context failed, so it is a poor guess for a
// word whose longer context is only not known yet. The rest cost of h w is the model's own marginal instead:
// how often w follows h in text that the model generates. The model is a Markov chain whose state is the
// longest n-gram that ends the text so far, and a few steps bring it close to its stationary distribution.
//
// A search picks the contexts that suit a word, so the marginal is then moved a fifth of the way towards the
// word's best probability after any longer context.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <utility>
#include <vector>

#include "graft/lm/detail/ngram.hpp"

namespace graft::detail {

class BackoffChain {
 public:
  explicit BackoffChain(const NgramList& ngrams) : mass_(ngrams.size()), flows_(ngrams.size()) {
    const auto linear = [](float score) { return std::exp(score * std::numbers::ln10_v<float>); };
    arcs_.reserve(ngrams.size());
    for (const Ngram& ngram : ngrams) {
      // Files give <s> any probability, often 1, but it is never predicted.
      const float probability = ngram.word == sentence_begin ? 0 : linear(ngram.probability);
      if (ngram.order() == 1) mass_[arcs_.size()] = probability;
      if (ngram.word == sentence_end) endings_.push_back(static_cast<NgramId>(arcs_.size()));
      arcs_.push_back({ngram.context, ngram.suffix, probability, linear(ngram.backoff)});
    }
  }

  /// Comes close to the stationary distribution. The mean of the last steps cancels short cycles.
  void settle() {
    constexpr int steps = 8;
    constexpr int steps_in_mean = 4;
    PagedVector<double> sum(mass_.size());
    restart();
    for (int left = steps; left > 0; --left) {
      step();
      restart();
      if (left > steps_in_mean) continue;
      for (std::size_t id = 0; id < sum.size(); ++id) sum[id] += mass_[id] / steps_in_mean;
    }
    mass_ = std::move(sum);
  }

  /// Generates one more word, in time linear in the size of the model.
  void step() {
    for (std::size_t id = 0; id < arcs_.size(); ++id) flows_[id] = {mass_[id], 0};
    for (std::size_t id = arcs_.size() - 1; id > empty_ngram; --id) {
      flows_[arcs_[id].suffix].arriving += flows_[id].arriving * arcs_[id].backoff;
    }
    for (std::size_t id = arcs_.size() - 1; id > empty_ngram; --id) {
      const Arc& arc = arcs_[id];
      const double arriving = flows_[arc.context].arriving;
      mass_[id] = std::max(0.0, arriving - flows_[id].matched_earlier) * arc.probability;
      flows_[arc.suffix].matched_earlier += arriving * arcs_[arc.context].backoff;
    }
  }

  /// For each n-gram, the chance that the text ends with it.
  PagedVector<double> marginals() const {
    PagedVector<double> sums = mass_;
    for (std::size_t id = arcs_.size() - 1; id > empty_ngram; --id) sums[arcs_[id].suffix] += sums[id];
    return sums;
  }

 private:
  struct Arc {
    NgramId context;
    NgramId suffix;
    float probability;
    float backoff;
  };
  struct Flow {
    double arriving;         // At this n-gram as a context, directly or by backing off.
    double matched_earlier;  // The part of what arrives at its context that has its word in a longer n-gram.
  };

  // Starts a new sentence wherever one has ended.
  void restart() {
    for (const NgramId id : endings_) mass_[unigram_id(sentence_begin)] += std::exchange(mass_[id], 0);
  }

  PagedVector<Arc> arcs_;
  PagedVector<NgramId> endings_;
  PagedVector<double> mass_;
  PagedVector<Flow> flows_;
};

inline void estimate_rest_costs(NgramList& ngrams) {
  BackoffChain chain(ngrams);
  chain.settle();
  const PagedVector<double> before = chain.marginals();
  chain.step();
  const PagedVector<double> after = chain.marginals();
  for (std::size_t id = 1; id < ngrams.size(); ++id) {
    Ngram& ngram = ngrams[id];
    const auto marginal = static_cast<float>(after[id] / before[ngram.context]);
    // The chain may never reach a context, or overflow on a model that is far from normalised.
    ngram.rest = std::isnormal(marginal) ? std::min(0.0F, std::log10(marginal)) : ngram.probability;
  }
  constexpr float optimism = 0.2F;
  PagedVector<float> best(ngrams.size(), log_zero);
  for (std::size_t id = ngrams.size() - 1; id > empty_ngram; --id) {
    Ngram& ngram = ngrams[id];
    best[id] = std::max(best[id], ngram.probability);
    best[ngram.suffix] = std::max(best[ngram.suffix], best[id]);
    ngram.rest += optimism * (best[id] - ngram.rest);
  }
}

}  // namespace graft::detail

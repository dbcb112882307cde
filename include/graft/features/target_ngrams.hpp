// Makes a feature of a function of the last n target words, each with its source position. The feature's
// value is the sum of that function over every word of the translation, and over the end of the sentence.
//
//   target_ngrams<2>("backjumps", [](TargetNgram words) { return words[1].source < words[0].source; })
//
// The function is called once in a sentence for each distinct n-gram, so it need not remember its answers. It
// may be an object with these members, of which the second takes the place of operator():
//
//   void begin(const SourceSentence&);
//   void score_batch(std::span<const TargetNgram>, std::span<float> results);
//
// A word with several links has the middle one, or the first of the middle two. A word without a link has the
// position of the nearest word of the translation that has one, and of two as near, that of the later.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "graft/features/detail/ngram_windows.hpp"
#include "graft/features/ngram_word.hpp"
#include "graft/search/feature.hpp"

namespace graft {

/// A function that scores many n-grams in one call.
template <class F>
concept NgramBatchScorer = requires(F& function, std::span<const TargetNgram> ngrams,
                                    std::span<float> results) { function.score_batch(ngrams, results); };

/// A function that scores n-grams, one at a time or many at once.
template <class F>
concept NgramScorer =
    std::copy_constructible<F> && (NgramBatchScorer<F> || requires(F& function, TargetNgram ngram) {
      { function(ngram) } -> std::convertible_to<float>;
    });

template <NgramScorer F>
class TargetNgrams {
 public:
  /// It numbers the words at the two ends of a hypothesis.
  using State = std::uint32_t;

  /// Throws UsageError if the order is 0.
  TargetNgrams(std::string name, std::size_t order, F function)
      : names_{std::move(name)}, windows_(order), function_(std::move(function)) {}

  [[nodiscard]] const std::array<std::string, 1>& names() const { return names_; }

  void begin([[maybe_unused]] const SourceSentence& sentence) {
    windows_.clear();
    scores_.clear();
    is_rehearsal_ = false;
    if constexpr (requires { function_.begin(sentence); }) function_.begin(sentence);
  }

  template <Rule R>
    requires(!NgramBatchScorer<F>)
  State score(const R& rule, std::span<const State> tails, FeatureValues& values, const OwnWords& place) {
    const State state = join(rule, tails, place);
    add_listed(values);
    return state;
  }
  void estimate(State state, FeatureValues& values)
    requires(!NgramBatchScorer<F>)
  {
    windows_.list_guesses(state);
    add_listed(values);
  }
  void finish(State state, FeatureValues& values)
    requires(!NgramBatchScorer<F>)
  {
    windows_.list_last(state);
    add_listed(values);
  }

  /// States do not depend on scores, so a rehearsal finds nearly all of a sentence's n-grams for one batch.
  void rehearse(bool is_rehearsal)
    requires NgramBatchScorer<F>
  {
    is_rehearsal_ = is_rehearsal;
  }
  template <Rule R>
    requires NgramBatchScorer<F>
  void score_batch(std::span<BatchItem<R, State>> batch) {
    add_for_each(batch,
                 [&](BatchItem<R, State>& item) { item.state = join(item.rule, item.tails, item.place); });
  }
  void estimate_batch(std::span<StateItem<State>> batch)
    requires NgramBatchScorer<F>
  {
    add_for_each(batch, [&](const StateItem<State>& item) { windows_.list_guesses(item.state); });
  }
  void finish_batch(std::span<StateItem<State>> batch)
    requires NgramBatchScorer<F>
  {
    add_for_each(batch, [&](const StateItem<State>& item) { windows_.list_last(item.state); });
  }

 private:
  template <Rule R>
  State join(const R& rule, std::span<const State> tails, const OwnWords& place) {
    const std::span<const PlacedLink> links = place.links(rule);
    windows_.open();
    for (std::uint32_t index = 0; const Symbol symbol : rule.target()) {
      symbol.is_word() ? windows_.add_word({symbol.id(), source_of(links, index)})
                       : windows_.add_hypothesis(tails[symbol.id()]);
      ++index;
    }
    return windows_.close();
  }

  std::uint32_t source_of(std::span<const PlacedLink> links, std::uint32_t target) {
    sources_.clear();
    for (const PlacedLink link : links) {
      if (link.target == target) sources_.push_back(link.source);
    }
    return detail::middle_source(sources_);
  }

  void score_new_ngrams() {
    const std::size_t known = scores_.size();
    new_ngrams_.clear();
    for (std::size_t id = known; id < windows_.ngram_count(); ++id) new_ngrams_.push_back(windows_.ngram(id));
    scores_.resize(windows_.ngram_count());
    if constexpr (NgramBatchScorer<F>) {
      if (!new_ngrams_.empty())
        function_.score_batch(std::span<const TargetNgram>(new_ngrams_), std::span(scores_).subspan(known));
    } else {
      for (std::size_t n = 0; n < new_ngrams_.size(); ++n)
        scores_[known + n] = static_cast<float>(function_(new_ngrams_[n]));
    }
  }

  double sum_of(std::span<const std::uint32_t> ngrams) const {
    double sum = 0;
    for (const std::uint32_t id : ngrams) sum += scores_[id];
    return sum;
  }

  void add_listed(FeatureValues& values) {
    score_new_ngrams();
    values.add(0, sum_of(windows_.listed()));
    windows_.clear_listed();
  }

  template <class Item, std::invocable<Item&> List>
  void add_for_each(std::span<Item> batch, const List& list) {
    std::vector<std::size_t> ends{0};
    for (Item& item : batch) {
      list(item);
      ends.push_back(windows_.listed().size());
    }
    if (!is_rehearsal_) score_new_ngrams();
    for (std::size_t n = 0; n < batch.size() && !is_rehearsal_; ++n)
      batch[n].values.add(0, sum_of(windows_.listed().subspan(ends[n], ends[n + 1] - ends[n])));
    windows_.clear_listed();
  }

  std::array<std::string, 1> names_;
  detail::NgramWindows windows_;
  F function_;
  bool is_rehearsal_ = false;
  /// The function's result for each n-gram of this sentence.
  std::vector<float> scores_;
  std::vector<TargetNgram> new_ngrams_;
  std::vector<std::uint32_t> sources_;
};

/// Returns the feature of this name that sums `function` over n-grams of `Order` words.
template <std::size_t Order, NgramScorer F>
  requires(Order > 0)
[[nodiscard]] TargetNgrams<F> target_ngrams(std::string name, F function) {
  return {std::move(name), Order, std::move(function)};
}

}  // namespace graft

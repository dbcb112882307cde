// The alignment models of both directions, which share one table of word pairs so that a sentence pair's words
// are looked up once for the two. Used by align/aligner.hpp.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <mutex>
#include <vector>

#include "graft/align/detail/one_way_model.hpp"
#include "graft/align/detail/ranked_text.hpp"
#include "graft/align/detail/word_pairs.hpp"
#include "graft/align/model1.hpp"
#include "graft/core/link.hpp"

namespace graft::detail {

/// No sentence may be empty or have more than UINT16_MAX words.
class JointModel {
 public:
  template <class T>
  struct BothWays {
    T forward;
    T reverse;
  };
  /// What one thread needs for a sentence pair.
  struct Inference {
    OneWayModel::Inference forward;
    OneWayModel::Inference reverse;
    WordPairs::Numbers numbers;
    std::vector<Link> likely_links;
    BothWays<std::vector<float>> linked;
  };

  /// Starts from Model 1 of the same text, which must outlive this object. `forward` generates the target.
  JointModel(const RankedText& source, const RankedText& target, const Model1& forward, const Model1& reverse)
      : source_(source),
        target_(target),
        forward_(source.word_count, target.word_count),
        reverse_(target.word_count, source.word_count),
        pairs_(source.word_count, target.word_count) {
    insert_likely_pairs(forward, Direction::source_to_target);
    insert_likely_pairs(reverse, Direction::target_to_source);
    pairs_.finish();
    probabilities_.resize(pairs_.limit());
    copy_probabilities(forward, Direction::source_to_target);
    copy_probabilities(reverse, Direction::target_to_source);
    probabilities_[WordPairs::absent] = {least_word_probability, least_word_probability};
  }

  /// Runs one round of EM for the two HMMs. If they are to `agree`, a link counts by the product of its two
  /// posteriors.
  void iterate(bool agree, double null_probability, double jump_prior, const Workers& workers) {
    constexpr std::size_t batch = 64;
    const std::size_t sentences = source_.sentences.size();
    const std::size_t batches = workers.share_of((sentences + batch - 1) / batch);
    Counts sum{forward_.no_counts(), reverse_.no_counts()};
    PairCounts pair_counts(pairs_.limit());
    std::mutex sum_mutex;
    std::atomic<std::size_t> next = 0;
    parallel_for(std::min(thread_count(workers.threads), batches), workers.threads, [&](std::size_t) {
      Counts own{forward_.no_counts(), reverse_.no_counts()};
      Inference pair;
      for (std::size_t n = next++; n < batches; n = next++) {
        const std::size_t first = workers.own_piece(n) * batch;
        for (std::size_t sentence = first; sentence < std::min(first + batch, sentences); ++sentence) {
          infer_hmm(sentence, null_probability, pair);
          count(pair, agree, own, pair_counts);
        }
      }
      const std::scoped_lock lock(sum_mutex);
      sum.forward.add(own.forward);
      sum.reverse.add(own.reverse);
    });
    sum.forward.sum_over_ranks(workers);
    sum.reverse.sum_over_ranks(workers);
    workers.sum({reinterpret_cast<FixedCount*>(pair_counts.data()), 2 * pair_counts.size()});
    forward_.maximize(sum.forward, jump_prior);
    reverse_.maximize(sum.reverse, jump_prior);
    maximize_pairs(pair_counts, agree);
  }

  /// These two leave the posteriors of a sentence pair's links in the tables of `pair`.
  void infer_model1(std::size_t sentence, Inference& pair) const {
    open(sentence, pair);
    OneWayModel::infer_model1(pair.forward);
    OneWayModel::infer_model1(pair.reverse);
  }
  void infer_hmm(std::size_t sentence, double null_probability, Inference& pair) const {
    open(sentence, pair);
    forward_.infer_hmm(null_probability, pair.forward);
    reverse_.infer_hmm(null_probability, pair.reverse);
  }

 private:
  using Counts = BothWays<OneWayModel::Counts>;
  using PairCounts = PagedVector<BothWays<FixedCount>>;

  /// A pair of words is dropped if Model 1 expects fewer links between them than this in the whole corpus, in
  /// both directions.
  static inline float least_model1_count = getenv("MC") ? atof(getenv("MC")) : 1e-2F;

  void insert_likely_pairs(const Model1& model, Direction direction) {
    const bool is_forward = direction == Direction::source_to_target;
    model.for_each_likely(least_model1_count, [&](WordId given, WordId generated) {
      pairs_.insert(is_forward ? given : generated, is_forward ? generated : given);
    });
  }

  /// It looks up many pairs at a time, so that their cache misses overlap.
  void copy_probabilities(const Model1& model, Direction direction) {
    const bool is_forward = direction == Direction::source_to_target;
    WordId generated = 0;
    std::vector<WordId> given;
    std::vector<float> values;
    WordPairs::Numbers numbers;
    const auto flush = [&] {
      const std::span<const WordId> one(&generated, 1);
      pairs_.prefetch(is_forward ? given : one, is_forward ? one : given, numbers);
      pairs_.find(is_forward ? given : one, is_forward ? one : given, numbers);
      for (std::size_t i = 0; i < values.size(); ++i) {
        BothWays<float>& probability = probabilities_[numbers.cells[i]];
        (is_forward ? probability.forward : probability.reverse) = values[i];
      }
      given.clear();
      values.clear();
    };
    model.for_each(no_id, [&](WordId cause, WordId word, float probability) {
      probability += least_word_probability;
      if (cause == no_id) return (is_forward ? forward_ : reverse_).set_from_null(word, probability);
      if (!given.empty() && (word != generated || given.size() == 256)) flush();
      generated = word;
      given.push_back(cause);
      values.push_back(probability);
    });
    if (!given.empty()) flush();
  }

  void open(std::size_t sentence, Inference& pair) const {
    const auto sources = source_.sentences[sentence];
    const auto targets = target_.sentences[sentence];
    forward_.open(sources, targets, pair.forward);
    reverse_.open(targets, sources, pair.reverse);
    pairs_.find(sources, targets, pair.numbers);
    const std::uint32_t* number = pair.numbers.cells.data();
    for (std::ptrdiff_t j = 0; j < std::ssize(targets); ++j) {
      for (std::ptrdiff_t i = 0; i < std::ssize(sources); ++i) {
        const BothWays<float> probability = probabilities_[*number++];
        pair.forward.table[j][i + 1] = probability.forward;
        pair.reverse.table[i][j + 1] = probability.reverse;
      }
    }
    if (sentence + 1 < source_.sentences.size())
      pairs_.prefetch(source_.sentences[sentence + 1], target_.sentences[sentence + 1], pair.numbers);
  }

  static BothWays<float> posteriors(const Inference& pair, std::ptrdiff_t source, std::ptrdiff_t target,
                                    bool agree) {
    const float forward = pair.forward.table[target][source + 1];
    const float reverse = pair.reverse.table[source][target + 1];
    return agree ? BothWays<float>{forward * reverse, forward * reverse} : BothWays<float>{forward, reverse};
  }

  /// Few links are likely enough to count, and no branch predicts which, so this lists them without one.
  static std::span<const Link> list_likely_links(Inference& pair, bool agree) {
    pair.likely_links.resize(std::max(pair.likely_links.size(), pair.numbers.cells.size()));
    Link* next = pair.likely_links.data();
    const std::size_t sources = pair.forward.given.size();
    const std::size_t targets = pair.forward.generated.size();
    for (std::size_t j = 0; j < targets; ++j) {
      for (std::size_t i = 0; i < sources; ++i) {
        const auto [forward, reverse] = posteriors(pair, i, j, agree);
        *next = {static_cast<std::uint16_t>(i), static_cast<std::uint16_t>(j)};
        next += forward + reverse >= least_fixed_count ? 1 : 0;
      }
    }
    return {pair.likely_links.data(), next};
  }

  /// Directions that agree have the same counts of word pairs, so only the forward ones are summed.
  void count(Inference& pair, bool agree, Counts& counts, PairCounts& pair_counts) const {
    const std::size_t sources = pair.forward.given.size();
    const auto counts_of = [&](Link link) -> BothWays<FixedCount>& {
      return pair_counts[pair.numbers.cells[link.target * sources + link.source]];
    };
    const auto add = [](FixedCount& count, float posterior) {
      std::atomic_ref(count).fetch_add(to_fixed(posterior), std::memory_order_relaxed);
    };
    const auto links = list_likely_links(pair, agree);
    for (const Link link : links) prefetch(&counts_of(link));
    pair.linked.forward.assign(pair.forward.generated.size(), 0);
    pair.linked.reverse.assign(sources, 0);
    for (const Link link : links) {
      const auto [forward, reverse] = posteriors(pair, link.source, link.target, agree);
      pair.linked.forward[link.target] += forward;
      pair.linked.reverse[link.source] += reverse;
      add(counts_of(link).forward, forward);
      if (!agree) add(counts_of(link).reverse, reverse);
    }
    forward_.count(pair.forward, pair.linked.forward, counts.forward);
    reverse_.count(pair.reverse, pair.linked.reverse, counts.reverse);
  }

  void maximize_pairs(PairCounts& counts, bool agree) {
    std::vector<FixedCount> source_totals(source_.word_count);
    std::vector<FixedCount> target_totals(target_.word_count);
    pairs_.for_each([&](WordId source, WordId target, std::uint32_t number) {
      if (agree) counts[number].reverse = counts[number].forward;
      source_totals[source] += counts[number].forward;
      target_totals[target] += counts[number].reverse;
    });
    pairs_.for_each([&](WordId source, WordId target, std::uint32_t number) {
      probabilities_[number] = {word_probability(counts[number].forward, source_totals[source]),
                                word_probability(counts[number].reverse, target_totals[target])};
    });
  }

  const RankedText& source_;
  const RankedText& target_;
  OneWayModel forward_;
  OneWayModel reverse_;
  WordPairs pairs_;
  PagedVector<BothWays<float>> probabilities_;
};

}  // namespace graft::detail

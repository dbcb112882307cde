// The alignment models of both directions, which share one table of word pairs so that a sentence pair's
// words are looked up once for the two. Used by align/aligner.hpp.
#pragma once

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstdint>
#include <mutex>
#include <span>
#include <utility>
#include <vector>

#include "graft/align/detail/one_way_model.hpp"
#include "graft/align/detail/ranked_text.hpp"
#include "graft/align/detail/word_pairs.hpp"
#include "graft/align/model1.hpp"
#include "graft/core/link.hpp"

namespace graft::detail {

/// A positive float, rounded to its upper 16 bits. It is precise to 0.4%, and twice as many fit in the cache.
class ShortFloat {
 public:
  ShortFloat(float value = 0)
      : bits_(static_cast<std::uint16_t>((std::bit_cast<std::uint32_t>(value) + 0x8000U) >> 16U)) {}
  float value() const { return std::bit_cast<float>(std::uint32_t{bits_} << 16U); }

 private:
  std::uint16_t bits_;
};

/// No sentence may be empty or have more than UINT16_MAX words.
class JointModel {
 public:
  template <class T>
  struct BothWays {
    T forward;
    T reverse;
  };
  /// What one thread needs to infer links. It is fastest on consecutive sentence pairs, because the memory
  /// for the next two is fetched while one is computed.
  struct Inference {
    OneWayModel::Inference forward;
    OneWayModel::Inference reverse;
    /// The numbers of the word pairs of this sentence pair, and of `next_sentence`.
    std::vector<std::uint32_t> numbers;
    std::vector<std::uint32_t> next_numbers;
    std::size_t next_sentence = SIZE_MAX;
    PrefetchQueue queue;
  };

  /// Starts from Model 1 of the same text, which must outlive this object. `forward` generates the target.
  JointModel(const RankedText& source, const RankedText& target, const Model1& forward, const Model1& reverse)
      : source_(source.sentences),
        target_(target.sentences),
        forward_(source.word_count, target.word_count),
        reverse_(target.word_count, source.word_count),
        pairs_(source.word_count, target.word_count,
               [&](const auto& visit) {
                 forward.for_each_likely(least_model1_count, visit);
                 reverse.for_each_likely(least_model1_count,
                                         [&](WordId from, WordId to) { visit(to, from); });
               }),
        probabilities_(pairs_.limit()) {
    copy_probabilities(forward, Direction::source_to_target);
    copy_probabilities(reverse, Direction::target_to_source);
    probabilities_[WordPairs::absent] = {least_word_probability, least_word_probability};
  }

  /// Runs one round of EM for the two HMMs. If they are to `agree`, a link counts by the product of its two
  /// posteriors.
  void iterate(bool agree, double null_probability, double jump_prior, const Workers& workers) {
    constexpr std::size_t batch = 64;
    const std::size_t batches = workers.share_of((source_.size() + batch - 1) / batch);
    BothWays<OneWayModel::Counts> sum{forward_.no_counts(), reverse_.no_counts()};
    PairCounts pair_counts(pairs_.limit());
    std::mutex sum_mutex;
    std::atomic<std::size_t> next = 0;
    const std::size_t threads = std::min(thread_count(workers.threads), batches);
    parallel_for(threads, workers.threads, [&](std::size_t) {
      Counting own{.counts = {forward_.no_counts(), reverse_.no_counts()}, .is_alone = threads == 1};
      Inference pair;
      for (std::size_t n = next++; n < batches; n = next++) {
        const std::size_t first = workers.own_piece(n) * batch;
        for (std::size_t sentence = first; sentence < std::min(first + batch, source_.size()); ++sentence) {
          OneWayModel::prepare_count(source_[sentence], target_[sentence], own.counts.forward, pair.queue);
          OneWayModel::prepare_count(target_[sentence], source_[sentence], own.counts.reverse, pair.queue);
          infer_hmm(sentence, null_probability, pair, HmmLattice::Wanted::links_and_jumps);
          add_pending(agree, own, pair_counts);
          count(pair, agree, own);
          pair.queue.add_indexed(pair_counts.data(), own.pending_numbers);
        }
      }
      add_pending(agree, own, pair_counts);
      const std::scoped_lock lock(sum_mutex);
      sum.forward.add(own.counts.forward);
      sum.reverse.add(own.counts.reverse);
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
  void infer_hmm(std::size_t sentence, double null_probability, Inference& pair,
                 HmmLattice::Wanted wanted = HmmLattice::Wanted::links) const {
    open(sentence, pair);
    look_ahead(sentence + 1, pair);
    pair.queue.divide(2 * (source_[sentence].size() + target_[sentence].size()));
    forward_.infer_hmm(null_probability, wanted, pair.forward, pair.queue);
    reverse_.infer_hmm(null_probability, wanted, pair.reverse, pair.queue);
  }

 private:
  using PairCounts = PagedVector<BothWays<FixedCount>>;

  /// What one thread needs to count links, and what it has counted.
  struct Counting {
    BothWays<OneWayModel::Counts> counts;
    /// A thread that shares the counts of word pairs with no other can add to them faster.
    bool is_alone;
    std::vector<Link> likely_links{};
    BothWays<std::vector<float>> linked{};
    /// The last sentence pair's counts of word pairs wait here while their memory is fetched.
    std::vector<std::uint32_t> pending_numbers{};
    std::vector<BothWays<float>> pending_counts{};
  };

  /// A pair of words is dropped if Model 1 expects fewer links between them than this in the whole corpus, in
  /// both directions.
  static constexpr double least_model1_count = 0.005;

  /// The pairs are looked up many at a time, so that their cache misses overlap.
  void copy_probabilities(const Model1& model, Direction direction) {
    const bool is_forward = direction == Direction::source_to_target;
    WordId generated = 0;
    std::vector<WordId> given;
    std::vector<float> values;
    std::vector<std::uint32_t> numbers;
    const auto flush = [&] {
      const std::span<const WordId> one(&generated, 1);
      pairs_.find(is_forward ? given : one, is_forward ? one : given, numbers);
      for (std::size_t i = 0; i < values.size(); ++i) {
        BothWays<ShortFloat>& probability = probabilities_[numbers[i]];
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
    const auto sources = source_[sentence];
    const auto targets = target_[sentence];
    forward_.open(sources, targets, pair.forward);
    reverse_.open(targets, sources, pair.reverse);
    if (std::exchange(pair.next_sentence, SIZE_MAX) == sentence) {
      pair.numbers.swap(pair.next_numbers);
    } else {
      pairs_.find(sources, targets, pair.numbers);
    }
    const std::uint32_t* number = pair.numbers.data();
    for (std::ptrdiff_t j = 0; j < std::ssize(targets); ++j) {
      for (std::ptrdiff_t i = 0; i < std::ssize(sources); ++i) {
        const BothWays<ShortFloat> probability = probabilities_[*number++];
        pair.forward.table[j][i + 1] = probability.forward.value();
        pair.reverse.table[i][j + 1] = probability.reverse.value();
      }
    }
  }

  void look_ahead(std::size_t next, Inference& pair) const {
    if (next + 1 >= source_.size()) return;
    pair.next_sentence = next;
    pairs_.find(source_[next], target_[next], pair.next_numbers);
    pair.queue.add_indexed(probabilities_.data(), pair.next_numbers);
    forward_.prepare_inference(source_[next], target_[next], pair.queue);
    reverse_.prepare_inference(target_[next], source_[next], pair.queue);
    pairs_.prepare_find(source_[next + 1], target_[next + 1], pair.queue);
  }

  static BothWays<float> posteriors(const Inference& pair, std::ptrdiff_t source, std::ptrdiff_t target,
                                    bool agree) {
    const float forward = pair.forward.table[target][source + 1];
    const float reverse = pair.reverse.table[source][target + 1];
    return agree ? BothWays<float>{forward * reverse, forward * reverse} : BothWays<float>{forward, reverse};
  }

  /// Lists the links whose counts do not round to 0. It avoids a branch, which would often be mispredicted. A
  /// higher threshold would lose links: the separate rounds revive many that agreement left at under 10^-6.
  static std::span<const Link> list_likely_links(const Inference& pair, bool agree,
                                                 std::vector<Link>& links) {
    links.resize(std::max(links.size(), pair.numbers.size()));
    Link* next = links.data();
    const std::size_t sources = pair.forward.given.size();
    const std::size_t targets = pair.forward.generated.size();
    for (std::size_t j = 0; j < targets; ++j) {
      for (std::size_t i = 0; i < sources; ++i) {
        const auto [forward, reverse] = posteriors(pair, i, j, agree);
        *next = {static_cast<std::uint16_t>(i), static_cast<std::uint16_t>(j)};
        next += forward + reverse >= least_fixed_count ? 1 : 0;
      }
    }
    return {links.data(), next};
  }

  void count(const Inference& pair, bool agree, Counting& own) const {
    const std::size_t sources = pair.forward.given.size();
    const auto links = list_likely_links(pair, agree, own.likely_links);
    own.linked.forward.assign(pair.forward.generated.size(), 0);
    own.linked.reverse.assign(sources, 0);
    own.pending_numbers.resize(links.size());
    own.pending_counts.resize(links.size());
    for (std::size_t n = 0; const Link link : links) {
      const BothWays<float> posterior = posteriors(pair, link.source, link.target, agree);
      own.linked.forward[link.target] += posterior.forward;
      own.linked.reverse[link.source] += posterior.reverse;
      own.pending_numbers[n] = pair.numbers[link.target * sources + link.source];
      own.pending_counts[n++] = posterior;
    }
    forward_.count(pair.forward, own.linked.forward, own.counts.forward);
    reverse_.count(pair.reverse, own.linked.reverse, own.counts.reverse);
  }

  /// Directions that agree have the same counts of word pairs, so only the forward ones are summed.
  static void add_pending(bool agree, const Counting& own, PairCounts& pair_counts) {
    const auto add = [is_alone = own.is_alone](FixedCount& count, float posterior) {
      if (is_alone) {
        count += to_fixed(posterior);
      } else {
        std::atomic_ref(count).fetch_add(to_fixed(posterior), std::memory_order_relaxed);
      }
    };
    for (std::size_t n = 0; n < own.pending_numbers.size(); ++n) {
      BothWays<FixedCount>& counts = pair_counts[own.pending_numbers[n]];
      add(counts.forward, own.pending_counts[n].forward);
      if (!agree) add(counts.reverse, own.pending_counts[n].reverse);
    }
  }

  void maximize_pairs(PairCounts& counts, bool agree) {
    std::vector<FixedCount> source_totals(reverse_.generated_words());
    std::vector<FixedCount> target_totals(forward_.generated_words());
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

  const RaggedArray<WordId>& source_;
  const RaggedArray<WordId>& target_;
  OneWayModel forward_;
  OneWayModel reverse_;
  WordPairs pairs_;
  PagedVector<BothWays<ShortFloat>> probabilities_;
};

}  // namespace graft::detail

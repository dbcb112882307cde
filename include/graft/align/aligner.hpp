// Unsupervised word alignment: Model 1 and then an HMM, in both directions at once. The HMM's first rounds
// count a link by the product of its two posteriors, so the directions learn to agree (Liang, Taskar and
// Klein 2006). The links are the same at any thread count.
//
//   const std::vector<Links> links = symmetrize(align_words(bitext));
#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>
#include <string>
#include <vector>

#include "graft/align/bitext.hpp"
#include "graft/align/one_way_model.hpp"
#include "graft/align/symmetrize.hpp"
#include "graft/align/word_pairs.hpp"
#include "graft/core/reporter.hpp"

namespace graft {

struct AlignerOptions {
  Model1Options model1{};
  std::size_t hmm_iterations = 2;
  /// Agreement favours one-to-one links. Training apart at the end lets a word reach all that it generates.
  std::size_t separate_iterations = 3;
  double null_probability = 0.1;
  double jump_prior = 100;
  double threshold = 0.3;
  std::size_t max_length = 1000;

  void describe(SettingList& list) {
    model1.describe(list);
    list.number("hmm-iterations", hmm_iterations, 0, 100, "rounds of EM in which the two HMMs agree");
    list.number("separate-iterations", separate_iterations, 0, 100,
                "last rounds, in which the directions need not agree");
    list.number("null-probability", null_probability, 0.0001, 0.9, "chance that a word has no counterpart");
    list.number("jump-prior", jump_prior, 1, 1e12, "uses of a word at which its own jumps count for half");
    list.number("link-threshold", threshold, 0, 1, "least posterior probability of a one-way link");
    list.number("max-align-length", max_length, 1, 10000, "a pair with a longer side gets no links");
  }
};

namespace detail {

class JointAligner {
 public:
  JointAligner(const Bitext& bitext, const AlignerOptions& options, std::size_t threads,
               const Reporter& reporter)
      : bitext_(bitext),
        options_(options),
        threads_(threads),
        forward_(bitext.source, bitext.target),
        reverse_(bitext.target, bitext.source),
        words_(bitext) {
    require_parallel(bitext.source.size(), bitext.target.size());
    select_pairs(reporter);
    for (const std::size_t pair : usable_) words_.add(pair);
    probabilities_.resize(words_.size(), {1, 1});
    counts_.resize(words_.size());
  }

  void iterate(bool hmm, bool agree) {
    Worker sum = worker();
    std::mutex sum_mutex;
    for_each_pair(
        hmm, [&](std::size_t pair, Worker& worker) { count(pair, agree, worker); },
        [&](const Worker& worker) {
          const std::scoped_lock lock(sum_mutex);
          OneWayModel::merge(worker.forward, sum.forward);
          OneWayModel::merge(worker.reverse, sum.reverse);
        });
    forward_.maximize(sum.forward, options_.jump_prior);
    reverse_.maximize(sum.reverse, options_.jump_prior);
    maximize_words(agree);
  }

  OneWayLinks decode(bool hmm) const {
    OneWayLinks links{std::vector<Links>(bitext_.size()), std::vector<Links>(bitext_.size())};
    const auto read = [&](std::size_t pair, const Worker& worker) {
      links.forward[pair] = likeliest_links(worker.forward.table, Direction::source_to_target);
      links.reverse[pair] = likeliest_links(worker.reverse.table, Direction::target_to_source);
    };
    for_each_pair(hmm, read, [](const Worker&) {});
    return links;
  }

 private:
  template <class T>
  struct alignas(2 * sizeof(T)) BothWays {
    T forward;
    T reverse;
  };
  struct Worker {
    OneWayModel::Worker forward;
    OneWayModel::Worker reverse;
    std::span<const std::uint32_t> ids;
    std::vector<std::uint32_t> scratch;
  };

  Worker worker() const { return {forward_.worker(), reverse_.worker(), {}, {}}; }

  void select_pairs(const Reporter& reporter) {
    std::vector<std::size_t> empty;
    std::vector<std::size_t> too_long;
    const std::size_t limit = std::min<std::size_t>(options_.max_length, UINT16_MAX);
    for (std::size_t pair = 0; pair < bitext_.size(); ++pair) {
      const auto [least, most] = std::minmax({bitext_.source[pair].size(), bitext_.target[pair].size()});
      (least == 0 ? empty : most > limit ? too_long : usable_).push_back(pair);
    }
    const auto warn = [&](const std::vector<std::size_t>& pairs, const std::string& cause) {
      if (pairs.empty()) return;
      reporter.warn("no links for sentence pairs with " + cause + ": " + std::to_string(pairs.size()) +
                    " of " + std::to_string(bitext_.size()) + ", first pair " +
                    std::to_string(pairs.front() + 1));
    };
    warn(empty, "an empty side");
    warn(too_long, "more than " + std::to_string(limit) + " words on a side");
  }

  template <class Visit, class Finish>
  void for_each_pair(bool hmm, const Visit& visit, const Finish& finish) const {
    constexpr std::size_t batch = 64;
    std::atomic<std::size_t> next = 0;
    parallel_for(std::min(thread_count(threads_), usable_.size() / batch + 1), threads_, [&](std::size_t) {
      Worker own = worker();
      for (std::size_t first = 0; (first = next.fetch_add(batch)) < usable_.size();) {
        for (std::size_t i = first; i < std::min(first + batch, usable_.size()); ++i) {
          infer(usable_[i], hmm, own);
          visit(usable_[i], own);
        }
      }
      finish(own);
    });
  }

  template <class Visit>
  static void for_each_cell(Worker& worker, const Visit& visit) {
    auto id = worker.ids.begin();
    for (Eigen::Index j = 0; j < worker.forward.table.cols(); ++j) {
      for (Eigen::Index i = 0; i < worker.reverse.table.cols(); ++i) {
        visit(*id++, worker.forward.table(i + 1, j), worker.reverse.table(j + 1, i));
      }
    }
  }

  void infer(std::size_t pair, bool hmm, Worker& worker) const {
    forward_.open(pair, worker.forward);
    reverse_.open(pair, worker.reverse);
    worker.ids = words_.ids(pair, worker.scratch);
    for_each_cell(worker, [&](std::uint32_t id, double& forward, double& reverse) {
      forward = probabilities_[id].forward;
      reverse = probabilities_[id].reverse;
    });
    if (hmm) {
      forward_.infer_hmm(pair, options_.null_probability, worker.forward);
      reverse_.infer_hmm(pair, options_.null_probability, worker.reverse);
    } else {
      OneWayModel::infer_model1(worker.forward);
      OneWayModel::infer_model1(worker.reverse);
    }
  }

  void count(std::size_t pair, bool agree, Worker& worker) {
    const auto add = [](FixedCount& count, double posterior) {
      const FixedCount amount = to_fixed(posterior);
      if (amount > 0) std::atomic_ref(count).fetch_add(amount, std::memory_order_relaxed);
    };
    for_each_cell(worker, [&](std::uint32_t id, double& forward, double& reverse) {
      if (agree) forward = reverse = forward * reverse;
      add(counts_[id].forward, forward);
      if (!agree) add(counts_[id].reverse, reverse);
    });
    forward_.count_null(pair, worker.forward);
    reverse_.count_null(pair, worker.reverse);
  }

  /// Directions that agree have the same counts, which were summed only once.
  void maximize_words(bool agree) {
    std::vector<double> source_totals(forward_.given_words());
    std::vector<double> target_totals(reverse_.given_words());
    for (std::size_t id = 0; id < counts_.size(); ++id) {
      if (agree) counts_[id].reverse = counts_[id].forward;
      source_totals[words_[id].source] += from_fixed(counts_[id].forward);
      target_totals[words_[id].target] += from_fixed(counts_[id].reverse);
    }
    for (std::size_t id = 0; id < counts_.size(); ++id) {
      probabilities_[id] = {OneWayModel::probability(counts_[id].forward, source_totals[words_[id].source]),
                            OneWayModel::probability(counts_[id].reverse, target_totals[words_[id].target])};
      counts_[id] = {};
    }
  }

  Links likeliest_links(const Eigen::ArrayXXd& posteriors, Direction direction) const {
    Links links;
    for (Eigen::Index generated = 0; generated < posteriors.cols(); ++generated) {
      Eigen::Index given = 0;
      if (posteriors.col(generated).tail(posteriors.rows() - 1).maxCoeff(&given) < options_.threshold)
        continue;
      Link link{static_cast<std::uint16_t>(given), static_cast<std::uint16_t>(generated)};
      if (direction == Direction::target_to_source) std::swap(link.source, link.target);
      links.push_back(link);
    }
    std::ranges::sort(links);
    return links;
  }

  const Bitext& bitext_;
  const AlignerOptions& options_;
  std::size_t threads_;
  OneWayModel forward_;
  OneWayModel reverse_;
  WordPairs words_;
  std::vector<std::size_t> usable_;
  std::vector<BothWays<float>> probabilities_;
  std::vector<BothWays<FixedCount>> counts_;
};

}  // namespace detail

/// Each word gets its likeliest link, if that reaches the threshold. A pair with an empty or overlong side
/// gets none, and is counted in a warning.
inline OneWayLinks align_words(const Bitext& bitext, const AlignerOptions& options = {},
                               std::size_t threads = 0, const Reporter& reporter = {}) {
  detail::JointAligner aligner(bitext, options, threads, reporter);
  const std::size_t joint = options.model1.iterations + options.hmm_iterations;
  const std::size_t iterations = joint + options.separate_iterations;
  const bool hmm = options.hmm_iterations > 0;
  for (std::size_t iteration = 0; iteration < iterations; ++iteration) {
    reporter.progress("aligning words", iteration, iterations);
    // Model 1 is too unsure to agree: the product of its posteriors wipes out all but a word's first sense.
    const bool past_model1 = iteration >= options.model1.iterations;
    aligner.iterate(hmm && past_model1, past_model1 && iteration < joint);
  }
  reporter.progress("aligning words", iterations, iterations);
  return aligner.decode(hmm);
}

}  // namespace graft

// Unsupervised word alignment: Model 1 and then an HMM, in both directions at once. The HMM's first rounds
// count a link by the product of its two posteriors, so the directions learn to agree (Liang, Taskar and
// Klein 2006). The HMM considers only the pairs of words that Model 1 finds likely in one direction or the
// other. The links are the same with any number of threads and ranks.
//
//   const std::vector<Links> links = symmetrize(align_words(bitext));
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "graft/align/bitext.hpp"
#include "graft/align/detail/joint_model.hpp"
#include "graft/align/symmetrize.hpp"
#include "graft/cluster/stream.hpp"
#include "graft/core/packed.hpp"
#include "graft/core/reporter.hpp"

namespace graft {

/// How the two one-way models are trained.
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
    if (hmm_iterations == 0) list.no_effect({"null-probability", "jump-prior"}, "with --hmm-iterations 0");
  }
};

/// OneWayLinks in a form that obeys a MemoryLimit.
struct PackedOneWayLinks {
  Packed<Links> forward;
  Packed<Links> reverse;
};

namespace detail {

/// Returns the numbers of the sentence pairs that can be aligned, and warns of the others.
inline PagedVector<std::size_t> alignable_pairs(const Bitext& bitext, std::size_t max_length,
                                                const Reporter& reporter) {
  require_parallel(bitext.source.size(), bitext.target.size());
  PagedVector<std::size_t> usable;
  PagedVector<std::size_t> empty;
  PagedVector<std::size_t> too_long;
  const std::size_t limit = std::min<std::size_t>(max_length, UINT16_MAX);
  for (std::size_t pair = 0; pair < bitext.size(); ++pair) {
    const auto [least, most] = std::minmax({bitext.source[pair].size(), bitext.target[pair].size()});
    (least == 0 ? empty : most > limit ? too_long : usable).push_back(pair);
  }
  const auto warn = [&](const PagedVector<std::size_t>& pairs, const std::string& cause) {
    if (pairs.empty()) return;
    reporter.warn("no links for sentence pairs with " + cause + ": " + std::to_string(pairs.size()) + " of " +
                  std::to_string(bitext.size()) + ", first pair " + std::to_string(pairs.front() + 1));
  };
  warn(empty, "an empty side");
  warn(too_long, "more than " + std::to_string(limit) + " words on a side");
  return usable;
}

inline JointModel train_joint_model(const RankedText& source, const RankedText& target,
                                    const AlignerOptions& options, const Workers& workers,
                                    const Reporter& reporter) {
  const std::size_t rounds = options.model1.iterations + options.hmm_iterations + options.separate_iterations;
  const std::size_t model1_rounds = options.hmm_iterations > 0 ? options.model1.iterations : rounds;
  const auto report = [&](std::size_t done) { reporter.progress("aligning words", done, rounds); };
  report(0);
  // Model 1 is too unsure to agree: the product of its posteriors wipes out all but a word's first sense.
  JointModel model = [&] {
    Model1 forward(source.sentences, target.sentences);
    Model1 reverse(target.sentences, source.sentences);
    for (std::size_t round = 0; round < model1_rounds; report(++round)) {
      forward.iterate(workers.threads);
      reverse.iterate(workers.threads);
    }
    return JointModel(source, target, forward, reverse);
  }();
  for (std::size_t round = model1_rounds; round < rounds; report(++round)) {
    const bool agree = round < model1_rounds + options.hmm_iterations;
    model.iterate(agree, options.null_probability, options.jump_prior, workers);
  }
  return model;
}

inline Links likeliest_links(const OneWayModel::Inference& pair, double threshold, Direction direction) {
  Links links;
  for (std::ptrdiff_t generated = 0; generated < std::ssize(pair.generated); ++generated) {
    const std::span posteriors(pair.table[generated] + 1, pair.given.size());
    const auto best = std::ranges::max_element(posteriors);
    if (*best < threshold) continue;
    Link link{static_cast<std::uint16_t>(best - posteriors.begin()), static_cast<std::uint16_t>(generated)};
    if (direction == Direction::target_to_source) std::swap(link.source, link.target);
    links.push_back(link);
  }
  std::ranges::sort(links);
  return links;
}

}  // namespace detail

/// Each word gets its likeliest link, if that reaches the threshold. A pair with an empty or overlong side
/// gets none, and is counted in a warning.
inline PackedOneWayLinks align_words_packed(const Bitext& bitext, const AlignerOptions& options = {},
                                            const Workers& workers = {}, const Reporter& reporter = {}) {
  const auto usable = detail::alignable_pairs(bitext, options.max_length, workers.once(reporter));
  const detail::RankedText source(bitext.source, usable);
  const detail::RankedText target(bitext.target, usable);
  const detail::JointModel model = detail::train_joint_model(source, target, options, workers, reporter);

  constexpr std::size_t batch = 256;
  std::size_t next = 0;
  const auto read = [&] {
    return next < bitext.size() ? std::optional(std::exchange(next, next + batch)) : std::nullopt;
  };
  // The result has each pair's forward links, and then its reverse ones.
  const auto work = [&](std::size_t first) {
    detail::JointModel::Inference inference;
    std::vector<Links> found(2 * std::min(batch, bitext.size() - first));
    for (auto pair = std::ranges::lower_bound(usable, first); pair != usable.end() && *pair < first + batch;
         ++pair) {
      if (options.hmm_iterations > 0) {
        model.infer_hmm(pair - usable.begin(), options.null_probability, inference);
      } else {
        model.infer_model1(pair - usable.begin(), inference);
      }
      found[2 * (*pair - first)] =
          detail::likeliest_links(inference.forward, options.threshold, Direction::source_to_target);
      found[2 * (*pair - first) + 1] =
          detail::likeliest_links(inference.reverse, options.threshold, Direction::target_to_source);
    }
    return found;
  };
  PackedOneWayLinks links;
  cluster_stream(workers, read, work, [&](const std::vector<Links>& found) {
    for (std::size_t i = 0; i < found.size(); ++i)
      (i % 2 == 0 ? links.forward : links.reverse).push_back(found[i]);
  });
  return links;
}

/// The same, as vectors.
inline OneWayLinks align_words(const Bitext& bitext, const AlignerOptions& options = {},
                               const Workers& workers = {}, const Reporter& reporter = {}) {
  const PackedOneWayLinks packed = align_words_packed(bitext, options, workers, reporter);
  OneWayLinks links;
  for (std::size_t pair = 0; pair < packed.forward.size(); ++pair) {
    links.forward.push_back(packed.forward[pair]);
    links.reverse.push_back(packed.reverse[pair]);
  }
  return links;
}

}  // namespace graft

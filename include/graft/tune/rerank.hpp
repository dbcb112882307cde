// Chooses among translations that are already listed, by weights that are tuned on such lists.
//
//   const NamedWeights weights = tune_reranking(dev_lists, references);
//   const std::vector<Translation> best = rerank(test_lists, weights);
//
// Lists that do not fit each other, the weights or the references throw DataError, which names them.
#pragma once

#include <Eigen/Cholesky>
#include <algorithm>
#include <iterator>
#include <span>
#include <string>
#include <vector>

#include "graft/io/nbest_reader.hpp"
#include "graft/tune/rounds.hpp"

namespace graft {

namespace detail {

inline void require_sentences(const NbestLists& lists, std::size_t count, const std::string& other) {
  if (lists.sentences.size() == count) return;
  throw DataError(lists.name, 0,
                  "it has " + std::to_string(lists.sentences.size()) + " sentences, but " + other + " has " +
                      std::to_string(count));
}

inline double weighted(const Translation& translation, const Eigen::VectorXd& dense,
                       const NamedWeights& named) {
  double score = dense.dot(translation.features);
  for (const auto& [name, value] : translation.sparse) {
    if (const auto found = named.find(name); found != named.end()) score += found->second * value;
  }
  return score;
}

inline Eigen::VectorXd dense_weights(const NbestLists& lists, const NamedWeights& weights) {
  const bool has_sparse = std::ranges::any_of(lists.sentences, [](const auto& list) {
    return std::ranges::any_of(list, [](const Translation& one) { return !one.sparse.empty(); });
  });
  for (const auto& [name, weight] : weights) {
    if (weight != 0 && std::ranges::count(lists.feature_names, name) == 0 &&
        !(has_sparse && name.find('_') != std::string::npos))
      throw DataError(lists.name, 0, "it has no value '" + name + "', but the weights have one for that");
  }
  Eigen::VectorXd dense(lists.feature_names.size());
  std::ranges::transform(lists.feature_names, dense.begin(), [&](const std::string& name) {
    if (const auto found = weights.find(name); found != weights.end()) return found->second;
    throw DataError(lists.name, 0, "the weights have none for its value '" + name + "'; tune on such lists");
  });
  return dense;
}

/// The weights that best give the lists' own totals, by least squares. An added value gets about 0.
inline Eigen::VectorXd weights_behind_totals(const NbestLists& lists) {
  const auto size = std::ssize(lists.feature_names);
  Eigen::MatrixXd products = Eigen::MatrixXd::Zero(size, size);
  Eigen::VectorXd sums = Eigen::VectorXd::Zero(size);
  for (const auto& list : lists.sentences) {
    for (const Translation& translation : list) {
      const Eigen::VectorXd difference = translation.features - list.front().features;
      for (Eigen::Index i = 0; i < size; ++i) products.col(i) += difference[i] * difference;
      sums += (translation.score - list.front().score) * difference;
    }
  }
  products.diagonal().array() += 1e-6 * products.diagonal().array() + 1e-9;
  const Eigen::VectorXd weights = products.ldlt().solve(sums);
  return weights.isZero() ? Eigen::VectorXd::Ones(size) : weights;
}

}  // namespace detail

/// Each sentence's translations from all the lists, which must have the same dense values.
[[nodiscard]] inline NbestLists merge_lists(std::vector<NbestLists> all) {
  if (all.empty()) throw UsageError("there must be lists to merge");
  NbestLists merged = std::move(all.front());
  for (NbestLists& lists : std::span(all).subspan(1)) {
    detail::require_sentences(lists, merged.sentences.size(), merged.name);
    if (!std::ranges::is_permutation(lists.feature_names, merged.feature_names)) {
      throw DataError(lists.name, 0,
                      "it has other features than " + merged.name + "; only consensus combines such lists");
    }
    std::vector<Eigen::Index> order;
    order.reserve(merged.feature_names.size());
    for (const std::string& name : merged.feature_names)
      order.push_back(std::ranges::find(lists.feature_names, name) - lists.feature_names.begin());
    for (std::size_t i = 0; i < merged.sentences.size(); ++i) {
      for (Translation& translation : lists.sentences[i]) {
        translation.features = translation.features(order).eval();
        merged.sentences[i].push_back(std::move(translation));
      }
    }
  }
  return merged;
}

/// Each sentence's best translation by its own score; the first among equals, and an empty one for no list.
[[nodiscard]] inline std::vector<Translation> rerank(const NbestLists& lists) {
  std::vector<Translation> best;
  best.reserve(lists.sentences.size());
  for (const auto& list : lists.sentences)
    best.push_back(list.empty() ? Translation() : *std::ranges::max_element(list, {}, &Translation::score));
  return best;
}

/// The same by these weights, which must name just the lists' dense values, and any sparse ones.
[[nodiscard]] inline std::vector<Translation> rerank(NbestLists lists, const NamedWeights& weights) {
  const Eigen::VectorXd dense = detail::dense_weights(lists, weights);
  for (auto& list : lists.sentences) {
    for (Translation& translation : list) translation.score = detail::weighted(translation, dense, weights);
  }
  return rerank(lists);
}

/// Starts from the weights that gave the lists' totals. `options.nbest` is not used: every line takes part.
[[nodiscard]] inline NamedWeights tune_reranking(const NbestLists& lists, const References& references,
                                                 TuneOptions options = {}, std::size_t threads = 0,
                                                 const Reporter& reporter = {}) {
  detail::require_sentences(lists, references.size(), "the reference");
  if (lists.feature_names.empty()) throw DataError(lists.name, 0, "it has no dense values to weight");
  Eigen::VectorXd dense;
  NamedWeights named;
  const auto best_first = [&](std::size_t sentence, std::size_t /*count*/) {
    std::vector<Translation> list = lists.sentences[sentence];
    for (Translation& translation : list) translation.score = detail::weighted(translation, dense, named);
    if (!list.empty()) std::swap(list.front(), *std::ranges::max_element(list, {}, &Translation::score));
    return list;
  };
  tune_weights({[&](const Eigen::VectorXd& weights) { dense = weights; }, best_first, [&] { return named; },
                [&](const NamedWeights& weights) { named = weights; }},
               detail::weights_behind_totals(lists), references, options, threads, reporter);
  for (Eigen::Index i = 0; i < dense.size(); ++i) named[lists.feature_names[i]] = dense[i];
  return named;
}

}  // namespace graft

// Expected feature values over the derivations of any Hypergraph, by the inside-outside algorithm. This
// header also gives all of graph/semiring_sums.hpp, which has that algorithm and needs no Eigen. The
// functions throw as those of that header do.
#pragma once

#include <Eigen/Core>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>

#include "graft/graph/semiring_sums.hpp"

namespace graft {

/// Returns the expectation of `width` values that add up over the edges of a derivation.
/// `add_values(edge, values)` must add those of one edge.
template <Hypergraph G, std::invocable<std::uint32_t, std::span<double>> AddValues>
Eigen::VectorXd expected_values(const G& graph, std::uint32_t goal, std::size_t width,
                                const AddValues& add_values, double scale = 1) {
  Eigen::VectorXd expected = Eigen::VectorXd::Zero(static_cast<Eigen::Index>(width));
  Eigen::VectorXd values = expected;
  for (const EdgePosterior& use : edge_posteriors(graph, goal, scale)) {
    if (use.posterior == 0) continue;
    values.setZero();
    add_values(use.edge, std::span(values.data(), width));
    expected += use.posterior * values;
  }
  return expected;
}

/// A search that has been run, such as a BeamSearch.
template <class S>
concept FinishedSearch = requires(S& search, std::uint32_t arc, std::span<double> values) {
  search.graph().goal();
  search.features().names().size();
  search.add_values(arc, values);
};

/// Returns the expected feature values over the derivations that the search kept, in the order of their
/// names.
template <FinishedSearch Search>
Eigen::VectorXd expected_features(Search& search, double scale = 1) {
  return expected_values(
      search.graph(), search.graph().goal(), search.features().names().size(),
      [&](std::uint32_t arc, std::span<double> values) { search.add_values(arc, values); }, scale);
}

}  // namespace graft

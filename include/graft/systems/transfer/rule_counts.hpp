// Every rule occurrence of a corpus, as numbers, and the totals that probabilities are taken over.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "graft/align/side_total.hpp"
#include "graft/systems/transfer/extraction.hpp"

namespace graft::transfer::detail {

struct Occurrence {
  std::uint32_t source;
  std::uint32_t target;
  std::uint32_t labels;
  std::uint32_t links;
  bool aligned_nodes;
  bool composed;
  auto operator<=>(const Occurrence&) const = default;
};

/// Calls `visit` for each run of occurrences that agree in `field`.
template <std::invocable<std::span<const Occurrence>> Visit>
void for_each_run(std::span<const Occurrence> all, std::uint32_t Occurrence::* field, const Visit& visit) {
  for (std::size_t first = 0, last = 0; first < all.size(); first = last) {
    while (last < all.size() && all[last].*field == all[first].*field) ++last;
    visit(all.subspan(first, last - first));
  }
}

using graft::detail::SideTotal;

struct RuleCounts {
  /// A labelling's two halves, each as a number.
  struct Halves {
    std::uint32_t source;
    std::uint32_t target;
  };

  Interner<Symbol> sources;
  Interner<Symbol> targets;
  Interner<LabelPair> labels;
  Interner<Link> links;
  std::vector<Halves> halves;
  std::vector<Occurrence> occurrences;
  /// Phrase pairs, by label.
  std::vector<std::uint32_t> source_heads = std::vector<std::uint32_t>(max_labels);
  std::vector<std::uint32_t> target_heads = std::vector<std::uint32_t>(max_labels);

  void add_phrase(LabelPair head) {
    ++source_heads[head.source];
    ++target_heads[head.target];
  }

  void add(const ExtractedRule& rule) {
    occurrences.push_back({sources.add(rule.source), targets.add(rule.target), labels.add(rule.labels),
                           links.add(rule.links), rule.aligned_nodes, rule.composed});
    if (halves.size() < labels.size()) {
      halves.push_back({half(rule.labels, &LabelPair::source), half(rule.labels, &LabelPair::target)});
    }
  }

 private:
  std::uint32_t half(std::span<const LabelPair> both, std::uint16_t LabelPair::* side) {
    std::vector<std::uint16_t> one;
    for (const LabelPair& pair : both) one.push_back(pair.*side);
    return one_sided_.add(one);
  }

  Interner<std::uint16_t> one_sided_;
};

}  // namespace graft::transfer::detail

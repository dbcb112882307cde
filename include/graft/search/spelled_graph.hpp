// The search graph as a SpellingHypergraph. It copies the target side of each arc that k-best visits, so that
// a user's rule may give its own as any range.
#pragma once

#include <array>
#include <concepts>
#include <cstdint>
#include <ranges>
#include <span>
#include <vector>

#include "graft/core/arena.hpp"
#include "graft/core/id_map.hpp"
#include "graft/search/search_graph.hpp"

namespace graft::detail {

template <Rule R>
class SpelledGraph {
 public:
  SpelledGraph() = default;
  SpelledGraph(const SearchGraph& graph, const Forest<R>& forest) : graph_(&graph), forest_(&forest) {}

  std::size_t node_count() const { return graph_->node_count(); }
  auto incoming(HypothesisId id) const { return graph_->incoming(id); }
  auto tails(ArcId id) const { return graph_->tails(id); }
  double weight(ArcId id) const { return graph_->weight(id); }
  double best_score(HypothesisId id) const { return graph_->best_score(id); }

  /// 0 for the arcs into the goal, which have no rule.
  std::uint32_t target_number(ArcId id) const { return graph_->arc(id).rule + 1; }

  std::span<const Symbol> target(ArcId id) const {
    static constexpr std::array whole{Symbol::variable(0)};
    const std::uint32_t rule = graph_->arc(id).rule;
    if (rule == no_id) return whole;
    using Target = decltype(forest_->rule(rule).target());
    if constexpr (std::ranges::borrowed_range<Target> &&
                  std::convertible_to<Target, std::span<const Symbol>>) {
      return forest_->rule(rule).target();
    } else {
      auto [copy, fresh] = copies_.insert(rule, {});
      if (fresh) {
        std::vector<Symbol> symbols;
        for (const Symbol symbol : forest_->rule(rule).target()) symbols.push_back(symbol);
        copy = arena_.copy(symbols);
      }
      return copy;
    }
  }

 private:
  const SearchGraph* graph_ = nullptr;
  const Forest<R>* forest_ = nullptr;
  mutable IdMap<std::span<const Symbol>> copies_;
  mutable Arena arena_;
};

}  // namespace graft::detail

// The longer functions of search/detail/intersection.hpp.
#pragma once

#include "graft/search/detail/intersection.hpp"

namespace graft::detail {

GRAFT_DEFINITION Intersection::Intersection(const ForestShape& forest, const WordAutomaton& automaton,
                                            const RuleGroups& groups)
    : forest_(forest),
      automaton_(automaton),
      groups_(groups),
      order_(forest.node_count()),
      edges_(forest.node_count()),
      relations_(forest.node_count()) {
  for (std::uint32_t state = 0; state < automaton.state_count; ++state)
    identity_.push_back({state, state, 0});
  for (EdgeId edge = 0; edge < forest.edge_count(); ++edge) edges_[forest.edge(edge).head].push_back(edge);
  std::iota(order_.begin(), order_.end(), 0);
  std::ranges::sort(order_, {}, [&](NodeId node) { return std::pair(forest.stage(node), node); });
  for (const NodeId node : order_) relate(node);
}

GRAFT_DEFINITION void Intersection::find_ways() {
  for (const std::size_t most : {4096, 8, 1}) {
    most_ways_ = most;
    if (descend()) return;
  }
  throw_too_much();
}

GRAFT_DEFINITION bool Intersection::relate_rests(std::span<const Symbol> outline, EdgeId edge) {
  if (std::ranges::any_of(outline, [&](Symbol symbol) { return relation_of(symbol, edge).empty(); }))
    return false;
  if (rests_.size() <= outline.size()) rests_.resize(outline.size() + 1);
  rests_[outline.size()] = identity_;
  for (std::size_t i = outline.size(); i-- > 0;) {
    const StateRelation& own = relation_of(outline[i], edge);
    if (i + 1 == outline.size()) {
      rests_[i] = own;
    } else {
      compose(own, rests_[i + 1], rests_[i]);
    }
    spend(own.size() + rests_[i].size());
    if (rests_[i].empty()) return false;
  }
  return true;
}

GRAFT_DEFINITION void Intersection::relate(NodeId node) {
  StateRelation& relation = relations_[node];
  std::size_t tidy_size = 0;
  for (const EdgeId edge : edges_[node]) {
    for (const std::uint32_t group : groups_.of(forest_.edge(edge).bundle)) {
      if (!relate_rests(groups_.outline(group), edge)) continue;
      relation.insert(relation.end(), rests_[0].begin(), rests_[0].end());
      if (relation.size() < 2 * tidy_size + 64) continue;
      normalise(relation);
      tidy_size = relation.size();
    }
  }
  normalise(relation);
}

GRAFT_DEFINITION std::vector<std::uint32_t> Intersection::final_states() const {
  std::vector<std::uint32_t> states;
  if (order_.empty()) return states;
  for (const StatePath& path : paths_from(relations_[forest_.root()], 0)) {
    const bool is_final = automaton_.final_state == no_id || path.to == automaton_.final_state;
    if (is_final && path.phrases == automaton_.required) states.push_back(path.to);
  }
  return states;
}

GRAFT_DEFINITION bool Intersection::descend() {
  task_ids_ = {};
  tasks_.clear();
  task_order_.clear();
  ways_.clear();
  tails_.clear();
  tasks_of_.assign(forest_.node_count(), {});
  for (const std::uint32_t state : final_states()) task_id(forest_.root(), {0, state, automaton_.required});
  for (auto node = order_.rbegin(); node != order_.rend(); ++node) {
    const std::vector<std::uint32_t>& own = tasks_of_[*node];
    task_order_.insert(task_order_.end(), own.begin(), own.end());
    for (const EdgeId edge : own.empty() ? std::span<const EdgeId>() : edges_[*node]) {
      for (const std::uint32_t group : groups_.of(forest_.edge(edge).bundle)) {
        if (!relate_rests(groups_.outline(group), edge)) continue;
        for (const std::uint32_t head : own) add_ways({head, edge, group, 0});
        if (ways_.size() > most_ways_in_all) return false;
      }
    }
  }
  return true;
}

GRAFT_DEFINITION std::uint32_t Intersection::task_id(NodeId node, const StatePath& path) {
  const std::uint32_t id =
      task_ids_.add(std::array{std::uint64_t{node}, pack_pair(path.from, path.to), path.phrases});
  if (id == tasks_.size()) {
    tasks_.push_back({node, path});
    tasks_of_[node].push_back(id);
  }
  return id;
}

GRAFT_DEFINITION void Intersection::add_ways(const Way& way) {
  const StatePath whole = tasks_[way.head].path;
  spend(1);
  if (!can_give(paths_between(rests_[0], whole.from, whole.to), whole.phrases)) return;
  shares_.resize(forest_.edge(way.edge).arity);
  ways_left_ = most_ways_;
  share_out(way, 0, whole);
}

GRAFT_DEFINITION void Intersection::share_out(const Way& way, std::size_t index, const StatePath& rest) {
  const std::span<const Symbol> outline = groups_.outline(way.group);
  if (index == outline.size()) {
    ways_.push_back({way.head, way.edge, way.group, tails_.size()});
    for (std::size_t i = 0; i < shares_.size(); ++i)
      tails_.push_back(task_id(forest_.tails(way.edge)[i], shares_[i]));
    --ways_left_;
    return;
  }
  const Symbol symbol = outline[index];
  const StateRelation& relation = relation_of(symbol, way.edge);
  for (auto paths = paths_from(relation, rest.from); !paths.empty() && ways_left_ > 0;) {
    const std::uint32_t middle = paths.front().to;
    const auto own = paths_between(relation, rest.from, middle);
    const auto later = paths_between(rests_[index + 1], middle, rest.to);
    paths = paths.subspan(own.size());
    if (later.empty()) continue;
    const std::uint64_t able = rest.phrases & any_phrases(own);
    const std::uint64_t optional = symbol.is_word() ? 0 : able & any_phrases(later);
    for (std::uint64_t left = 0; ways_left_ > 0; left = (left - optional) & optional) {
      const std::uint64_t share = able & ~left;
      spend(own.size() + later.size());
      if (can_give(own, share) && can_give(later, rest.phrases & ~share)) {
        if (symbol.is_variable()) shares_[symbol.id()] = {rest.from, middle, share};
        share_out(way, index + 1, {middle, rest.to, rest.phrases & ~share});
      }
      if (left == optional) break;
    }
  }
}

GRAFT_DEFINITION std::uint64_t Intersection::any_phrases(std::span<const StatePath> paths) {
  std::uint64_t phrases = 0;
  for (const StatePath& path : paths) phrases |= path.phrases;
  return phrases;
}

}  // namespace graft::detail

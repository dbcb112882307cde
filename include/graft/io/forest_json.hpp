// Forests and derivations as JSON; docs/explain.md lists the keys. In a rule's target side a string is a
// word, and a number stands for that tail.
#pragma once

#include <nlohmann/json.hpp>
#include <utility>

#include "graft/search/forest.hpp"
#include "graft/search/translation.hpp"

namespace graft {

namespace detail {

template <Rule R>
nlohmann::json rule_to_json(const Forest<R>& forest, const R& rule) {
  auto target = nlohmann::json::array();
  for (const Symbol symbol : rule.target()) {
    target.push_back(symbol.is_word() ? nlohmann::json(forest.spell(symbol.id()))
                                      : nlohmann::json(symbol.id()));
  }
  auto links = nlohmann::json::array();
  if constexpr (LinkedRule<R>) {
    for (const Link link : rule.links()) links.push_back({link.source, link.target});
  }
  return {{"target", std::move(target)}, {"links", std::move(links)}};
}

inline nlohmann::json id_to_json(std::uint32_t id) {
  return id == no_id ? nlohmann::json() : nlohmann::json(id);
}

}  // namespace detail

/// The whole forest: its nodes, its edges and their rules.
template <Rule R>
nlohmann::json forest_to_json(const Forest<R>& forest) {
  auto stages = nlohmann::json::array();
  for (NodeId node = 0; node < forest.node_count(); ++node) stages.push_back(forest.stage(node));
  auto rules = nlohmann::json::array();
  for (std::uint32_t bundle = 0; bundle < forest.bundle_count(); ++bundle) {
    for (const R& rule : forest.rules(BundleId{bundle})) rules.push_back(detail::rule_to_json(forest, rule));
  }
  auto edges = nlohmann::json::array();
  for (EdgeId edge = 0; edge < forest.edge_count(); ++edge) {
    const auto& bundle = forest.bundle(forest.edge(edge).bundle);
    edges.push_back({{"head", forest.edge(edge).head},
                     {"tails", forest.tails(edge)},
                     {"positions", forest.positions(edge)},
                     {"rules", {bundle.first_rule, bundle.first_rule + bundle.size}}});
  }
  return {{"root", detail::id_to_json(forest.root())},
          {"stages", std::move(stages)},
          {"edges", std::move(edges)},
          {"rules", std::move(rules)}};
}

/// An array of the steps of a translation that came from this forest.
template <Rule R>
nlohmann::json derivation_to_json(const Forest<R>& forest, const Translation& translation) {
  auto steps = nlohmann::json::array();
  for (const Step& step : translation.steps) {
    nlohmann::json entry = detail::rule_to_json(forest, forest.rule(step.rule));
    entry.update({{"edge", step.edge},
                  {"rule", step.rule},
                  {"parent", detail::id_to_json(step.parent)},
                  {"tail", step.tail},
                  {"positions", forest.positions(step.edge)},
                  {"output", {step.first_word, step.end_word}}});
    steps.push_back(std::move(entry));
  }
  return steps;
}

}  // namespace graft

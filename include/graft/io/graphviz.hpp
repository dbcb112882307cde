// Forests and derivations in Graphviz's DOT language. A rule is shown as its target side, with [i] for the
// i-th tail, under the source words that it covers; `source` is the sentence, and may be left out.
#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <string_view>

#include "graft/core/detail/visible_text.hpp"
#include "graft/search/forest.hpp"
#include "graft/search/translation.hpp"

namespace graft {

namespace detail {

/// For use between double quotes. Graphviz reads character entities even there.
inline std::string escape_dot(std::string_view text) {
  std::string escaped;
  for (const char letter : with_visible_controls(text)) {
    if (letter == '"' || letter == '\\') escaped += '\\';
    escaped += letter;
    if (letter == '&') escaped += "amp;";
  }
  return escaped;
}

template <Rule R>
std::string dot_rule(const Forest<R>& forest, const R& rule) {
  std::string text;
  for (const Symbol symbol : rule.target()) {
    if (!text.empty()) text += ' ';
    text +=
        symbol.is_word() ? escape_dot(forest.spell(symbol.id())) : '[' + std::to_string(symbol.id()) + ']';
  }
  return text.empty() ? "∅" : text;
}

inline std::string dot_source(std::span<const std::uint32_t> covered, std::span<const std::string> source) {
  std::vector<std::uint32_t> positions(covered.begin(), covered.end());
  std::ranges::sort(positions);
  std::string text;
  for (const std::uint32_t position : positions) {
    text += position < source.size() ? escape_dot(source[position]) : '#' + std::to_string(position);
    text += ' ';
  }
  return text.empty() ? text : text + "→\\n";
}

inline std::string dot_name(char kind, std::size_t number) { return kind + std::to_string(number); }

inline std::string dot_arrow(const std::string& from, const std::string& to, std::size_t tail) {
  return "  " + from + " -> " + to + " [label=" + std::to_string(tail) + "];\n";
}

}  // namespace detail

/// Circles are nodes and boxes are edges. A box lists the first `rules_shown` rules of its bundle.
template <Rule R>
std::string to_graphviz(const Forest<R>& forest, std::span<const std::string> source = {},
                        std::size_t rules_shown = 3) {
  using detail::dot_name;
  std::string dot = "digraph forest {\n";
  for (NodeId node = 0; node < forest.node_count(); ++node) {
    dot.append("  ").append(dot_name('n', node)).append(" [label=").append(std::to_string(node));
    dot += node == forest.root() ? ", shape=doublecircle];\n" : ", shape=circle];\n";
  }
  for (EdgeId edge = 0; edge < forest.edge_count(); ++edge) {
    const std::string name = dot_name('e', edge);
    const auto rules = forest.rules(forest.edge(edge).bundle);
    dot.append("  ").append(name).append(" [shape=box, label=\"");
    dot += detail::dot_source(forest.positions(edge), source);
    for (const R& rule : rules.first(std::min(rules.size(), rules_shown))) {
      dot.append(detail::dot_rule(forest, rule)).append("\\n");
    }
    if (rules.size() > rules_shown) dot.append(std::to_string(rules.size() - rules_shown)).append(" more");
    dot.append("\"];\n  ")
        .append(dot_name('n', forest.edge(edge).head))
        .append(" -> ")
        .append(name)
        .append(";\n");
    std::size_t index = 0;
    for (const NodeId tail : forest.tails(edge)) dot += detail::dot_arrow(name, dot_name('n', tail), index++);
  }
  return dot + "}\n";
}

/// A box for each step. The translation must come from this forest.
template <Rule R>
std::string to_graphviz(const Forest<R>& forest, const Translation& translation,
                        std::span<const std::string> source = {}) {
  using detail::dot_name;
  std::string dot = "digraph derivation {\n  ordering=out;\n  node [shape=box];\n";
  for (std::size_t index = 0; index < translation.steps.size(); ++index) {
    const Step& step = translation.steps[index];
    dot.append("  ").append(dot_name('s', index)).append(" [label=\"");
    dot += detail::dot_source(forest.positions(step.edge), source);
    dot.append(detail::dot_rule(forest, forest.rule(step.rule))).append("\"];\n");
    if (step.parent != no_id)
      dot += detail::dot_arrow(dot_name('s', step.parent), dot_name('s', index), step.tail);
  }
  return dot + "}\n";
}

}  // namespace graft

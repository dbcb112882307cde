// The picture on an explanation page: the source tree over its words, and their links to the output, as SVG.
// What one rule covers is one group, in that rule's colour.
#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "graft/explain/detail/html.hpp"
#include "graft/explain/detail/outline.hpp"
#include "graft/io/sentence_reader.hpp"

namespace graft::detail {

inline constexpr std::uint32_t colour_count = 10;

inline std::string colour_class(std::uint32_t colour) {
  return colour == no_id ? "grey" : 'c' + std::to_string(colour % colour_count);
}

/// In a monospace font, where East Asian characters and emoji take two cells.
inline int text_cells(std::string_view text) {
  int cells = 0;
  for (const unsigned char byte : text) cells += byte >= 0xE3 ? 2 : (byte & 0xC0U) == 0x80 ? 0 : 1;
  return cells;
}

class Figure {
 public:
  Figure(const Sentence& sentence, std::span<const std::string> source, const Translation& translation,
         const Outline& outline)
      : source_(source), translation_(translation), outline_(outline) {
    for (const std::string& word : source) widths_.push_back(word_width(word));
    if (const auto* dependencies = std::get_if<DependencyTree>(&sentence)) read(*dependencies);
    if (const auto* phrases = std::get_if<PhraseTree>(&sentence)) read(*phrases);
    place();
    for (const Node& node : nodes_) draw(node);
    draw_words();
  }

  Html svg() const {
    Html html;
    html.add(R"(<svg role="img" aria-label="The source and its links to the output" width="$" height="$">)",
             width_, target_y() + 22);
    html.add("$", lines_);
    for (const auto& [rule, group] : groups_) {
      html.add(R"(<g class="rule $">)", colour_class(outline_.colour(rule)));
      if (rule != no_id) html.add("<title>rule $</title>", rule + 1);
      html.add("$</g>", group);
    }
    return html.add("</svg>");
  }

 private:
  static constexpr int gap = 8;
  static constexpr int link_height = 84;

  struct Node {
    std::string_view label;
    std::string_view relation;
    std::uint32_t parent;
    std::uint32_t rule;
    /// The word that it stands over, or no_id.
    std::uint32_t position;
    /// Counted up from the words.
    int level = 1;
    int x = 0;
  };

  static int word_width(std::string_view word) { return text_cells(word) * 17 / 2 + 14; }
  static int label_width(std::string_view label) { return text_cells(label) * 7 + 10; }

  void widen(std::uint32_t position, std::string_view label) {
    widths_[position] = std::max(widths_[position], label_width(label));
  }

  void read(const DependencyTree& tree) {
    row_ = 46;
    for (std::uint32_t word = 0; word < tree.size(); ++word) {
      nodes_.push_back(
          {tree.label(word), tree.relation(word), tree.head(word), outline_.source_rules[word], word});
      widen(word, tree.label(word));
      widen(word, tree.relation(word));
    }
    // Each word hangs one row under its head, so that no arc runs through a node.
    const std::vector<std::uint32_t> order = tree.bottom_up();
    for (const std::uint32_t word : order) raise_parent(nodes_[word]);
    for (auto word = order.rbegin(); word != order.rend(); ++word) {
      if (*word != tree.root()) nodes_[*word].level = nodes_[tree.head(*word)].level - 1;
    }
  }

  void read(const PhraseTree& tree) {
    for (std::uint32_t node = 0; node < tree.size(); ++node) {
      const WordSpan span = tree.span(node);
      nodes_.push_back({tree.label(node),
                        {},
                        tree.parent(node),
                        phrase_rule(span),
                        tree.is_leaf(node) ? span.begin : no_id});
      if (span.size() == 1) widen(span.begin, tree.label(node));
    }
    for (const Node& node : nodes_) raise_parent(node);
  }

  /// A forest does not name tree nodes, so a phrase goes to the lowest rule that spans its words.
  std::uint32_t phrase_rule(WordSpan span) const {
    std::uint32_t rule = outline_.source_rules[span.begin];
    while (rule != no_id && outline_.rules[rule].end < span.end) rule = outline_.rules[rule].parent;
    return rule;
  }

  void raise_parent(const Node& node) {
    levels_ = std::max(levels_, node.level);
    if (node.parent != no_id) nodes_[node.parent].level = std::max(nodes_[node.parent].level, node.level + 1);
  }

  /// The middle of each of a row of boxes, with the row centred.
  std::vector<int> centres(const std::vector<int>& widths) const {
    std::vector<int> xs;
    int x = (width_ - row_width(widths)) / 2 + gap;
    for (const int width : widths) {
      xs.push_back(x + width / 2);
      x += width + gap;
    }
    return xs;
  }
  static int row_width(const std::vector<int>& widths) {
    int total = gap;
    for (const int width : widths) total += width + gap;
    return total;
  }

  void place() {
    std::vector<int> target_widths;
    target_widths.reserve(translation_.words.size());
    for (const std::string& word : translation_.words) target_widths.push_back(word_width(word));
    width_ = std::max(row_width(widths_), row_width(target_widths));
    source_xs_ = centres(widths_);
    target_xs_ = centres(target_widths);
    // Phrases come after their children, and stand midway between the outer two.
    std::vector<int> left(nodes_.size(), width_);
    std::vector<int> right(nodes_.size(), 0);
    for (std::size_t index = 0; index < nodes_.size(); ++index) {
      Node& node = nodes_[index];
      node.x = node.position != no_id ? source_xs_[node.position] : (left[index] + right[index]) / 2;
      if (node.parent == no_id) continue;
      left[node.parent] = std::min(left[node.parent], node.x);
      right[node.parent] = std::max(right[node.parent], node.x);
    }
  }

  int y_of(int level) const { return 28 + (levels_ - level) * row_; }
  int target_y() const { return y_of(0) + link_height; }

  /// The parts of one rule are drawn as one.
  Html& group_of(std::uint32_t rule) {
    const std::uint32_t colour = outline_.colour(rule);
    return groups_[colour == no_id ? rule : outline_.first_of_colour[colour]];
  }

  void draw(const Node& node) {
    const int y = y_of(node.level);
    Html& group = group_of(node.rule);
    if (node.parent != no_id) {
      const Node& parent = nodes_[node.parent];
      const bool inner = node.rule != no_id && &group == &group_of(parent.rule);
      (inner ? group : lines_)
          .add(R"(<path d="M$ $L$ $"/>)", parent.x, y_of(parent.level) + 9, node.x,
               y - (node.relation.empty() ? 9 : 22));
    }
    if (node.position != no_id) lines_.add(R"(<path class="drop" d="M$ $V$"/>)", node.x, y, y_of(0));
    if (!node.relation.empty()) {
      group.add(R"(<text class="relation" x="$" y="$">$</text>)", node.x, y - 16, node.relation);
    }
    draw_box(group, "label", node.x, y, label_width(node.label), 18, node.label);
    if (node.position == no_id && node.rule != no_id &&
        (node.parent == no_id || nodes_[node.parent].rule != node.rule)) {
      group.add(R"(<text class="relation" x="$" y="$">$</text>)", node.x + label_width(node.label) / 2 + 10,
                y - 4, node.rule + 1);
    }
  }

  void draw_words() {
    const int top = y_of(0) + 12;
    const int bottom = target_y() - 12;
    const int middle = (top + bottom) / 2;
    for (const Link link : translation_.alignment) {
      if (link.source >= source_.size()) continue;
      const int from = source_xs_[link.source];
      const int to = target_xs_[link.target];
      group_of(outline_.target_rules[link.target])
          .add(R"(<path class="link" d="M$ $C$ $ $ $ $ $"/>)", from, top, from, middle, to, middle, to,
               bottom);
    }
    for (std::size_t i = 0; i < source_.size(); ++i) {
      draw_box(group_of(outline_.source_rules[i]), "source", source_xs_[i], y_of(0), word_width(source_[i]),
               24, source_[i]);
    }
    for (std::size_t i = 0; i < translation_.words.size(); ++i) {
      const std::string& word = translation_.words[i];
      draw_box(group_of(outline_.target_rules[i]), "target", target_xs_[i], target_y(), word_width(word), 24,
               word);
    }
  }

  static void draw_box(Html& group, std::string_view kind, int x, int y, int width, int height,
                       std::string_view text) {
    group.add(R"(<rect x="$" y="$" width="$" height="$" rx="4"/><text class="$" x="$" y="$">$</text>)",
              x - width / 2, y - height / 2, width, height, kind, x, y, text);
  }

  std::span<const std::string> source_;
  const Translation& translation_;
  const Outline& outline_;
  std::vector<Node> nodes_;
  std::vector<int> widths_;
  std::vector<int> source_xs_;
  std::vector<int> target_xs_;
  int levels_ = 0;
  int row_ = 34;
  int width_ = 0;
  /// What belongs to no one rule, and lies under the rest.
  Html lines_;
  std::map<std::uint32_t, Html> groups_;
};

}  // namespace graft::detail

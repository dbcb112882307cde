// The longer functions of io/egret.hpp.
#pragma once

#include <map>
#include <vector>

#include "graft/core/numbers.hpp"
#include "graft/core/tokens.hpp"
#include "graft/io/bracket_syntax.hpp"
#include "graft/io/egret.hpp"

namespace graft {

namespace detail {

GRAFT_DEFINITION bool opens_egret_forest(std::string_view line) {
  constexpr std::string_view opening = "sentence";
  line = trim(line);
  return line.starts_with(opening) &&
         line.find_first_not_of(" 0123456789", opening.size()) == line.size() - 1 && line.back() == ':';
}

/// One sentence's forest as its lines come. A fault throws ForestError or LimitError.
class EgretForest {
 public:
  EgretForest(std::string_view sentence, bool strip_function_tags)
      : strip_function_tags_(strip_function_tags) {
    for (const std::string_view word : split_tokens(sentence)) words_.emplace_back(word);
    check_limit(words_.size(), max_sentence_words, "words");
  }

  bool has_words() const { return !words_.empty(); }

  void add_edge(std::string_view line) {
    const std::vector<std::string_view> parts = split_tokens(line);
    const auto score = parts.size() < 5 ? std::nullopt : parse_number<double>(parts.back());
    if (!score || parts[1] != "=>" || parts.end()[-2] != "|||")
      throw ForestError("an edge must look like 'NP[0,1] => DT[0,0] NN[1,1] ||| -0.5'");
    const Node& head = node(parts[0]);
    const auto children = std::span(parts).subspan(2, parts.size() - 4);
    if (children.size() == 1 && head.span.size() == 1 && children[0] == words_[head.span.begin]) {
      builder_.add_edge(head.number, {}, *score);
      return;
    }
    std::vector<std::uint32_t> tails;
    std::uint32_t next = head.span.begin;
    for (const std::string_view child : children) {
      Node& tail = node(child);
      next = tail.span.begin == next ? tail.span.end : no_id;
      tail.is_child = true;
      tails.push_back(tail.number);
    }
    if (next != head.span.end)
      throw ForestError("the children of " + std::string(parts[0]) + " leave a gap in its span, or overlap");
    builder_.add_edge(head.number, tails, *score);
  }

  ParseForest finish() {
    bool has_root = false;
    for (const auto& [name, node] : nodes_) {
      if (node.is_child || node.span.size() < words_.size()) continue;
      builder_.add_root(node.number);
      has_root = true;
    }
    if (has_root || nodes_.empty()) return builder_.finish();
    const bool is_covered = std::ranges::any_of(
        nodes_, [&](const auto& entry) { return entry.second.span.size() == words_.size(); });
    throw ForestError(is_covered
                          ? "each node over the whole sentence is a child of one, so the forest has a cycle"
                          : "no node covers the whole sentence, so the forest has a gap");
  }

 private:
  struct Node {
    std::uint32_t number;
    WordSpan span;
    bool is_child = false;
  };

  WordSpan span_of(std::string_view name, std::size_t bracket) const {
    const std::size_t comma = name.find(',', bracket);
    if (comma != std::string_view::npos && bracket > 0 && name.back() == ']') {
      const auto first = parse_number<std::uint32_t>(name.substr(bracket + 1, comma - bracket - 1));
      const auto last = parse_number<std::uint32_t>(name.substr(comma + 1, name.size() - comma - 2));
      if (first && last && *first <= *last && *last < words_.size()) return {*first, *last + 1};
    }
    throw ForestError("'" + std::string(name) +
                      "' is neither the word at its place, nor a node such as NP[0,1] within the " +
                      std::to_string(words_.size()) + " words of the sentence");
  }

  Node& node(std::string_view name) {
    if (const auto found = nodes_.find(name); found != nodes_.end()) return found->second;
    const std::size_t bracket = name.rfind('[');
    const WordSpan span = span_of(name, bracket);
    std::string_view label = name.substr(0, bracket);
    // Egret marks the labels of its grammar, to tell them from tags.
    if (label.size() > 2 && label.ends_with("^g")) label.remove_suffix(2);
    if (strip_function_tags_) label = without_function_tags(label);
    const std::uint32_t number =
        builder_.add_node({std::string(label), span.size() == 1 ? words_[span.begin] : ""});
    return nodes_.emplace(name, Node{number, span}).first->second;
  }

  bool strip_function_tags_;
  std::vector<std::string> words_;
  std::map<std::string, Node, std::less<>> nodes_;
  ParseForestBuilder builder_{TreeKind::phrases};
};

/// Takes the lines of one sentence: its heading, its words, which may be none, and its edges.
inline std::vector<LineQueue::Line> take_egret_sentence(LineQueue& lines) {
  std::vector<LineQueue::Line> taken;
  while (const LineQueue::Line* line = lines.peek(0)) {
    const bool is_words = taken.size() == 1 && opens_egret_forest(taken.front().text);
    const bool is_blank = !line->fault && trim(line->text).empty();
    if (!taken.empty() && !is_words && opens_egret_forest(line->text)) break;
    if (is_words || !is_blank) taken.push_back(*line);
    lines.next();
    if (is_blank && !is_words && !taken.empty()) break;
  }
  return taken;
}

}  // namespace detail

GRAFT_DEFINITION std::optional<ParseForest> EgretReader::next() {
  const std::vector<detail::LineQueue::Line> lines = detail::take_egret_sentence(lines_);
  if (lines.empty()) return std::nullopt;
  std::size_t at = first_line_ = lines.front().number;
  for (const auto& line : lines) {
    if (line.fault) throw BadLine(*line.fault);
  }
  if (!detail::opens_egret_forest(lines.front().text) || lines.size() < 2)
    throw BadLine(name(), at, "a forest must start with the line 'sentence :', and then a line of its words");
  try {
    detail::EgretForest forest(lines[1].text, strip_function_tags_);
    for (const auto& line : std::span(lines).subspan(2)) {
      at = line.number;
      forest.add_edge(line.text);
    }
    at = first_line_;
    parse_failed_ = lines.size() == 2 && forest.has_words();
    ParseForest finished = forest.finish();
    // The best tree stands for the sentence, so it must be within a tree's limits.
    static_cast<void>(finished.tree());
    return finished;
  } catch (const ForestError& error) {
    throw BadLine(name(), at, error.what());
  } catch (const LimitError& error) {
    throw BadLine(name(), at, error.what(), BadLine::past_limit);
  }
}

}  // namespace graft

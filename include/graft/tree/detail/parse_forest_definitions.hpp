// The longer functions of tree/parse_forest.hpp.
#pragma once

#include <bitset>
#include <cmath>

#include "graft/tree/parse_forest.hpp"

namespace graft {

namespace detail {

[[noreturn]] inline void throw_forest_fault(const ParseNode& node, const std::string& fault) {
  const std::string name = node.word.empty() ? node.label : node.word;
  throw ForestError((name.empty() ? "the forest's top" : "the node '" + name + "'") + ' ' + fault);
}

}  // namespace detail

GRAFT_DEFINITION double ParseForest::best_with(std::uint32_t edge) const {
  double score = weight(edge);
  for (const std::uint32_t tail : tails(edge)) score += best_score(tail);
  return score;
}

GRAFT_DEFINITION std::vector<std::uint32_t> ParseForest::derivation(
    std::span<const std::uint32_t> chosen) const {
  std::vector<std::uint32_t> choices = best_edges_;
  for (const std::uint32_t edge : chosen) {
    if (edge >= edge_count()) throw UsageError("a tree was asked for with an edge that its forest lacks");
    choices[head(edge)] = edge;
  }
  std::vector<std::uint32_t> edges;
  for (std::vector<std::uint32_t> pending(empty() ? 0 : 1, goal()); !pending.empty();) {
    const auto below = tails(edges.emplace_back(choices[pending.back()]));
    pending.pop_back();
    pending.insert(pending.end(), below.rbegin(), below.rend());
  }
  return edges;
}

GRAFT_DEFINITION Sentence ParseForest::tree(std::span<const std::uint32_t> chosen) const {
  const std::vector<std::uint32_t> edges = derivation(chosen);
  const auto below_goal = std::span(edges).subspan(empty() ? 0 : 1);
  return kind_ == TreeKind::phrases ? Sentence(phrase_tree(below_goal)) : dependency_tree(below_goal);
}

GRAFT_DEFINITION PhraseTree ParseForest::phrase_tree(std::span<const std::uint32_t> edges) const {
  PhraseTreeBuilder builder;
  std::vector<std::size_t> missing_children;
  for (const std::uint32_t edge : edges) {
    const ParseNode& own = node(head(edge));
    if (!tails(edge).empty()) {
      builder.open(own.label);
      missing_children.push_back(tails(edge).size());
      continue;
    }
    builder.leaf(own.label, words_[own.position]);
    for (; !missing_children.empty() && --missing_children.back() == 0; missing_children.pop_back())
      builder.close();
  }
  return builder.finish();
}

GRAFT_DEFINITION DependencyTree ParseForest::dependency_tree(std::span<const std::uint32_t> edges) const {
  std::vector<DependencyWord> all(words_.size());
  for (const std::uint32_t edge : edges) {
    const ParseNode& own = node(head(edge));
    DependencyWord& word = all[own.position];
    word = {words_[own.position], own.label, word.head, own.relation, own.coarse_label};
    for (const std::uint32_t tail : tails(edge)) all[node(tail).position].head = own.position + 1;
  }
  return DependencyTree(all);
}

GRAFT_DEFINITION std::uint32_t ParseForestBuilder::add_node(ParseNode node) {
  detail::check_limit(nodes_.size() + 1, max_forest_edges, "nodes in its forest");
  nodes_.push_back(std::move(node));
  edges_.emplace_back();
  return static_cast<std::uint32_t>(nodes_.size() - 1);
}

GRAFT_DEFINITION ParseForestBuilder::Edge ParseForestBuilder::checked_edge(
    std::span<const std::uint32_t> tails, double weight) {
  if (std::ranges::any_of(tails, [&](std::uint32_t node) { return node >= nodes_.size(); }))
    throw UsageError("an edge must join nodes of its forest");
  constexpr double largest_weight = 1e30;
  if (!(std::abs(weight) <= largest_weight))
    throw ForestError("the score of an edge must be a finite number");
  if (++edge_count_ > max_forest_edges)
    throw LimitError("the forest has more than " + std::to_string(max_forest_edges) + " edges; prune it");
  return {{tails.begin(), tails.end()}, static_cast<float>(weight)};
}

GRAFT_DEFINITION void ParseForestBuilder::add_edge(std::uint32_t head, std::span<const std::uint32_t> tails,
                                                   double weight) {
  if (head >= nodes_.size()) throw UsageError("an edge must join nodes of its forest");
  edges_[head].push_back(checked_edge(tails, weight));
}

GRAFT_DEFINITION void ParseForestBuilder::add_root(std::uint32_t node, double weight) {
  roots_.push_back(checked_edge({&node, 1}, weight));
}

GRAFT_DEFINITION std::vector<std::uint32_t> ParseForestBuilder::children_first() const {
  enum class Visit : std::uint8_t { not_yet, begun, ended };
  std::vector<Visit> visits(nodes_.size());
  std::vector<std::uint32_t> order;
  // The flag marks the return to a node after its children.
  std::vector<std::pair<std::uint32_t, bool>> pending;
  const auto push_children = [&](const std::vector<Edge>& edges) {
    for (auto edge = edges.rbegin(); edge != edges.rend(); ++edge) {
      for (auto tail = edge->tails.rbegin(); tail != edge->tails.rend(); ++tail)
        pending.emplace_back(*tail, false);
    }
  };
  for (push_children(roots_); !pending.empty();) {
    const auto [node, is_return] = pending.back();
    pending.pop_back();
    if (is_return) {
      visits[node] = Visit::ended;
      order.push_back(node);
    } else if (visits[node] == Visit::begun) {
      detail::throw_forest_fault(nodes_[node], "is among its own descendants, so the forest has a cycle");
    } else if (visits[node] == Visit::not_yet) {
      if (edges_[node].empty()) detail::throw_forest_fault(nodes_[node], "has no edge that makes it");
      visits[node] = Visit::begun;
      pending.emplace_back(node, true);
      push_children(edges_[node]);
    }
  }
  return order;
}

GRAFT_DEFINITION std::vector<std::uint32_t> ParseForestBuilder::word_counts(const ParseForest& forest) {
  std::vector<std::uint32_t> counts(forest.node_count());
  for (std::uint32_t edge = 0; edge < forest.edge_count(); ++edge) {
    const std::uint32_t head = forest.head(edge);
    const bool has_word =
        forest.kind() == TreeKind::phrases ? forest.tails(edge).empty() : head != forest.goal();
    std::size_t count = has_word ? 1 : 0;
    for (const std::uint32_t tail : forest.tails(edge)) count += counts[tail];
    detail::check_limit(count, max_sentence_words, "words");
    if (counts[head] != 0 && counts[head] != count)
      detail::throw_forest_fault(forest.node(head), "has edges of different lengths, so one leaves a gap");
    counts[head] = static_cast<std::uint32_t>(count);
  }
  return counts;
}

GRAFT_DEFINITION void ParseForestBuilder::place_word(ParseForest& forest, std::uint32_t node) {
  const ParseNode& own = forest.node(node);
  if (own.position >= forest.words_.size())
    detail::throw_forest_fault(own, "is past the end of the sentence, so the forest has a gap");
  std::string& word = forest.words_[own.position];
  if (own.word.empty()) detail::throw_forest_fault(own, "needs a word");
  if (!word.empty() && word != own.word)
    detail::throw_forest_fault(own, "stands where another tree has '" + word + "'");
  word = own.word;
}

GRAFT_DEFINITION void ParseForestBuilder::place_phrases(ParseForest& forest,
                                                        std::span<const std::uint32_t> counts) {
  for (ParseNode& node : forest.nodes_) node.position = no_id;
  forest.nodes_.back().position = 0;
  for (std::uint32_t edge = forest.edge_count(); edge-- > 0;) {
    if (forest.tails(edge).empty()) place_word(forest, forest.head(edge));
    std::uint32_t position = forest.node(forest.head(edge)).position;
    for (const std::uint32_t tail : forest.tails(edge)) {
      ParseNode& child = forest.nodes_[tail];
      if (child.position != no_id && child.position != position)
        detail::throw_forest_fault(child, "stands in two places of the sentence");
      child.position = position;
      position += counts[tail];
    }
  }
}

GRAFT_DEFINITION void ParseForestBuilder::place_dependents(ParseForest& forest) {
  using Yield = std::bitset<max_sentence_words>;
  std::vector<Yield> yields(forest.node_count());
  for (std::uint32_t edge = 0; forest.head(edge) != forest.goal(); ++edge) {
    const std::uint32_t head = forest.head(edge);
    place_word(forest, head);
    Yield yield = Yield().set(forest.node(head).position);
    for (const std::uint32_t tail : forest.tails(edge)) {
      if ((yield & yields[tail]).any())
        detail::throw_forest_fault(forest.node(head), "has one word twice under it");
      yield |= yields[tail];
    }
    if (yields[head].any() && yields[head] != yield)
      detail::throw_forest_fault(forest.node(head), "has edges over different words, so one leaves a gap");
    yields[head] = yield;
  }
}

GRAFT_DEFINITION ParseForest ParseForestBuilder::finish() const {
  ParseForest forest;
  forest.kind_ = kind_;
  if (roots_.empty()) return forest;
  std::vector<std::uint32_t> numbers(nodes_.size());
  forest.first_edges_.push_back(0);
  const auto append = [&](const ParseNode& node, const std::vector<Edge>& edges) {
    const std::uint32_t number = forest.node_count();
    forest.nodes_.push_back(node);
    for (const auto& [tails, weight] : edges) {
      forest.edges_.push_back({number, static_cast<std::uint32_t>(forest.tails_.size()),
                               static_cast<std::uint32_t>(tails.size()), weight});
      for (const std::uint32_t tail : tails) forest.tails_.push_back(numbers[tail]);
    }
    forest.first_edges_.push_back(forest.edge_count());
    const std::uint32_t best = std::ranges::max(forest.incoming(number), {},
                                                [&](std::uint32_t edge) { return forest.best_with(edge); });
    forest.best_edges_.push_back(best);
    forest.best_scores_.push_back(forest.best_with(best));
    return number;
  };
  for (const std::uint32_t node : children_first()) numbers[node] = append(nodes_[node], edges_[node]);
  append({}, roots_);
  const std::vector<std::uint32_t> counts = word_counts(forest);
  forest.words_.resize(counts.back());
  if (kind_ == TreeKind::phrases) {
    place_phrases(forest, counts);
  } else {
    place_dependents(forest);
  }
  for (ParseNode& node : forest.nodes_) node.word.clear();
  return forest;
}

}  // namespace graft

// The forest of one sentence: which rules apply where. A rule source builds it; the search reads it.
//
// A node is something to translate. An edge says that any rule of a bundle makes its head out of its tails.
// Nodes are searched by rising stage, so an edge's tails must be in earlier stages than its head. Nodes that
// share a stage share one beam, and compete by their estimated worth to the whole sentence: use that for
// alternatives, such as the labels of one span. The root is the node added last, unless set_root says
// otherwise. A forest holds no weights, and refers to its vocabulary, which must outlive it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <string_view>
#include <vector>

#include "graft/core/arena.hpp"
#include "graft/core/errors.hpp"
#include "graft/core/vocabulary.hpp"
#include "graft/search/rule.hpp"

namespace graft {

using NodeId = std::uint32_t;
using EdgeId = std::uint32_t;
using Stage = std::uint64_t;
enum class BundleId : std::uint32_t {};

struct EdgeDetails {
  /// Positions in the input of the rule's source words, for word alignment.
  std::span<const std::uint32_t> positions{};
  /// With SearchOptions::variable_beam, the edge sees only beam / narrowing hypotheses of each tail.
  std::uint32_t narrowing = 1;
};

template <Rule R>
class Forest {
 public:
  using Rule = R;

  struct Bundle {
    std::uint32_t first_rule;
    std::uint32_t size;
    std::uint32_t key;
  };
  struct Edge {
    NodeId head;
    BundleId bundle;
    std::uint32_t arity;
    std::uint32_t position_count;
    std::uint32_t first_item;  // The tails, then the positions.
    std::uint32_t narrowing;
  };

  explicit Forest(const Vocabulary& target_words) : vocabulary_(&target_words) {}
  explicit Forest(const Vocabulary&&) = delete;

  /// A node in a stage of its own, after all nodes so far.
  NodeId add_node() { return add_node(next_stage_); }
  NodeId add_node(Stage stage) {
    stages_.push_back(stage);
    next_stage_ = std::max(next_stage_, stage + 1);
    return static_cast<NodeId>(stages_.size() - 1);
  }
  /// The first stage after all nodes so far.
  Stage next_stage() const { return next_stage_; }
  void set_root(NodeId node) {
    if (node >= node_count()) throw UsageError("the root must be a node of the forest");
    root_ = node;
  }

  /// One or more rules of one arity. A `key` promises the same rules in the same order wherever that key is
  /// used, in any sentence of this decoder; the search then scores and sorts them only once.
  template <std::ranges::input_range Rules>
    requires std::convertible_to<std::ranges::range_reference_t<Rules>, R>
  BundleId add_bundle(Rules&& rules, std::uint32_t key = no_id) {
    const std::size_t first = rules_.size();
    for (auto&& rule : rules) rules_.push_back(std::forward<decltype(rule)>(rule));
    return close_bundle(first, key);
  }
  BundleId add_rule(R rule, std::uint32_t key = no_id) {
    rules_.push_back(std::move(rule));
    return close_bundle(rules_.size() - 1, key);
  }

  EdgeId add_edge(NodeId head, BundleId rules, std::span<const NodeId> tails = {}, EdgeDetails details = {}) {
    if (head >= node_count()) throw UsageError("an edge's head must be a node of the forest");
    for (const NodeId tail : tails) {
      if (tail >= node_count() || stages_[tail] >= stages_[head]) {
        throw UsageError("an edge's tails must be added before its head, or be in earlier stages");
      }
    }
    if (rules_[bundle(rules).first_rule].arity() != tails.size()) {
      throw UsageError("an edge needs as many tails as its rules' arity");
    }
    edges_.push_back({head, rules, static_cast<std::uint32_t>(tails.size()),
                      static_cast<std::uint32_t>(details.positions.size()),
                      static_cast<std::uint32_t>(items_.size()), std::max(details.narrowing, 1U)});
    items_.insert(items_.end(), tails.begin(), tails.end());
    items_.insert(items_.end(), details.positions.begin(), details.positions.end());
    return static_cast<EdgeId>(edges_.size() - 1);
  }
  EdgeId add_edge(NodeId head, R rule, std::span<const NodeId> tails = {}, EdgeDetails details = {}) {
    return add_edge(head, add_rule(std::move(rule)), tails, details);
  }

  /// The id of any word. One that the vocabulary lacks gets an id past it, good for this forest alone, so it
  /// must not occur in a bundle with a key.
  WordId word_id(std::string_view word) {
    const WordId known = vocabulary_->find(word);
    return known != no_id ? known : vocabulary_->size() + copied_words_.add(word);
  }
  std::string_view spell(WordId id) const {
    return id < vocabulary_->size() ? vocabulary_->spell(id) : copied_words_.spell(id - vocabulary_->size());
  }

  /// Storage that lives as long as the forest, for rules that are made for this sentence.
  Arena& arena() { return arena_; }

  std::size_t node_count() const { return stages_.size(); }
  std::size_t edge_count() const { return edges_.size(); }
  std::size_t bundle_count() const { return bundles_.size(); }
  NodeId root() const { return root_ != no_id ? root_ : static_cast<NodeId>(node_count() - 1); }
  Stage stage(NodeId node) const { return stages_[node]; }
  const Edge& edge(EdgeId id) const { return edges_[id]; }
  const Bundle& bundle(BundleId id) const { return bundles_[static_cast<std::uint32_t>(id)]; }
  std::span<const R> rules(BundleId id) const {
    return std::span(rules_).subspan(bundle(id).first_rule, bundle(id).size);
  }
  /// Rules are numbered through the whole forest, bundle after bundle.
  const R& rule(std::uint32_t index) const { return rules_[index]; }
  std::span<const NodeId> tails(EdgeId id) const {
    return std::span(items_).subspan(edges_[id].first_item, edges_[id].arity);
  }
  std::span<const std::uint32_t> positions(EdgeId id) const {
    return std::span(items_).subspan(edges_[id].first_item + edges_[id].arity, edges_[id].position_count);
  }
  /// Roughly the memory that the forest holds.
  std::size_t bytes() const {
    return arena_.bytes() + rules_.capacity() * sizeof(R) + edges_.capacity() * sizeof(Edge) +
           bundles_.capacity() * sizeof(Bundle) + items_.capacity() * sizeof(NodeId) +
           stages_.capacity() * sizeof(Stage);
  }

 private:
  BundleId close_bundle(std::size_t first, std::uint32_t key) {
    if (first == rules_.size()) throw UsageError("a bundle needs at least one rule");
    bundles_.push_back(
        {static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(rules_.size() - first), key});
    return static_cast<BundleId>(bundles_.size() - 1);
  }

  const Vocabulary* vocabulary_;
  Vocabulary copied_words_;
  Arena arena_;
  std::vector<Stage> stages_;
  std::vector<R> rules_;
  std::vector<Bundle> bundles_;
  std::vector<Edge> edges_;
  std::vector<std::uint32_t> items_;
  Stage next_stage_ = 0;
  NodeId root_ = no_id;
};

}  // namespace graft

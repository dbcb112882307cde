// The forest of one sentence: which rules apply where. A rule source builds it; the search reads it.
//
// A node is something to translate. An edge says that any rule of a bundle makes its head out of its tails.
// Nodes are searched by rising stage, so an edge's tails must be in earlier stages than its head. Nodes that
// share a stage share one beam, and compete by their estimated score for the whole sentence. Use that for
// alternatives, such as the labels of one span. The root is the node added last, unless set_root says
// otherwise. A forest holds no weights, and refers to its vocabulary, which must outlive it.
//
// For features, a forest may hold its sentence, the tree node of each node, and the positions of each edge's
// words: see search/place.hpp. The members that do not name the rule type are in search/forest_shape.hpp.
#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <string_view>
#include <vector>

#include "graft/core/arena.hpp"
#include "graft/search/forest_shape.hpp"
#include "graft/search/rule.hpp"

namespace graft {

template <Rule R>
class Forest : public ForestShape {
  static_assert(LinkedRule<R> || !detail::HasMutableLinks<R>,
                "graft: a rule's links() must be const, or its translations would have no alignment");

 public:
  using Rule = R;

  struct Bundle {
    std::uint32_t first_rule;
    std::uint32_t size;
    std::uint32_t key;
  };

  explicit Forest(const Vocabulary& target_words) : ForestShape(target_words) {}
  explicit Forest(const Vocabulary&&) = delete;

  /// Returns a forest without nodes that has the same sentence and the same word ids as this one.
  [[nodiscard]] Forest empty_copy() const {
    Forest copy(vocabulary());
    copy.take_words_of(*this);
    return copy;
  }

  /// Adds a bundle of one or more rules of the same arity. A `key` is a promise that every bundle with this
  /// key, in any sentence of this decoder, has the same rules in the same order. The search then keeps
  /// the scores and the order of a bundle that recurs.
  template <std::ranges::input_range Rules>
    requires std::convertible_to<std::ranges::range_reference_t<Rules>, R>
  [[nodiscard]] BundleId add_bundle(Rules&& rules, std::uint32_t key = no_id) {
    const std::size_t first = rules_.size();
    for (auto&& rule : rules) rules_.push_back(std::forward<decltype(rule)>(rule));
    return close_bundle(first, key);
  }
  [[nodiscard]] BundleId add_rule(R rule, std::uint32_t key = no_id) {
    rules_.push_back(std::move(rule));
    return close_bundle(rules_.size() - 1, key);
  }

  EdgeId add_edge(NodeId head, BundleId rules, std::span<const NodeId> tails = {}, EdgeDetails details = {}) {
    if (static_cast<std::uint32_t>(rules) >= bundle_count())
      throw UsageError("an edge's bundle must be one of this forest's");
    if (bundles_[static_cast<std::uint32_t>(rules)].arity != tails.size()) {
      throw UsageError("an edge needs as many tails as its rules' arity");
    }
    return connect(head, rules, tails, details);
  }
  EdgeId add_edge(NodeId head, R rule, std::span<const NodeId> tails = {}, EdgeDetails details = {}) {
    return add_edge(head, add_rule(std::move(rule)), tails, details);
  }

  /// Returns storage that lives as long as the forest, for rules that are made for this sentence.
  Arena& arena() { return arena_; }

  std::size_t bundle_count() const { return bundles_.size(); }
  const Bundle& bundle(BundleId id) const { return bundles_[static_cast<std::uint32_t>(id)]; }
  std::span<const R> rules(BundleId id) const {
    return std::span(rules_).subspan(bundle(id).first_rule, bundle(id).size);
  }
  /// Rules are numbered through the whole forest, bundle after bundle.
  const R& rule(std::uint32_t index) const { return rules_[index]; }
  /// Returns roughly the memory that the forest holds.
  std::size_t bytes() const {
    return arena_.bytes() + rules_.capacity() * sizeof(R) + bundles_.capacity() * sizeof(KeptBundle) +
           shape_bytes();
  }

 private:
  struct KeptBundle : Bundle {
    std::uint32_t arity;
  };

  BundleId close_bundle(std::size_t first, std::uint32_t key) {
    if (first == rules_.size()) throw UsageError("a bundle needs at least one rule");
    const Bundle made{static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(rules_.size() - first),
                      key};
    bundles_.push_back({made, static_cast<std::uint32_t>(rules_[first].arity())});
    return static_cast<BundleId>(bundles_.size() - 1);
  }

  Arena arena_;
  std::vector<R> rules_;
  std::vector<KeptBundle> bundles_;
};

}  // namespace graft

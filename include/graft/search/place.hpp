// A Place tells a feature where in the input a rule is applied. A feature gets one by taking it as an extra,
// last argument of score(). It is valid only during that call.
//
// In every shipped system, each input word is among the words() of exactly one rule of a derivation. For a
// rule source of your own to provide places, it must give each edge the input positions of its words, and
// each node its node in the source tree. Spans are computed from the positions.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "graft/search/detail/forest_places.hpp"
#include "graft/search/rule.hpp"

namespace graft {

/// The part of a Place that does not depend on the edge's tails. If a feature takes only this, it scores a
/// rule once for given input words, however many edges apply the rule to those words.
class OwnWords {
 public:
  OwnWords(detail::ForestPlaces& places, EdgeId edge) : places_(&places), edge_(edge) {}

  [[nodiscard]] const SourceSentence& sentence() const { return forest().sentence(); }
  /// Returns the positions of the input words that the rule itself translates, as opposed to those under its
  /// tails. They are in the order in which the rule source gave them.
  [[nodiscard]] std::span<const std::uint32_t> words() const { return places_->own_words(edge_); }
  /// Returns the text of a target word, which may be a word that was copied from the input.
  [[nodiscard]] std::string_view spell(WordId word) const { return forest().spell(word); }

  /// Returns the rule's word alignment, with each source index replaced by a position in the input. The
  /// result is empty if the rule has no links(). It is valid until the next call of either overload.
  template <Rule R>
  [[nodiscard]] std::span<const PlacedLink> links([[maybe_unused]] const R& rule) const {
    if constexpr (LinkedRule<R>) {
      return links(rule, rule.links());
    } else {
      return {};
    }
  }
  /// Does the same for `rule_links`, which are other links of the rule than those that its links() returns.
  template <Rule R, RangeOf<Link> RuleLinks>
  [[nodiscard]] std::span<const PlacedLink> links(const R& rule, const RuleLinks& rule_links) const {
    PlacedLink* const placed =
        places_->room_for_links(static_cast<std::size_t>(std::ranges::distance(rule_links)));
    std::size_t count = 0;
    const auto positions = forest().positions(edge_);
    auto&& target = rule.target();
    const std::ptrdiff_t target_size = std::ranges::distance(target);
    for (const Link link : rule_links) {
      if (link.source >= positions.size() || link.target >= target_size) continue;
      if (const Symbol symbol = *std::ranges::next(std::ranges::begin(target), link.target); symbol.is_word())
        placed[count++] = {positions[link.source], link.target, symbol.id()};
    }
    return {placed, count};
  }

 protected:
  const ForestShape& forest() const { return places_->forest(); }

  detail::ForestPlaces* places_;
  EdgeId edge_;
};

class Place : public OwnWords {
 public:
  using OwnWords::OwnWords;

  /// Returns the span from the first to the last input word that the rule and its tails cover. It is empty if
  /// they cover no word.
  [[nodiscard]] WordSpan span() const { return places_->edge_span(edge_); }
  /// Returns the positions of the words that the rule and its tails cover, in increasing order. In a
  /// dependency tree, these need not be all the words of span().
  [[nodiscard]] std::vector<std::uint32_t> covered() const { return places_->covered(edge_); }
  /// Returns the node of the source tree at which the rule is applied, or no_id if there is no tree.
  [[nodiscard]] std::uint32_t node() const { return forest().tree_node(forest().edge(edge_).head); }

  /// Returns the part of the sentence's MatchedParses that the rule matched, or no_id if there is none.
  [[nodiscard]] std::uint32_t parse_part() const { return forest().edge(edge_).parse_part; }

  [[nodiscard]] std::size_t arity() const { return forest().edge(edge_).arity; }
  /// Returns the input span of the tail that fills the variable with this index.
  [[nodiscard]] WordSpan tail_span(std::size_t variable) const { return places_->node_span(tail(variable)); }
  /// Returns the node of the source tree that this variable's tail translates, or no_id if there is no tree.
  [[nodiscard]] std::uint32_t tail_node(std::size_t variable) const {
    return forest().tree_node(tail(variable));
  }

 private:
  NodeId tail(std::size_t variable) const {
    if (variable >= arity()) {
      throw UsageError("a feature asked for tail " + std::to_string(variable) + " of a rule of arity " +
                       std::to_string(arity()));
    }
    return forest().tails(edge_)[variable];
  }
};

}  // namespace graft

// The Rule concept. A rule has an arity and a target side of words and variables; variable i stands for the
// translation of an edge's i-th tail. Law: each variable below the arity occurs exactly once. Anything else
// on a rule is for features to read.
//
// A rule with links() gives word alignments. A link's `source` indexes the source positions that were given
// with the edge, and its `target` indexes the rule's target side.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <ranges>
#include <vector>

#include "graft/core/link.hpp"
#include "graft/core/symbol.hpp"
#include "graft/core/vocabulary.hpp"

namespace graft {

template <class R>
concept Rule = std::movable<R> && requires(const R& rule) {
  { rule.arity() } -> std::convertible_to<std::size_t>;
  { rule.target() } -> RangeOf<Symbol>;
};

/// A rule that gives word alignments.
template <class R>
concept LinkedRule = Rule<R> && requires(const R& rule) {
  { rule.links() } -> RangeOf<Link>;
};

namespace detail {

template <class R>
concept HasMutableLinks = requires(R& rule) {
  { rule.links() } -> RangeOf<Link>;
};

}  // namespace detail

}  // namespace graft

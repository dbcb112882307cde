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
#include "graft/core/vocabulary.hpp"

namespace graft {

/// A word or a variable, in 32 bits.
class Symbol {
 public:
  Symbol() = default;
  static constexpr Symbol word(WordId id) { return Symbol(id); }
  static constexpr Symbol variable(std::uint32_t index) { return Symbol(index | variable_bit); }

  constexpr bool is_variable() const { return (bits_ & variable_bit) != 0; }
  constexpr bool is_word() const { return !is_variable(); }
  /// The word's id, or the variable's index.
  constexpr std::uint32_t id() const { return bits_ & ~variable_bit; }
  auto operator<=>(const Symbol&) const = default;

 private:
  static constexpr std::uint32_t variable_bit = 1U << 31U;
  constexpr explicit Symbol(std::uint32_t bits) : bits_(bits) {}
  std::uint32_t bits_ = 0;
};

template <class R, class Item>
concept RangeOf =
    std::ranges::forward_range<R> && std::convertible_to<std::ranges::range_reference_t<R>, Item>;

template <class R>
concept Rule = std::movable<R> && requires(const R& rule) {
  { rule.arity() } -> std::convertible_to<std::size_t>;
  { rule.target() } -> RangeOf<Symbol>;
};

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

template <RangeOf<Symbol> Symbols>
std::size_t count_variables(const Symbols& symbols) {
  return static_cast<std::size_t>(std::ranges::count_if(symbols, &Symbol::is_variable));
}

}  // namespace graft

// The items of a target side: words, and variables that stand for the strings of tails.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <ranges>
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

/// A range that can be read more than once, of items that convert to Item.
template <class R, class Item>
concept RangeOf =
    std::ranges::forward_range<R> && std::convertible_to<std::ranges::range_reference_t<R>, Item>;

/// The arity of a target side.
template <RangeOf<Symbol> Symbols>
std::size_t count_variables(const Symbols& symbols) {
  return static_cast<std::size_t>(std::ranges::count_if(symbols, &Symbol::is_variable));
}

}  // namespace graft

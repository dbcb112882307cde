// The symbols that make up the target side of a rule or hyperedge. A symbol is either a word (a terminal) or
// a variable (a nonterminal). Variable i stands for the target string of the hyperedge's tail i.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <ranges>
#include "graft/core/vocabulary.hpp"

namespace graft {

/// A word or a variable, stored in 32 bits. The word's id or the variable's index must be below 2^31.
class Symbol {
 public:
  Symbol() = default;
  static constexpr Symbol word(WordId id) { return Symbol(id); }
  static constexpr Symbol variable(std::uint32_t index) { return Symbol(index | variable_bit); }

  constexpr bool is_variable() const { return (bits_ & variable_bit) != 0; }
  constexpr bool is_word() const { return !is_variable(); }
  /// Returns the word's id if the symbol is a word, and the variable's index otherwise.
  constexpr std::uint32_t id() const { return bits_ & ~variable_bit; }
  auto operator<=>(const Symbol&) const = default;

 private:
  static constexpr std::uint32_t variable_bit = 1U << 31U;
  constexpr explicit Symbol(std::uint32_t bits) : bits_(bits) {}
  std::uint32_t bits_ = 0;
};

/// A range that can be traversed more than once, and whose elements convert to Item.
template <class R, class Item>
concept RangeOf =
    std::ranges::forward_range<R> && std::convertible_to<std::ranges::range_reference_t<R>, Item>;

/// Returns the number of variables in a target side, which is the arity of its rule.
template <RangeOf<Symbol> Symbols>
std::size_t count_variables(const Symbols& symbols) {
  // GCC would call a pointer to the member for each symbol, if count_if() were given one.
  std::size_t count = 0;
  for (const Symbol symbol : symbols) count += symbol.is_variable() ? 1 : 0;
  return count;
}

}  // namespace graft

// The source sides of a context-free grammar, as a trie that can be stored and mapped. A side is words and
// variables, and a variable's id is the category that it stands for. A side may have any length but 0.
#pragma once

#include <concepts>
#include <cstdint>
#include <span>

#include "graft/core/id_map.hpp"
#include "graft/search/rule.hpp"

namespace graft {

/// What a cell is besides its span: a label, or a pair of them. Any number below 2^31.
using Category = std::uint32_t;

/// What a ChartParser asks of an index of source sides. A default Prefix has read nothing, and next() gives
/// something like a pointer.
template <class G>
concept SourceSides =
    std::semiregular<typename G::Prefix> &&
    requires(const G& sides, const typename G::Prefix& prefix, void (&visit)(Category, std::uint32_t)) {
      { prefix.number } -> std::convertible_to<std::uint32_t>;
      { prefix.takes_word } -> std::convertible_to<bool>;
      { prefix.takes_variable } -> std::convertible_to<bool>;
      { *sides.next(prefix, Symbol()) } -> std::convertible_to<typename G::Prefix>;
      sides.for_each_production(prefix, visit);
    };

/// SourceSides that can be added one at a time. For millions of them, PackedGrammar is smaller.
class ChartGrammar {
 public:
  /// The sides that begin with the symbols read so far. At first, all of them.
  struct Prefix {
    std::uint32_t number = 0;
    std::uint32_t last_production = no_id;
    std::uint16_t takes_word = 1;
    std::uint16_t takes_variable = 1;
  };

  /// The rules of `bundle` make a `head` out of `source`. Their variable i is the side's i-th.
  void add(Category head, std::span<const Symbol> source, std::uint32_t bundle) {
    if (source.empty()) throw UsageError("a grammar's source side cannot be empty");
    std::uint32_t number = 0;
    for (std::size_t i = 0; i < source.size(); ++i) {
      const Prefix fresh{static_cast<std::uint32_t>(prefixes_.size() + 1), no_id, 0, 0};
      Prefix& prefix = prefixes_.insert(key(number, source[i]), fresh).first;
      number = prefix.number;
      if (i + 1 < source.size()) {
        (source[i + 1].is_word() ? prefix.takes_word : prefix.takes_variable) = 1;
      } else {
        productions_.push_back({head, bundle, prefix.last_production});
        prefix.last_production = static_cast<std::uint32_t>(productions_.size() - 1);
      }
    }
  }

  /// Null if no side goes on with `symbol`.
  const Prefix* next(const Prefix& prefix, Symbol symbol) const {
    return prefixes_.find(key(prefix.number, symbol));
  }

  /// They start what next() and for_each_production() will read on its way to the cache.
  void prefetch(const Prefix& prefix, Symbol symbol) const { prefixes_.prefetch(key(prefix.number, symbol)); }
  void prefetch(const Prefix& prefix) const { productions_.prefetch(prefix.last_production); }

  /// Calls visit(head, bundle) for the sides that end here.
  template <std::invocable<Category, std::uint32_t> Visit>
  void for_each_production(const Prefix& prefix, const Visit& visit) const {
    for (std::uint32_t index = prefix.last_production; index != no_id;) {
      const Production& production = productions_[index];
      if (production.earlier != no_id && production.earlier >= index) detail::throw_bad_index();
      visit(production.head, production.bundle);
      index = production.earlier;
    }
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(prefixes_, productions_);
  }

 private:
  struct Production {
    Category head;
    std::uint32_t bundle;
    std::uint32_t earlier;
  };

  static std::uint64_t key(std::uint32_t number, Symbol symbol) {
    return pack_pair(number, symbol.id() * 2 + (symbol.is_variable() ? 1 : 0));
  }

  IdMap<Prefix> prefixes_;
  FlatArray<Production> productions_;
};

}  // namespace graft

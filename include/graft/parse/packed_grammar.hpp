// The source sides of a large grammar in a few bytes a symbol, to be stored and mapped. It models
// SourceSides, and is made at once by a PackedGrammar::Builder.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <numeric>
#include <optional>
#include <span>
#include <vector>

#include "graft/core/sequence_trie.hpp"
#include "graft/parse/chart_grammar.hpp"

namespace graft {

class PackedGrammar {
 public:
  static constexpr Category max_categories = 1U << 20U;

  /// The sides that begin with the symbols read so far. At first, all of them.
  struct Prefix {
    std::uint32_t number = SequenceTrie::start;
    bool takes_word = true;
    bool takes_variable = true;
    bool is_whole = false;
  };

  /// Numbers each pair of a head and a source side, in the order that they first come.
  class Builder {
   public:
    /// The number of the bundle that makes a `head` out of `source`.
    std::uint32_t add(Category head, std::span<const Symbol> source) {
      if (source.empty()) throw UsageError("a grammar's source side cannot be empty");
      const auto is_too_large = [](Symbol symbol) {
        return symbol.id() >= (symbol.is_word() ? INT32_MAX - first_word : max_categories);
      };
      if (head >= max_categories || std::ranges::any_of(source, is_too_large))
        throw LimitError("a grammar can have at most 2^20 categories and 2^30 words");
      codes_.resize(source.size());
      std::ranges::transform(source, codes_.begin(), code);
      codes_.push_back(head);
      return sides_.add(codes_);
    }

    [[nodiscard]] PackedGrammar build() && {
      const RaggedArray<std::uint32_t> sides = std::exchange(sides_, {}).sequences();
      PagedVector<std::uint32_t> sorted(sides.size());
      std::iota(sorted.begin(), sorted.end(), 0);
      std::ranges::sort(sorted, std::ranges::lexicographical_compare,
                        [&](std::uint32_t side) { return sides[side]; });
      PackedGrammar grammar;
      grammar.trie_ = SequenceTrie(
          static_cast<std::uint32_t>(sides.size()), [&](std::uint32_t i) { return sides[sorted[i]]; },
          [&](std::uint32_t i) { return sorted[i]; });
      return grammar;
    }

   private:
    Interner<std::uint32_t> sides_;
    std::vector<std::uint32_t> codes_;
  };

  /// Nothing if no side goes on with `symbol`.
  [[nodiscard]] std::optional<Prefix> next(const Prefix& prefix, Symbol symbol) const {
    const std::uint32_t number = next_number(prefix, symbol);
    return number == no_id ? std::nullopt : std::optional(prefix_of(number));
  }
  /// These two are next() in two steps. The first returns no_id for nothing, and starts on its way to the
  /// cache what the second reads.
  [[nodiscard]] std::uint32_t next_number(const Prefix& prefix, Symbol symbol) const {
    const std::uint32_t state = trie_.next(prefix.number, code(symbol));
    trie_.prefetch(state);
    return state;
  }
  [[nodiscard]] Prefix prefix_of(std::uint32_t state) const {
    const auto codes = trie_.codes(state);
    if (codes.empty()) detail::throw_bad_index();
    const auto after_heads =
        codes.front() < first_variable ? std::ranges::lower_bound(codes, first_variable) : codes.begin();
    return Prefix{state, codes.back() >= first_word, after_heads != codes.end() && *after_heads < first_word,
                  after_heads != codes.begin()};
  }

  /// Calls visit(head, bundle) for the sides that end here.
  template <std::invocable<Category, std::uint32_t> Visit>
  void for_each_production(const Prefix& prefix, const Visit& visit) const {
    if (!prefix.is_whole) return;
    for (const Category head : trie_.codes(prefix.number)) {
      if (head >= first_variable) break;
      visit(head, trie_.number(trie_.next(prefix.number, head)));
    }
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(trie_);
  }

 private:
  // A sequence is the side's symbols and then the head. Heads sort first, then variables, then words.
  static constexpr std::uint32_t first_variable = max_categories;
  static constexpr std::uint32_t first_word = 2 * max_categories;
  static std::uint32_t code(Symbol symbol) {
    return symbol.id() + (symbol.is_word() ? first_word : first_variable);
  }

  SequenceTrie trie_;
};

}  // namespace graft

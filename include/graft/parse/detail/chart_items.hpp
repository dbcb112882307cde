// The dotted items of a chart: which prefixes of source sides cover which spans (Chappelier and Rajman 1998).
// An item stands for all the ways of splitting its span, so their number is polynomial at any rule length.
#pragma once

#include <algorithm>
#include <concepts>
#include <optional>
#include <span>
#include <vector>

#include "graft/parse/chart_grammar.hpp"
#include "graft/search/forest.hpp"

namespace graft::detail {

struct ChartCell {
  Category category;
  NodeId node;
};

struct ChartRange {
  std::uint32_t first = 0;
  std::uint32_t end = 0;
};

template <SourceSides Sides>
class DottedItems {
 public:
  /// The item that has read nothing.
  static constexpr std::uint32_t start = 0;

  /// No item will have read more than `most_symbols`.
  DottedItems(const Sides& grammar, std::size_t most_symbols)
      : grammar_(grammar), items_(1), path_(most_symbols), tails_(most_symbols), positions_(most_symbols) {}

  std::uint32_t size() const { return static_cast<std::uint32_t>(items_.size()); }
  std::size_t way_count() const { return ways_.size(); }
  /// Returns how often the grammar has been asked to extend an item.
  std::size_t lookup_count() const { return lookup_count_; }
  const typename Sides::Prefix& prefix(std::uint32_t item) const { return items_[item].prefix; }

  /// The items that are made from now on cover another span.
  void open_span() { by_prefix_.clear(); }

  /// Call it after reading symbols, before the items that this made are used.
  void complete_items() {
    if constexpr (takes_two_steps) {
      for (; completed_ < size(); ++completed_)
        items_[completed_].prefix = grammar_.prefix_of(items_[completed_].prefix.number);
    }
  }

  void read_word(ChartRange items, WordId word, std::uint32_t position) {
    if constexpr (prefetches) {
      for (std::uint32_t item = items.first; item < items.end; ++item) {
        if (prefix(item).takes_word) grammar_.prefetch(prefix(item), Symbol::word(word));
      }
    }
    for (std::uint32_t item = items.first; word != no_id && item < items.end; ++item) {
      if (prefix(item).takes_word) read(item, Symbol::word(word), position);
    }
  }
  void read_cells(ChartRange items, std::span<const ChartCell> cells) {
    for (std::uint32_t item = items.first; !cells.empty() && item < items.end; ++item) {
      if (!prefix(item).takes_variable) continue;
      for (const ChartCell& cell : cells) read(item, Symbol::variable(cell.category), cell.node);
    }
  }

  /// Calls visit(tails, positions of the words) for up to `limit` ways of matching the item.
  template <std::invocable<std::span<const NodeId>, std::span<const std::uint32_t>> Visit>
  void for_each_match(std::uint32_t item, std::size_t limit, const Visit& visit) {
    std::size_t last = 0;
    path_[0] = items_[item].last_way;
    for (; limit > 0; --limit) {
      for (; ways_[path_[last]].before != no_id; ++last) path_[last + 1] = ways_[path_[last]].before;
      std::size_t tail_count = 0;
      std::size_t word_count = 0;
      for (std::size_t i = last + 1; i-- > 0;) {
        // Writing both is quicker than a branch that cannot be predicted.
        const Way& way = ways_[path_[i]];
        tails_[tail_count] = positions_[word_count] = way.what;
        tail_count += way.is_word ? 0 : 1;
        word_count += way.is_word ? 1 : 0;
      }
      visit(std::span(tails_).first(tail_count), std::span(positions_).first(word_count));
      for (; ways_[path_[last]].other == no_id; --last) {
        if (last == 0) return;
      }
      path_[last] = ways_[path_[last]].other;
    }
  }

 private:
  static constexpr bool prefetches = requires(const Sides& sides, const typename Sides::Prefix& prefix) {
    sides.prefetch(prefix);
    sides.prefetch(prefix, Symbol());
  };

  /// The first step of each look-up in a span is taken before any second one, so that they wait for memory
  /// together.
  static constexpr bool takes_two_steps = requires(const Sides& sides, const typename Sides::Prefix& prefix) {
    sides.prefix_of(sides.next_number(prefix, Symbol()));
  };

  struct Item {
    typename Sides::Prefix prefix{};
    std::uint32_t last_way = no_id;
  };
  /// A shorter item and the symbol after it.
  struct Way {
    std::uint32_t before;  // The shorter item's last way.
    std::uint32_t what;    // A position or a node.
    std::uint32_t other;
    bool is_word;
  };

  /// If it takes two steps, the result has only its number until complete_items().
  auto extended(const typename Sides::Prefix& shorter, Symbol symbol) const {
    if constexpr (takes_two_steps) {
      const std::uint32_t number = grammar_.next_number(shorter, symbol);
      return number == no_id ? std::nullopt : std::optional(typename Sides::Prefix{number});
    } else {
      return grammar_.next(shorter, symbol);
    }
  }

  void read(std::uint32_t before, Symbol symbol, std::uint32_t what) {
    ++lookup_count_;
    const auto longer = extended(prefix(before), symbol);
    if (!longer) return;
    const auto [item, fresh] = by_prefix_.insert(longer->number, size());
    if (fresh) items_.push_back({*longer});
    if constexpr (prefetches) {
      grammar_.prefetch(*longer);
      if (fresh && longer->takes_variable) grammar_.prefetch(*longer, Symbol::variable(0));
    }
    ways_.push_back({items_[before].last_way, what, items_[item].last_way, symbol.is_word()});
    items_[item].last_way = static_cast<std::uint32_t>(ways_.size() - 1);
  }

  const Sides& grammar_;
  std::vector<Item> items_;
  std::vector<Way> ways_;
  IdMap<std::uint32_t> by_prefix_;
  std::uint32_t completed_ = start + 1;
  std::size_t lookup_count_ = 0;
  std::vector<std::uint32_t> path_;
  std::vector<NodeId> tails_;
  std::vector<std::uint32_t> positions_;
};

}  // namespace graft::detail

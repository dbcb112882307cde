// The dotted items of a chart: which prefixes of source sides cover which spans (Chappelier and Rajman 1998).
// An item stands for all the ways of splitting its span, so their number is polynomial at any rule length.
#pragma once

#include <algorithm>
#include <concepts>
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

class DottedItems {
 public:
  /// The item that has read nothing.
  static constexpr std::uint32_t start = 0;

  explicit DottedItems(const ChartGrammar& grammar) : grammar_(grammar), items_(1) {}

  std::uint32_t size() const { return static_cast<std::uint32_t>(items_.size()); }
  std::size_t way_count() const { return ways_.size(); }
  const ChartGrammar::Prefix& prefix(std::uint32_t item) const { return items_[item].prefix; }

  /// The items that are made from now on cover another span.
  void open_span() { by_prefix_.clear(); }

  void read_word(ChartRange items, WordId word, std::uint32_t position) {
    for (std::uint32_t item = items.first; word != no_id && item < items.end; ++item) {
      if (prefix(item).takes_word != 0) read(item, Symbol::word(word), position);
    }
  }
  void read_cells(ChartRange items, std::span<const ChartCell> cells) {
    for (std::uint32_t item = items.first; !cells.empty() && item < items.end; ++item) {
      if (prefix(item).takes_variable == 0) continue;
      for (const ChartCell& cell : cells) read(item, Symbol::variable(cell.category), cell.node);
    }
  }

  /// Calls visit(tails, positions of the words) for up to `limit` ways of matching the item.
  template <std::invocable<std::span<const NodeId>, std::span<const std::uint32_t>> Visit>
  void for_each_match(std::uint32_t item, std::size_t limit, const Visit& visit) {
    path_.assign(1, items_[item].last_way);
    for (; limit > 0 && !path_.empty(); --limit) {
      while (ways_[path_.back()].before != start)
        path_.push_back(items_[ways_[path_.back()].before].last_way);
      tails_.clear();
      positions_.clear();
      for (std::size_t i = path_.size(); i-- > 0;) {
        const Way& way = ways_[path_[i]];
        (way.is_word ? positions_ : tails_).push_back(way.what);
      }
      visit(tails_, positions_);
      while (!path_.empty() && ways_[path_.back()].other == no_id) path_.pop_back();
      if (!path_.empty()) path_.back() = ways_[path_.back()].other;
    }
  }

 private:
  struct Item {
    ChartGrammar::Prefix prefix{};
    std::uint32_t last_way = no_id;
  };
  /// A shorter item and the symbol after it.
  struct Way {
    std::uint32_t before;
    std::uint32_t what;  // A position or a node.
    std::uint32_t other;
    bool is_word;
  };

  void read(std::uint32_t before, Symbol symbol, std::uint32_t what) {
    const ChartGrammar::Prefix* longer = grammar_.next(prefix(before), symbol);
    if (longer == nullptr) return;
    const auto [item, fresh] = by_prefix_.insert(longer->number, size());
    if (fresh) items_.push_back({*longer});
    ways_.push_back({before, what, items_[item].last_way, symbol.is_word()});
    items_[item].last_way = static_cast<std::uint32_t>(ways_.size() - 1);
  }

  const ChartGrammar& grammar_;
  std::vector<Item> items_;
  std::vector<Way> ways_;
  IdMap<std::uint32_t> by_prefix_;
  std::vector<std::uint32_t> path_;
  std::vector<NodeId> tails_;
  std::vector<std::uint32_t> positions_;
};

/// The categories of one span, and the unary rules between them. A rule that would close a cycle is left out;
/// every category that the rules can reach is still reached.
class UnaryClosure {
 public:
  struct Member {
    Category category;
    /// The longest chain of unary rules under it.
    std::uint32_t level = 0;
    bool visited = false;
    bool on_path = false;
    ChartRange rules{};
  };
  struct Unary {
    std::uint32_t head;  // A member, or no_id if the rule is left out.
    std::uint32_t bundle;
  };

  void clear() {
    members_.clear();
    rules_.clear();
    by_category_.clear();
  }
  /// The category's number among the members.
  std::uint32_t add(Category category) {
    const auto [member, fresh] = by_category_.insert(category, static_cast<std::uint32_t>(members_.size()));
    if (fresh) members_.push_back({category});
    return member;
  }

  const std::vector<Member>& members() const { return members_; }
  std::span<const Unary> rules(const Member& tail) const {
    return std::span(rules_).subspan(tail.rules.first, tail.rules.end - tail.rules.first);
  }

  void close(const ChartGrammar& grammar) {
    finished_.clear();
    for (std::uint32_t member = 0; member < members_.size(); ++member) {
      if (!members_[member].visited) explore(grammar, member);
    }
    for (std::size_t i = finished_.size(); i-- > 0;) {
      const Member& tail = members_[finished_[i]];
      for (const Unary& rule : rules(tail)) {
        if (rule.head != no_id)
          members_[rule.head].level = std::max(members_[rule.head].level, tail.level + 1);
      }
    }
  }

 private:
  struct Visit {
    std::uint32_t member;
    std::uint32_t next_rule;
  };

  void enter(const ChartGrammar& grammar, std::uint32_t member) {
    const Category category = members_[member].category;
    const auto first = static_cast<std::uint32_t>(rules_.size());
    if (const auto* side = grammar.next({}, Symbol::variable(category))) {
      grammar.for_each_production(
          *side, [&](Category head, std::uint32_t bundle) { rules_.push_back({add(head), bundle}); });
    }
    members_[member] = {category, 0, true, true, {first, static_cast<std::uint32_t>(rules_.size())}};
    path_.push_back({member, first});
  }

  void explore(const ChartGrammar& grammar, std::uint32_t origin) {
    enter(grammar, origin);
    while (!path_.empty()) {
      Visit& visit = path_.back();
      if (visit.next_rule == members_[visit.member].rules.end) {
        members_[visit.member].on_path = false;
        finished_.push_back(visit.member);
        path_.pop_back();
        continue;
      }
      Unary& rule = rules_[visit.next_rule++];
      if (members_[rule.head].on_path) {
        rule.head = no_id;
      } else if (!members_[rule.head].visited) {
        enter(grammar, rule.head);
      }
    }
  }

  std::vector<Member> members_;
  std::vector<Unary> rules_;
  IdMap<std::uint32_t> by_category_;
  std::vector<Visit> path_;
  std::vector<std::uint32_t> finished_;
};

}  // namespace graft::detail

// The categories of one span, and the unary rules between them. Without the rules that are marked as closing
// a cycle there is none, and every category that the rules can reach is still reached.
#pragma once

#include <algorithm>
#include <concepts>
#include <span>
#include <vector>

#include "graft/parse/detail/chart_items.hpp"

namespace graft::detail {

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
    std::uint32_t head;  // A member.
    std::uint32_t bundle;
    bool closes_cycle = false;
  };

  void clear() {
    members_.clear();
    rules_.clear();
    by_category_.clear();
    cycle_count_ = 0;
  }
  /// The category's number among the members.
  std::uint32_t add(Category category) {
    if (!members_.empty() && members_.front().category == category) return 0;
    const auto [member, fresh] = by_category_.insert(category, static_cast<std::uint32_t>(members_.size()));
    if (fresh) members_.push_back({category});
    return member;
  }
  /// For the callback of close(). A rule from a category to itself is left out.
  void add_rule(Category tail, Category head, std::uint32_t bundle) {
    if (head != tail) rules_.push_back({add(head), bundle});
  }

  const std::vector<Member>& members() const { return members_; }
  std::span<const Unary> rules(const Member& tail) const {
    return std::span(rules_).subspan(tail.rules.first, tail.rules.end - tail.rules.first);
  }
  std::uint32_t cycle_count() const { return cycle_count_; }

  /// `list_rules(tail)` calls add_rule() for each rule over that category.
  template <std::invocable<Category> ListRules>
  void close(const ListRules& list_rules) {
    finished_.clear();
    for (std::uint32_t member = 0; member < members_.size(); ++member) {
      if (!members_[member].visited) explore(list_rules, member);
    }
    for (std::size_t i = finished_.size(); i-- > 0;) {
      const Member& tail = members_[finished_[i]];
      for (const Unary& rule : rules(tail)) {
        if (!rule.closes_cycle)
          members_[rule.head].level = std::max(members_[rule.head].level, tail.level + 1);
      }
    }
  }

 private:
  struct Visit {
    std::uint32_t member;
    std::uint32_t next_rule;
  };

  template <std::invocable<Category> ListRules>
  void enter(const ListRules& list_rules, std::uint32_t member) {
    const Category category = members_[member].category;
    const auto first = static_cast<std::uint32_t>(rules_.size());
    list_rules(category);
    members_[member] = {category, 0, true, true, {first, static_cast<std::uint32_t>(rules_.size())}};
    path_.push_back({member, first});
  }

  template <std::invocable<Category> ListRules>
  void explore(const ListRules& list_rules, std::uint32_t origin) {
    enter(list_rules, origin);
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
        rule.closes_cycle = true;
        ++cycle_count_;
      } else if (!members_[rule.head].visited) {
        enter(list_rules, rule.head);
      }
    }
  }

  std::vector<Member> members_;
  std::vector<Unary> rules_;
  IdMap<std::uint32_t> by_category_;
  std::vector<Visit> path_;
  std::vector<std::uint32_t> finished_;
  std::uint32_t cycle_count_ = 0;
};

}  // namespace graft::detail

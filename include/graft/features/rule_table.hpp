// Bundles of rules, stored to be mapped. A rule is a target side, a row of scores, and word links. A table
// knows nothing of source sides: a system finds a bundle's number in an index of its own, and hands the
// bundle over:
//
//   forest.add_edge(node, forest.add_bundle(table.bundle(number), number), tails);
//
// RuleScores(table.columns()) is the feature that reads the scores. A bundle's bytes lie together, and
// listing its rules reads only their offsets.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <ranges>
#include <span>
#include <string>
#include <vector>

#include "graft/core/arena.hpp"
#include "graft/core/flat_array.hpp"
#include "graft/core/link.hpp"
#include "graft/search/rule.hpp"

namespace graft {

/// What a rule is made from. Scores past the end of `scores` are 0. For links, see search/rule.hpp.
struct RuleParts {
  std::span<const Symbol> target{};
  std::span<const float> scores{};
  std::span<const Link> links{};
};

namespace detail {

/// Four bytes of a stored rule, which hold a count, a Symbol, a float or a Link.
struct alignas(4) RuleCell {
  std::byte bytes[4];
};

/// A stored rule is this, its target, its scores, and links to its end.
struct RuleHeader {
  std::uint16_t target_size;
  std::uint16_t score_count;
};

inline std::size_t rule_cells(const RuleParts& rule) {
  if (rule.target.size() > UINT16_MAX || rule.scores.size() > UINT16_MAX) {
    throw LimitError("a rule has more than 65535 target symbols or scores");
  }
  return 1 + rule.target.size() + rule.scores.size() + rule.links.size();
}

inline void write_rule(const RuleParts& rule, RuleCell* out) {
  const RuleHeader header{static_cast<std::uint16_t>(rule.target.size()),
                          static_cast<std::uint16_t>(rule.scores.size())};
  const auto put = [&](auto items) {
    static_assert(sizeof items[0] == sizeof(RuleCell));
    if (!items.empty()) std::memcpy(out, items.data(), items.size_bytes());
    out += items.size();
  };
  put(std::span(&header, 1));
  put(rule.target);
  put(rule.scores);
  put(rule.links);
}

}  // namespace detail

/// A view of one rule, in a table or an arena. It models Rule, ScoredRule and LinkedRule.
class TableRule {
 public:
  /// A rule for one sentence, such as one that copies a word; give it the forest's arena.
  TableRule(Arena& arena, const RuleParts& parts) {
    const auto cells = arena.allocate<detail::RuleCell>(detail::rule_cells(parts));
    detail::write_rule(parts, cells.data());
    cells_ = cells;
  }
  /// For graft's tables.
  explicit TableRule(std::span<const detail::RuleCell> cells) : cells_(cells) {
    if (cells.empty()) detail::throw_bad_index();
  }

  std::size_t arity() const { return count_variables(target()); }
  std::span<const Symbol> target() const { return part<Symbol>(1, header().target_size); }
  std::span<const float> scores() const {
    return part<float>(1U + header().target_size, header().score_count);
  }
  std::span<const Link> links() const {
    const std::size_t first = 1U + header().target_size + header().score_count;
    return part<Link>(first, cells_.size() - std::min(first, cells_.size()));
  }

 private:
  const detail::RuleHeader& header() const { return part<detail::RuleHeader>(0, 1).front(); }

  template <PlainData T>
  std::span<const T> part(std::size_t first, std::size_t count) const {
    if (first + count > cells_.size()) detail::throw_bad_index();
    return {reinterpret_cast<const T*>(cells_.data() + first), count};
  }

  std::span<const detail::RuleCell> cells_;
};

class RuleTable {
 public:
  RuleTable() = default;
  explicit RuleTable(std::vector<std::string> columns) : columns_(std::move(columns)) {}

  const std::vector<std::string>& columns() const { return columns_; }
  std::uint32_t bundle_count() const { return static_cast<std::uint32_t>(bundle_ends_.size()); }
  std::uint32_t rule_count() const { return static_cast<std::uint32_t>(rules_.size()); }

  /// Rules are numbered through the whole table, bundle after bundle.
  TableRule rule(std::uint32_t index) const { return TableRule(rules_[index]); }
  /// A random-access range of TableRule, in the order that they were added.
  auto bundle(std::uint32_t number) const {
    const std::uint32_t first = number == 0 ? 0 : bundle_ends_[number - 1];
    const std::uint32_t end = bundle_ends_[number];
    if (first >= end || end > rule_count()) detail::throw_bad_index();
    return std::views::iota(first, end) |
           std::views::transform([this](std::uint32_t index) { return rule(index); });
  }

  /// Adds a rule to the bundle that the next close_bundle() ends.
  void add_rule(const RuleParts& rule) {
    if (rule.scores.size() > columns_.size())
      throw UsageError("a rule has more scores than its table has columns");
    buffer_.resize(detail::rule_cells(rule));
    detail::write_rule(rule, buffer_.data());
    rules_.push_back(buffer_);
  }
  /// Returns the bundle's number; they count from 0. Its rules must have one arity.
  std::uint32_t close_bundle() {
    if (rule_count() == (bundle_ends_.empty() ? 0 : bundle_ends_[bundle_count() - 1])) {
      throw UsageError("a bundle needs at least one rule");
    }
    bundle_ends_.push_back(rule_count());
    return bundle_count() - 1;
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(columns_, rules_, bundle_ends_);
  }

 private:
  std::vector<std::string> columns_;
  RaggedArray<detail::RuleCell> rules_;
  FlatArray<std::uint32_t> bundle_ends_;
  std::vector<detail::RuleCell> buffer_;
};

}  // namespace graft

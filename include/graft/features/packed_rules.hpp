// Bundles of rules in about a quarter of the bytes of a RuleTable, to be stored and mapped. A bundle is
// unpacked into an arena when a sentence needs it:
//
//   forest.add_edge(node, forest.add_bundle(table.bundle(number, forest.arena()), number), tails);
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "graft/features/detail/rule_codec.hpp"
#include "graft/features/rule_table.hpp"

namespace graft {

class PackedRules {
 public:
  PackedRules() = default;
  explicit PackedRules(std::vector<std::string> columns) : columns_(std::move(columns)) {}

  /// The names of the scores, for RuleScores.
  [[nodiscard]] const std::vector<std::string>& columns() const { return columns_; }
  [[nodiscard]] std::uint32_t bundle_count() const { return static_cast<std::uint32_t>(bundles_.size()); }

  /// In the order that they were added. They live in the arena.
  [[nodiscard]] std::vector<TableRule> bundle(std::uint32_t number, Arena& arena) const {
    return detail::unpack_rules(bundles_[number], arena);
  }

  /// Call it for several bundles before bundle() for any, and they wait for memory together.
  void prefetch(std::uint32_t number) const {
    constexpr std::size_t first_bytes = 256;
    if (number >= bundle_count()) return;
    const std::span<const std::uint8_t> bytes = bundles_[number];
    detail::prefetch_bytes(bytes.data(), std::min(bytes.size(), first_bytes));
  }

  /// Adds a rule to the bundle that the next close_bundle() ends.
  void add_rule(RuleParts rule, Precision precision = Precision::exact) {
    while (!rule.scores.empty() && detail::ScoreCodes::of(rule.scores.back(), precision) == 0)
      rule.scores = rule.scores.first(rule.scores.size() - 1);
    if (rule.scores.size() > columns_.size())
      throw UsageError("a rule has more scores than its table has columns");
    detail::pack_rule(rule, precision, open_);
  }
  /// Returns the bundle's number; they count from 0. Its rules must have one arity.
  std::uint32_t close_bundle() {
    if (open_.empty()) throw UsageError("a bundle needs at least one rule");
    bundles_.push_back(open_);
    open_.clear();
    return bundle_count() - 1;
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(columns_, bundles_);
  }

 private:
  std::vector<std::string> columns_;
  RaggedArray<std::uint8_t> bundles_;
  std::vector<std::uint8_t> open_;
};

}  // namespace graft

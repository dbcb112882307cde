// Bundles of rules, stored to be mapped. A rule is a target side, a row of scores, and word links. A table
// knows nothing of source sides: a system finds a bundle's number in an index of its own, and hands the
// bundle over:
//
//   forest.add_edge(node, forest.add_bundle(table.bundle(number), number), tails);
//
// RuleScores(table.columns()) is the feature that reads the scores. Any number of threads may read a table.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <ranges>
#include <string>
#include <vector>

#include "graft/features/detail/rule_codec.hpp"

namespace graft {

class RuleTable {
 public:
  RuleTable() = default;
  explicit RuleTable(std::vector<std::string> columns) : columns_(std::move(columns)) {}

  const std::vector<std::string>& columns() const { return columns_; }
  std::uint32_t bundle_count() const { return static_cast<std::uint32_t>(bundle_ends_.size()); }
  std::uint32_t rule_count() const {
    return unpacked_ ? bundle_ends_[bundle_count() - 1] : static_cast<std::uint32_t>(rules_.size());
  }

  /// A random-access range of TableRule, in the order that they were added.
  auto bundle(std::uint32_t number) const {
    const std::uint32_t first = first_rule(number);
    const std::uint32_t end = bundle_ends_[number];
    if (first >= end || (!unpacked_ && end > rules_.size())) detail::throw_bad_index();
    const TableRule* rules = unpacked_ ? unpack(number, end - first) : nullptr;
    return std::views::iota(0U, end - first) | std::views::transform([this, rules, first](std::uint32_t i) {
             return rules != nullptr ? rules[i] : stored_rule(first + i);
           });
  }
  /// Call it for several bundles before bundle() for any, and they wait for memory together.
  void prefetch(std::uint32_t number) const {
    if (number >= bundle_count()) return;
    if (unpacked_) {
      bundle_ends_.prefetch(number);
      packed_.prefetch(number);
      detail::prefetch(&unpacked_->bundles[number]);
    } else if (const std::uint32_t first = first_rule(number); first < rules_.size()) {
      detail::prefetch(rules_[first].data());
    }
  }
  /// Rules are numbered through the whole table, bundle after bundle.
  TableRule rule(std::uint32_t index) const {
    if (!unpacked_) return TableRule(rules_[index]);
    const auto number =
        static_cast<std::uint32_t>(std::ranges::upper_bound(bundle_ends_, index) - bundle_ends_.begin());
    if (index < first_rule(number) || index >= bundle_ends_[number]) detail::throw_bad_index();
    return bundle(number)[index - first_rule(number)];
  }

  /// Keeps a finished table in about a quarter of the bytes, if rounded. From then on a bundle is unpacked
  /// when it is first read, and stays in memory while the table does.
  void pack(Precision precision) {
    if (rule_count() != first_rule(bundle_count())) throw UsageError("close the last bundle before packing");
    if (bundle_count() == 0) return;
    RaggedArray<std::uint8_t> packed;
    std::vector<std::uint8_t> bytes;
    for (std::uint32_t number = 0; number < bundle_count(); ++number) {
      bytes.clear();
      for (const TableRule one : bundle(number))
        detail::pack_rule({one.target(), one.scores(), one.links()}, precision, bytes);
      packed.push_back(bytes);
    }
    packed_ = std::move(packed);
    rules_ = {};
    unpacked_ = std::make_shared<Unpacked>(bundle_count());
  }

  /// Adds a rule to the bundle that the next close_bundle() ends.
  void add_rule(const RuleParts& rule) {
    if (rule.scores.size() > columns_.size())
      throw UsageError("a rule has more scores than its table has columns");
    // The rule may be one of this table's.
    const std::shared_ptr<Unpacked> held = unpacked_;
    if (held) unpack_all();
    store(rule);
  }
  /// Returns the bundle's number; they count from 0. Its rules must have one arity.
  std::uint32_t close_bundle() {
    if (rule_count() == (bundle_ends_.empty() ? 0 : bundle_ends_[bundle_count() - 1])) {
      throw UsageError("a bundle needs at least one rule");
    }
    bundle_ends_.push_back(rule_count());
    return bundle_count() - 1;
  }

  /// Adds the bundles of a finished table with the same columns. If both are packed, or this one is empty,
  /// they stay packed, so a large table can be packed part by part.
  void append(const RuleTable& other) {
    if (other.columns_ != columns_ || &other == this)
      throw UsageError("append another table with the same columns");
    const std::uint32_t before = rule_count();
    if (before != first_rule(bundle_count())) throw UsageError("close the last bundle before appending");
    const bool stays_packed = other.unpacked_ && (unpacked_ || before == 0);
    for (std::uint32_t number = 0; number < other.bundle_count(); ++number) {
      if (stays_packed) {
        packed_.push_back(other.packed_[number]);
        bundle_ends_.push_back(before + other.bundle_ends_[number]);
        continue;
      }
      for (const TableRule one : other.bundle(number)) add_rule({one.target(), one.scores(), one.links()});
      close_bundle();
    }
    if (stays_packed) unpacked_ = std::make_shared<Unpacked>(bundle_count());
  }
  [[nodiscard]] bool is_packed() const { return unpacked_ != nullptr; }

  template <Archive A>
  void serialize(A& archive) {
    archive(columns_, rules_, bundle_ends_);
    const bool was_packed = rules_.empty() && !bundle_ends_.empty();
    if (was_packed) archive(packed_);
    if constexpr (A::reading) unpacked_ = was_packed ? std::make_shared<Unpacked>(bundle_count()) : nullptr;
  }

 private:
  struct Unpacked {
    explicit Unpacked(std::size_t count) : bundles(count) {}
    /// Null until read.
    std::vector<std::atomic<const TableRule*>> bundles;
    std::mutex mutex;
    Arena arena;
  };

  std::uint32_t first_rule(std::uint32_t number) const { return number == 0 ? 0 : bundle_ends_[number - 1]; }

  [[gnu::noinline]] TableRule stored_rule(std::uint32_t index) const { return TableRule(rules_[index]); }

  const TableRule* unpack(std::uint32_t number, std::size_t size) const {
    std::atomic<const TableRule*>& known = unpacked_->bundles[number];
    if (const TableRule* rules = known.load(std::memory_order_acquire)) return rules;
    const std::scoped_lock lock(unpacked_->mutex);
    if (known == nullptr) {
      const std::vector<TableRule> rules = detail::unpack_rules(packed_[number], unpacked_->arena);
      if (rules.size() != size) detail::throw_bad_index();
      known = unpacked_->arena.copy(rules).data();
    }
    return known;
  }

  void unpack_all() {
    for (std::uint32_t number = 0; number < bundle_count(); ++number) {
      for (const TableRule one : bundle(number)) store({one.target(), one.scores(), one.links()});
    }
    packed_ = {};
    unpacked_.reset();
  }

  void store(const RuleParts& rule) {
    buffer_.resize(detail::rule_cells(rule));
    detail::write_rule(rule, buffer_.data());
    rules_.push_back(buffer_);
  }

  std::vector<std::string> columns_;
  FlatArray<std::uint32_t> bundle_ends_;
  // A table has either the rules, or the other two.
  RaggedArray<detail::RuleCell> rules_;
  RaggedArray<std::uint8_t> packed_;
  std::shared_ptr<Unpacked> unpacked_;
  std::vector<detail::RuleCell> buffer_;
};

}  // namespace graft

// Bundles of rules in about a quarter of the bytes of a RuleTable, to be stored and mapped. A bundle is
// unpacked into an arena when a sentence needs it:
//
//   forest.add_edge(node, forest.add_bundle(table.bundle(number, forest.arena()), number), tails);
//
// A word id takes 1 to 5 bytes and most links one. A score takes one byte if it is a whole number up to 15,
// and five otherwise. With Precision::rounded, one byte also holds any score from -48 to 1: to within 0.02
// from 0 to 1, and to within a thirtieth of the root of its size below 0.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "graft/features/rule_table.hpp"

namespace graft {

/// Whether scores may be rounded to save space.
enum class Precision { exact, rounded };

namespace detail {

/// Whole numbers, then fractions, then negative numbers whose steps grow.
struct ScoreCodes {
  static constexpr int wholes = 16;
  static constexpr int fractions = 32;
  static constexpr int last_fraction = wholes + fractions - 2;
  static constexpr float root_steps = 30;
  static constexpr int escape = 255;

  static constexpr std::array<float, escape> values = [] {
    std::array<float, escape> all{};
    for (int code = 0; code < escape; ++code) {
      const float root = static_cast<float>(code - last_fraction) / root_steps;
      all[code] = code < wholes           ? static_cast<float>(code)
                  : code <= last_fraction ? static_cast<float>(code - wholes + 1) / fractions
                                          : -root * root;
    }
    return all;
  }();

  static int of(float score, Precision precision) {
    if (score >= 0 && score < wholes && score == std::floor(score)) return static_cast<int>(score);
    if (precision == Precision::exact || !(score > values.back() && score < 1)) return escape;
    const auto steps =
        static_cast<int>(std::lround(score > 0 ? score * fractions : std::sqrt(-score) * root_steps));
    if (steps == 0) return 0;
    return score < 0 ? last_fraction + steps : steps == fractions ? 1 : wholes - 1 + steps;
  }
};

class ByteReader {
 public:
  explicit ByteReader(std::span<const std::uint8_t> bytes)
      : next_(bytes.data()), end_(next_ + bytes.size()) {}

  std::size_t left() const { return end_ - next_; }
  std::uint8_t byte() {
    if (next_ == end_) throw_bad_index();
    return *next_++;
  }
  std::uint32_t number() {
    std::uint32_t value = 0;
    for (unsigned shift = 0;; shift += 7) {
      const std::uint32_t part = byte();
      value |= (part & 0x7FU) << shift;
      if (part < 0x80 || shift == 28) return value;
    }
  }

 private:
  const std::uint8_t* next_;
  const std::uint8_t* end_;
};

}  // namespace detail

class PackedRules {
 public:
  PackedRules() = default;
  explicit PackedRules(std::vector<std::string> columns) : columns_(std::move(columns)) {}

  /// The names of the scores, for RuleScores.
  [[nodiscard]] const std::vector<std::string>& columns() const { return columns_; }
  [[nodiscard]] std::uint32_t bundle_count() const { return static_cast<std::uint32_t>(bundles_.size()); }

  /// In the order that they were added. They live in the arena.
  [[nodiscard]] std::vector<TableRule> bundle(std::uint32_t number, Arena& arena) const {
    std::vector<TableRule> rules;
    detail::ByteReader bytes(bundles_[number]);
    rules.reserve(bytes.left() / 16 + 1);
    while (bytes.left() > 0) rules.push_back(unpack(bytes, arena));
    return rules;
  }

  /// Adds a rule to the bundle that the next close_bundle() ends.
  void add_rule(RuleParts rule, Precision precision = Precision::exact) {
    while (!rule.scores.empty() && detail::ScoreCodes::of(rule.scores.back(), precision) == 0)
      rule.scores = rule.scores.first(rule.scores.size() - 1);
    if (rule.scores.size() > columns_.size())
      throw UsageError("a rule has more scores than its table has columns");
    static_cast<void>(detail::rule_cells(rule));  // It checks the sizes.
    for (const std::size_t count : {rule.target.size(), rule.scores.size(), rule.links.size()})
      put(static_cast<std::uint32_t>(count));
    for (const Symbol symbol : rule.target) put(symbol.id() * 2 + (symbol.is_word() ? 0 : 1));
    for (const float score : rule.scores) {
      if (open_.emplace_back(detail::ScoreCodes::of(score, precision)) != detail::ScoreCodes::escape)
        continue;
      const auto bytes = std::bit_cast<std::array<std::uint8_t, sizeof score>>(score);
      open_.insert(open_.end(), bytes.begin(), bytes.end());
    }
    for (const Link link : rule.links) {
      const bool is_small = link.source < 15 && link.target < 16;
      open_.push_back(is_small ? link.source * 16 + link.target : large_link);
      if (!is_small) put(std::bit_cast<std::uint32_t>(link));
    }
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
  static constexpr std::uint8_t large_link = 255;

  void put(std::uint32_t number) {
    for (; number >= 0x80; number >>= 7U) open_.push_back(number | 0x80U);
    open_.push_back(number);
  }

  static TableRule unpack(detail::ByteReader& bytes, Arena& arena) {
    const std::size_t symbols = bytes.number();
    const std::size_t scores = bytes.number();
    const std::size_t links = bytes.number();
    if (symbols + scores + links > bytes.left()) detail::throw_bad_index();
    const auto cells = arena.allocate<detail::RuleCell>(1 + symbols + scores + links);
    detail::RuleCell* out = cells.data();
    const auto write = [&](auto item) { *out++ = std::bit_cast<detail::RuleCell>(item); };
    write(detail::RuleHeader{static_cast<std::uint16_t>(symbols), static_cast<std::uint16_t>(scores)});
    for (std::size_t i = 0; i < symbols; ++i) {
      const std::uint32_t code = bytes.number();
      write(code % 2 == 0 ? Symbol::word(code / 2) : Symbol::variable(code / 2));
    }
    for (std::size_t i = 0; i < scores; ++i) {
      if (const std::uint8_t code = bytes.byte(); code != detail::ScoreCodes::escape) {
        write(detail::ScoreCodes::values[code]);
      } else {
        write(std::array{bytes.byte(), bytes.byte(), bytes.byte(), bytes.byte()});
      }
    }
    for (std::size_t i = 0; i < links; ++i) {
      if (const std::uint8_t code = bytes.byte(); code != large_link) {
        write(Link{static_cast<std::uint16_t>(code / 16), static_cast<std::uint16_t>(code % 16)});
      } else {
        write(bytes.number());
      }
    }
    return TableRule(cells);
  }

  std::vector<std::string> columns_;
  RaggedArray<std::uint8_t> bundles_;
  std::vector<std::uint8_t> open_;
};

}  // namespace graft

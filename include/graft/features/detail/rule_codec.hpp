// Rules as bytes. A word id takes 1 to 5 and most links one. A score takes one if it is a whole number up to
// 15 or can be rounded, and five otherwise.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/features/table_rule.hpp"

namespace graft::detail {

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

inline constexpr std::uint8_t large_link = 255;

/// Appends it.
inline void pack_rule(const RuleParts& rule, Precision precision, std::vector<std::uint8_t>& bytes) {
  const auto put = [&](std::uint32_t number) {
    for (; number >= 0x80; number >>= 7U) bytes.push_back(number | 0x80U);
    bytes.push_back(number);
  };
  static_cast<void>(rule_cells(rule));  // It checks the sizes.
  for (const std::size_t count : {rule.target.size(), rule.scores.size(), rule.links.size()})
    put(static_cast<std::uint32_t>(count));
  for (const Symbol symbol : rule.target) put(symbol.id() * 2 + (symbol.is_word() ? 0 : 1));
  for (const float score : rule.scores) {
    if (bytes.emplace_back(ScoreCodes::of(score, precision)) != ScoreCodes::escape) continue;
    const auto exact = std::bit_cast<std::array<std::uint8_t, sizeof score>>(score);
    bytes.insert(bytes.end(), exact.begin(), exact.end());
  }
  for (const Link link : rule.links) {
    const bool is_small = link.source < 15 && link.target < 16;
    bytes.push_back(is_small ? link.source * 16 + link.target : large_link);
    if (!is_small) put(std::bit_cast<std::uint32_t>(link));
  }
}

inline TableRule unpack_rule(ByteReader& bytes, Arena& arena) {
  const std::size_t symbols = bytes.number();
  const std::size_t scores = bytes.number();
  const std::size_t links = bytes.number();
  if (symbols + scores + links > bytes.left()) throw_bad_index();
  const auto cells = arena.allocate<RuleCell>(1 + symbols + scores + links);
  RuleCell* out = cells.data();
  const auto write = [&](auto item) { *out++ = std::bit_cast<RuleCell>(item); };
  write(RuleHeader{static_cast<std::uint16_t>(symbols), static_cast<std::uint16_t>(scores)});
  for (std::size_t i = 0; i < symbols; ++i) {
    const std::uint32_t code = bytes.number();
    write(code % 2 == 0 ? Symbol::word(code / 2) : Symbol::variable(code / 2));
  }
  for (std::size_t i = 0; i < scores; ++i) {
    if (const std::uint8_t code = bytes.byte(); code != ScoreCodes::escape) {
      write(ScoreCodes::values[code]);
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

/// All the rules that were packed end to end. They live in the arena.
inline std::vector<TableRule> unpack_rules(std::span<const std::uint8_t> packed, Arena& arena) {
  std::vector<TableRule> rules;
  ByteReader bytes(packed);
  rules.reserve(bytes.left() / 16 + 1);
  while (bytes.left() > 0) rules.push_back(unpack_rule(bytes, arena));
  return rules;
}

}  // namespace graft::detail

// A rule as tables hold it: a target side, a row of scores, and word links.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

#include "graft/core/arena.hpp"
#include "graft/core/flat_array.hpp"
#include "graft/core/link.hpp"
#include "graft/search/rule.hpp"

namespace graft {

/// Whether scores may be rounded to save space. Rounded, one byte holds any score from -48 to 1: to within
/// 0.02 from 0 to 1, and to within a thirtieth of the root of its size below 0.
enum class Precision { exact, rounded };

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
  [[gnu::always_inline]] std::span<const Symbol> target() const {
    return part<Symbol>(1, header().target_size);
  }
  [[gnu::always_inline]] std::span<const float> scores() const {
    return part<float>(1U + header().target_size, header().score_count);
  }
  [[gnu::always_inline]] std::span<const Link> links() const {
    const std::size_t first = 1U + header().target_size + header().score_count;
    return part<Link>(first, cells_.size() - std::min(first, cells_.size()));
  }
  /// Starts it on its way to the cache.
  void prefetch() const {
    detail::prefetch(&cells_.front());
    detail::prefetch(&cells_.back());
  }

 private:
  [[gnu::always_inline]] const detail::RuleHeader& header() const {
    return part<detail::RuleHeader>(0, 1).front();
  }

  template <PlainData T>
  [[gnu::always_inline]] std::span<const T> part(std::size_t first, std::size_t count) const {
    if (first + count > cells_.size()) detail::throw_bad_index();
    return {reinterpret_cast<const T*>(cells_.data() + first), count};
  }

  std::span<const detail::RuleCell> cells_;
};

}  // namespace graft

// The source and target label of a phrase pair, and how strictly a rule's labels are held to.
#pragma once

#include <compare>
#include <cstdint>
#include <string_view>

#include "graft/parse/chart_grammar.hpp"

namespace graft::transfer {

/// Soft: a variable takes any phrase, at a cost if its labels are new to the rule. Strict: the paper's way.
enum class Labels : std::uint32_t { soft, strict };

/// The label of words that are no constituent. Its id is 0.
inline constexpr std::string_view loose_label = "X";
inline constexpr std::uint32_t max_labels = 1U << 15U;

/// A phrase's label in the source tree and in the target tree.
struct LabelPair {
  std::uint16_t source = 0;
  std::uint16_t target = 0;

  Category category() const { return (Category{source} << 16U) | target; }
  auto operator<=>(const LabelPair&) const = default;
};

}  // namespace graft::transfer

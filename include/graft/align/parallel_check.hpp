// Notices two sides that are not translations of each other, as when one has lost a line. It goes by lengths
// alone: a sentence and its translation are long together.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <string>

#include "graft/core/link.hpp"

namespace graft {

namespace detail {

/// Fisher's z of the correlation of log lengths, in standard errors, with the target taken `shift` pairs
/// later. Nothing where lengths hardly vary, as in a corpus that is sorted by them.
inline std::optional<double> length_agreement(std::span<const PairLengths> pairs, std::ptrdiff_t shift) {
  double count = 0, x = 0, y = 0, xx = 0, yy = 0, xy = 0;
  for (std::ptrdiff_t i = std::max<std::ptrdiff_t>(0, -shift); std::max(i, i + shift) < std::ssize(pairs);
       ++i) {
    if (pairs[i].source == 0 || pairs[i + shift].target == 0) continue;
    const double source = std::log(pairs[i].source);
    const double target = std::log(pairs[i + shift].target);
    count += 1, x += source, y += target, xx += source * source, yy += target * target, xy += source * target;
  }
  const double source_spread = xx - x * x / count;
  const double target_spread = yy - y * y / count;
  if (count < 16 || std::min(source_spread, target_spread) < 0.02 * count) return std::nullopt;
  return std::atanh(
             std::clamp((xy - x * y / count) / std::sqrt(source_spread * target_spread), -0.999, 0.999)) *
         std::sqrt(count - 3);
}

}  // namespace detail

/// What seems wrong with the pairing, in words; empty if nothing does. Under about 20 pairs it cannot tell.
[[nodiscard]] inline std::string misalignment(std::span<const PairLengths> pairs) {
  constexpr std::size_t block = 200;
  constexpr std::ptrdiff_t most_shift = 5;
  std::size_t unrelated = 0;
  for (std::size_t first = 0, size = 0; first < pairs.size(); first += size) {
    size = pairs.size() - first < 2 * block ? pairs.size() - first : block;
    const auto part = pairs.subspan(first, size);
    const auto agreement = detail::length_agreement(part, 0);
    const auto from = [](std::size_t pair) {
      return pair == 0 ? "" : "from about sentence " + std::to_string(pair + 1) + " on, ";
    };
    for (std::ptrdiff_t shift = -most_shift; agreement && shift <= most_shift; ++shift) {
      if (detail::length_agreement(part, shift).value_or(0) < std::max(4.5, *agreement + 4.5)) continue;
      return from(first) + "the sides seem to be shifted: each source sentence matches the target " +
             std::to_string(std::abs(shift)) + (shift > 0 ? " later" : " earlier") +
             " in length; is a line missing or split?";
    }
    unrelated = agreement && *agreement < 2.5 ? unrelated + size : 0;
    if (unrelated >= 3 * block || (unrelated == pairs.size() && unrelated >= block / 2))
      return from(first + size - unrelated) +
             "the lengths of the two sides are unrelated; are they translations of each other, line for "
             "line?";
  }
  return "";
}

}  // namespace graft

// What the keys of count/key_counts.hpp are made of.
#pragma once

#include <cstdint>
#include <ranges>

#include "graft/core/flat_array.hpp"

namespace graft {

/// Plain data of 32 bits, such as a WordId, a Symbol or a Link.
template <class T>
concept KeyItem = PlainData<T> && sizeof(T) == sizeof(std::uint32_t);

/// A sequence of such items.
template <class F>
concept KeyField = std::ranges::sized_range<F> && KeyItem<std::ranges::range_value_t<F>>;

}  // namespace graft

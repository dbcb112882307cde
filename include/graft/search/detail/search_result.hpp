// A finished search, with its rule type and its features hidden behind functions. The code that reads
// translations needs no more than this, and is therefore compiled once, however many decoders a program has.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "graft/core/arena.hpp"
#include "graft/core/link.hpp"
#include "graft/core/symbol.hpp"
#include "graft/search/detail/sparse_values.hpp"
#include "graft/search/options.hpp"
#include "graft/search/plain_translation.hpp"
#include "graft/search/search_graph.hpp"

namespace graft::detail {

struct SearchResult {
  const SearchGraph* graph = nullptr;
  const ForestShape* forest = nullptr;
  std::size_t value_count = 0;
  /// These two take the number of a rule. A target side that is not a span is copied to the arena.
  std::function<std::span<const Symbol>(std::uint32_t, Arena&)> target;
  std::function<void(std::uint32_t, Links&)> links;
  std::function<void(ArcId, ValueSink)> add_values;
  /// It is told of all the arcs before add_values() is called for them.
  std::function<void(std::span<const ArcId>)> prepare_values;
};

}  // namespace graft::detail

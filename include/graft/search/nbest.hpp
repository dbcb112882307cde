// Reads the best translations out of a finished beam search.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "graft/search/beam_search.hpp"
#include "graft/search/detail/nbest_reader.hpp"
#include "graft/search/translation.hpp"

namespace graft {

namespace detail {

/// `search` and `forest` must outlive the result.
template <Rule R, AnyFeatureSet Features>
SearchResult result_of(BeamSearch<R, Features>& search, const Forest<R>& forest) {
  const auto target = [&forest](std::uint32_t rule,
                                [[maybe_unused]] Arena& arena) -> std::span<const Symbol> {
    using Target = decltype(forest.rule(rule).target());
    if constexpr (std::ranges::borrowed_range<Target> &&
                  std::convertible_to<Target, std::span<const Symbol>>) {
      return forest.rule(rule).target();
    } else {
      return arena.copy(target_of(forest.rule(rule)));
    }
  };
  const auto links = [&]([[maybe_unused]] std::uint32_t rule, [[maybe_unused]] Links& out) {
    if constexpr (LinkedRule<R>) {
      for (const Link link : forest.rule(rule).links()) out.push_back(link);
    }
  };
  return {&search.graph(),
          &forest,
          search.features().names().size(),
          target,
          links,
          [&search](ArcId arc, ValueSink out) { search.add_all_values(arc, out); },
          [&search](std::span<const ArcId> arcs) { search.prepare_values(arcs); }};
}

}  // namespace detail

/// Returns the best translations of the forest that `search` last ran on, best first. There are none if the
/// forest has no derivation.
template <Rule R, AnyFeatureSet Features>
[[nodiscard]] std::vector<Translation> read_nbest(BeamSearch<R, Features>& search, const Forest<R>& forest,
                                                  const NbestOptions& options = {}) {
  std::vector<Translation> translations;
  detail::NbestReader reader;
  reader.find(detail::result_of(search, forest), options);
  reader.read([&](const PlainTranslation& plain) { translations.push_back(detail::to_eigen(plain)); });
  return translations;
}

}  // namespace graft

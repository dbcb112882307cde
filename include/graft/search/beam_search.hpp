// Bottom-up beam search over a forest, by cube pruning, with recombination of hypotheses that have the same
// feature states. SearchOptions choose between the published algorithm and graft's adaptive one. The loop is
// in search/cube_pruning.hpp, and docs/search.md describes it.
//
// One object serves one thread, and keeps its memory between sentences. The result depends only on the
// forest, the weights and the options. Whatever the limits, a forest that has a derivation gets a
// translation. If features refuse all that the beam holds, the search widens, and throws LimitError if that
// takes too much work.
#pragma once

#include <span>

#include "graft/search/detail/feature_cell_scorer.hpp"
#include "graft/search/detail/forest_search.hpp"
#include "graft/search/feature_set.hpp"
#include "graft/search/forest.hpp"
#include "graft/search/options.hpp"
#include "graft/search/search_graph.hpp"
#include "graft/search/translation.hpp"

namespace graft {

template <Rule R, AnyFeatureSet Features>
class BeamSearch {
  static_assert(Features::template is_sound<R>);

 public:
  /// The search uses the weights that `features` has now. It leaves out any SecondPass, which a Decoder runs.
  explicit BeamSearch(Features features) : scorer_(std::move(features)) {}

  /// Searches the forest. The graph is valid until the next run. Only a Decoder passes `earlier`.
  const SearchGraph& run(const Forest<R>& forest, const SearchOptions& options,
                         const detail::EarlierPasses* earlier = nullptr) {
    scorer_.begin(forest, earlier, detail::Ranking::of(options));
    if (earlier != nullptr && scorer_.rehearse(true)) {
      // The real scores will favour other cells than the rehearsal's do, so it looks further.
      SearchOptions wider = options;
      wider.beam = std::min(2 * options.beam, SearchOptions::max_beam);
      wider.tolerance *= 2;
      search_.run(forest, scorer_, wider);
      scorer_.rehearse(false);
    }
    search_.run(forest, scorer_, options);
    return graph();
  }

  [[nodiscard]] const SearchGraph& graph() const { return search_.graph(); }
  [[nodiscard]] const Features& features() const { return scorer_.features(); }

  /// Adds an arc's dense feature values to `values`. The forest of the last run must still be alive.
  void add_values(ArcId id, std::span<double> values) {
    if (values.size() < features().names().size()) throw UsageError("there must be a value for each name");
    add_all_values(id, values.data());
  }
  /// Adds its sparse values too, if `out` takes them.
  void add_all_values(ArcId id, detail::ValueSink out) { scorer_.add_values(graph(), id, out); }
  /// Says whose values will be asked for next, so that features which score batches get those arcs together.
  void prepare_values(std::span<const ArcId> arcs) { scorer_.prepare_values(graph(), arcs); }

 private:
  detail::FeatureCellScorer<R, Features> scorer_;
  detail::ForestSearch search_;
};

}  // namespace graft

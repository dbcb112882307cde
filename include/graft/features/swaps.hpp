// A ReorderingModel as a feature: the log odds of the pairs of source words that a translation swaps. A pair
// is scored by the lowest rule that covers both of its words. It runs on any system whose rules have places,
// and sees a rule's own words only through their links. The model must outlive the feature.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "graft/learn/reordering_model.hpp"
#include "graft/search/feature.hpp"
#include "graft/search/weights.hpp"

namespace graft {

/// Scores the pairs of source words that each rule swaps.
class SwapFeature {
 public:
  static constexpr bool refines_ranking = true;

  /// The first three are for pairs with a word under a tail. They sum the log odds over the root of the two
  /// words' distance, the log odds over its square, and the first again with each pair's say held within ±1.
  /// The last is like the first, for pairs of the rule's own words.
  static constexpr std::array names{"swapodds", "swapnear", "swapvotes", "swapown"};

  /// A tree's rules reorder spans of any length, but the network says little of words further apart than
  /// this.
  static constexpr std::size_t tree_reach = 40;

  /// Only pairs that lie within a span of `reach` words count.
  SwapFeature(const ReorderingModel& model, std::size_t reach) : model_(&model), reach_(reach) {}
  SwapFeature(const ReorderingModel&&, std::size_t) = delete;

  /// Returns nothing for an empty model, which leaves the feature out of a FeatureSet.
  [[nodiscard]] static std::optional<SwapFeature> of(const ReorderingModel& model, std::size_t reach) {
    return model.empty() ? std::nullopt : std::optional(SwapFeature(model, reach));
  }

  /// Adds a default for each of its weights that is missing, unless the model is empty.
  [[nodiscard]] static NamedWeights with_defaults(const ReorderingModel& model, NamedWeights weights) {
    if (!model.empty())
      weights.merge(
          NamedWeights{{"swapodds", 0.11}, {"swapnear", 0.05}, {"swapvotes", 0.04}, {"swapown", 0.1}});
    return weights;
  }

  /// A lattice is read along its longest path.
  void begin(const SourceSentence& sentence);

  template <Rule R>
  void score(const R& rule, FeatureValues& values, const Place& place) {
    pieces_.clear();
    for (const PlacedLink link : place.links(rule)) add_link(link);
    std::uint32_t index = 0;
    for (const Symbol symbol : rule.target()) {
      if (!symbol.is_word()) add_tail(rule, symbol.id(), index, place);
      ++index;
    }
    score_pieces(values);
  }

 private:
  using Sums = std::array<double, 3>;

  /// A word, or a run of words under a tail: where it stands in the sentence that the model read, and in the
  /// rule's target side.
  struct Piece {
    WordSpan source;
    std::uint32_t first_target;
    std::uint32_t last_target;
    bool is_tail;
  };

  void add_link(PlacedLink link) {
    if (link.source >= extents_.size()) return;
    const WordSpan source = extents_[link.source];
    for (Piece& piece : pieces_) {
      if (piece.source.begin != source.begin) continue;
      piece.first_target = std::min<std::uint32_t>(piece.first_target, link.target);
      piece.last_target = std::max<std::uint32_t>(piece.last_target, link.target);
      return;
    }
    pieces_.push_back({source, link.target, link.target, false});
  }
  template <Rule R>
  void add_tail([[maybe_unused]] const R& rule, std::size_t variable, std::uint32_t target,
                const Place& place) {
    if constexpr (requires { rule.tail_words[variable]; }) {
      if (rule.tail_words != nullptr) {
        for (const WordSpan run : rule.tail_words[variable]) add_run(run, target);
        return;
      }
    }
    add_run(place.tail_span(variable), target);
  }
  void add_run(WordSpan span, std::uint32_t target) {
    if (span.begin >= span.end || span.end > extents_.size()) return;
    pieces_.push_back({{extents_[span.begin].begin, extents_[span.end - 1].end}, target, target, true});
  }

  /// Returns the sums over all pairs whose first word is before `first` and whose second is before `second`.
  const Sums& sums_before(std::uint32_t first, std::uint32_t second) const {
    return sums_[std::size_t{first} * (band_ + 1) + std::min(second - first, band_)];
  }

  /// Returns 1 if `left` is before `right` in the source and after it in the target, and otherwise 0.
  static int swap_count(const Piece& left, const Piece& right) {
    return int{left.source.end <= right.source.begin} & int{left.first_target > right.last_target};
  }

  void score_pieces(FeatureValues& values) const {
    // Most rules swap nothing, and a test without branches finds that out sooner than the loop below.
    int swaps = 0;
    for (const Piece& left : pieces_) {
      for (const Piece& right : pieces_) swaps += swap_count(left, right);
    }
    if (swaps == 0) return;
    std::array<double, names.size()> totals{};
    for (const Piece& left : pieces_) {
      for (const Piece& right : pieces_) {
        if (swap_count(left, right) == 0) continue;
        const auto between = [&](std::size_t kind) {
          const auto up_to = [&](std::uint32_t second) {
            return sums_before(left.source.end, second)[kind] - sums_before(left.source.begin, second)[kind];
          };
          return up_to(right.source.end) - up_to(right.source.begin);
        };
        if (left.is_tail || right.is_tail) {
          for (std::size_t kind = 0; kind < Sums{}.size(); ++kind) totals[kind] += between(kind);
        } else {
          totals.back() += between(0);
        }
      }
    }
    for (std::size_t kind = 0; kind < totals.size(); ++kind) {
      if (totals[kind] != 0) values.add(kind, static_cast<float>(totals[kind]));
    }
  }

  const ReorderingModel* model_;
  std::size_t reach_;
  /// The reach, or the length of the sentence if that is less.
  std::uint32_t band_ = 0;
  /// For each input position, its place in the sentence that the model read.
  std::vector<WordSpan> extents_;
  std::vector<Sums> sums_;
  std::vector<Piece> pieces_;
};

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/features/detail/swaps_definitions.hpp"
#endif

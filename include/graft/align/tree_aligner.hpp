// Word alignment that takes the source trees. An HMM expects short jumps, so it errs where two languages
// order their words differently. This aligner learns a TreeOrder from the links of a sample, and then aligns
// the corpus with each source sentence in that order. Jumps are then short, and a link that leaves its
// subtree costs a long one. The links are the same with any number of threads and ranks.
//
//   const ReorderedLinks aligned = align_in_tree_order(bitext, trees);
//   const Links links = aligned.join(pair, Symmetrization::grow_diag_final_and);
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "graft/align/aligner.hpp"
#include "graft/align/corpus_measures.hpp"
#include "graft/align/tree_order.hpp"

namespace graft {

namespace detail {

inline Permutation inverse_order(const Permutation& order) {
  Permutation places(order.size());
  for (std::size_t place = 0; place < order.size(); ++place)
    places[order[place]] = static_cast<std::uint16_t>(place);
  return places;
}

/// Returns the links, sorted, with `positions[s]` in place of each source position s.
inline Links with_sources(Links links, const Permutation& positions) {
  for (Link& link : links) link.source = positions[link.source];
  std::ranges::sort(links);
  return links;
}

inline DependencyTree in_order(const DependencyTree& tree, const Permutation& order) {
  const Permutation places = inverse_order(order);
  std::vector<DependencyWord> words;
  words.reserve(order.size());
  for (const std::uint32_t node : order)
    words.push_back({tree.word(node), {}, node == tree.root() ? 0U : places[tree.head(node)] + 1U});
  return DependencyTree(words);
}

}  // namespace detail

/// One-way links, whose positions count the words as they were given, and the order that they were found in.
struct ReorderedLinks {
  PackedOneWayLinks one_way;
  /// One for each pair, or none if the source was aligned in its own order.
  Packed<Permutation> orders{};

  /// Like symmetrize(), but a link's neighbours are those that it had when it was found.
  [[nodiscard]] Links join(std::size_t pair, Symmetrization heuristic,
                           const DependencyTree* source_tree = nullptr) const {
    if (orders.empty())
      return symmetrize(one_way.forward[pair], one_way.reverse[pair], heuristic, source_tree);
    const Permutation order = orders[pair];
    const Permutation places = detail::inverse_order(order);
    const DependencyTree tree =
        source_tree == nullptr ? DependencyTree() : detail::in_order(*source_tree, order);
    const Links joined = symmetrize(detail::with_sources(one_way.forward[pair], places),
                                    detail::with_sources(one_way.reverse[pair], places), heuristic,
                                    source_tree == nullptr ? nullptr : &tree);
    return detail::with_sources(joined, order);
  }
};

namespace detail {

inline Bitext every_nth_pair(const Bitext& bitext, std::size_t step) {
  Bitext sample;
  for (std::size_t pair = 0; pair < bitext.size(); pair += step) {
    sample.source.push_back(bitext.source[pair]);
    sample.target.push_back(bitext.target[pair]);
  }
  return sample;
}

/// `sample` has the links of every `step`-th pair. The result is empty unless they show that words often
/// move.
inline Packed<Permutation> learn_orders(const Packed<Sentence>& sources, const ReorderedLinks& sample,
                                        std::size_t step) {
  Packed<Links> sure;
  for (std::size_t pair = 0; pair < sample.one_way.forward.size(); ++pair)
    sure.push_back(sample.join(pair, Symmetrization::in_both));
  if (!often_reorders(sure)) return {};
  TreeOrderTrainer trainer;
  for (std::size_t pair = 0; pair < sure.size(); ++pair) trainer.add(sources[pair * step], sure[pair]);
  const TreeOrder model = std::move(trainer).train();
  Packed<Permutation> orders;
  for (std::size_t pair = 0; pair < sources.size(); ++pair) orders.push_back(model.order(sources[pair]));
  return orders;
}

inline Bitext in_order(const Bitext& bitext, const Packed<Permutation>& orders) {
  Bitext reordered;
  reordered.target = bitext.target;
  std::vector<WordId> words;
  for (std::size_t pair = 0; pair < bitext.size(); ++pair, words.clear()) {
    const Permutation order = orders[pair];
    if (order.size() != bitext.source[pair].size())
      throw UsageError("each tree must have as many words as its sentence in the bitext");
    for (const std::uint16_t position : order) words.push_back(bitext.source[pair][position]);
    reordered.source.push_back(words);
  }
  return reordered;
}

}  // namespace detail

/// `sources` has the tree of each pair, and only the first rank reads it. A corpus is aligned just as
/// align_words_packed() does unless it often_reorders(). Throws UsageError if the trees do not fit the
/// bitext.
[[nodiscard]] inline ReorderedLinks align_in_tree_order(const Bitext& bitext, const Packed<Sentence>& sources,
                                                        const AlignerOptions& options = {},
                                                        const Workers& workers = {},
                                                        const Reporter& reporter = {}) {
  constexpr std::size_t most_sample_words = 600'000;
  if (workers.is_first()) detail::require_parallel(bitext.size(), sources.size());
  const std::size_t step = 1 + bitext.source.item_count() / most_sample_words;
  // This one reporter both shows progress and warns of pairs without links, which must happen only once.
  const Reporter silent;
  ReorderedLinks aligned{
      step == 1 ? align_words_packed(bitext, options, workers, reporter)
                : align_words_packed(detail::every_nth_pair(bitext, step), options, workers, silent)};
  if (workers.is_first()) aligned.orders = detail::learn_orders(sources, aligned, step);
  detail::broadcast_object(workers, aligned.orders);
  if (aligned.orders.empty())
    return step == 1 ? aligned : ReorderedLinks{align_words_packed(bitext, options, workers, reporter)};

  const PackedOneWayLinks found = align_words_packed(detail::in_order(bitext, aligned.orders), options,
                                                     workers, step == 1 ? silent : reporter);
  aligned.one_way = {};
  for (std::size_t pair = 0; pair < found.forward.size(); ++pair) {
    const Permutation order = aligned.orders[pair];
    aligned.one_way.forward.push_back(detail::with_sources(found.forward[pair], order));
    aligned.one_way.reverse.push_back(detail::with_sources(found.reverse[pair], order));
  }
  return aligned;
}

}  // namespace graft

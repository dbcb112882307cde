// Joins the links of two one-way alignments into one set.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <iterator>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "graft/align/bitext.hpp"
#include "graft/core/link.hpp"
#include "graft/core/settings.hpp"
#include "graft/tree/dependency_tree.hpp"

namespace graft {

/// An entry for each sentence pair, source first in both.
struct OneWayLinks {
  /// By P(target | source): a target word has at most one link.
  std::vector<Links> forward;
  /// By P(source | target): a source word has at most one link.
  std::vector<Links> reverse;
};

/// How the links of two directions become one set.
enum class Symmetrization {
  in_both,
  in_either,
  /// Koehn et al. (2005): from the intersection, add neighbouring links of the union that reach a word
  /// without links; at the end, any that join two such words.
  grow_diag_final_and,
  /// The same, but the source words of any one target word stay connected in the source dependency tree, as
  /// Quirk, Menezes and Cherry (2005) ask. A head and its dependent count as neighbours.
  tree
};

/// The choice of a Symmetrization, as a setting.
struct SymmetrizeOptions {
  Symmetrization heuristic = Symmetrization::grow_diag_final_and;

  void describe(SettingList& list) {
    list.choice("symmetrize", heuristic, {"intersection", "union", "grow-diag-final-and", "tree"},
                "how the links of the two directions are joined");
  }
};

namespace detail {

class LinkGrower {
 public:
  /// With a null `tree`, links need not be connected.
  LinkGrower(Links either, const DependencyTree* tree)
      : either_(std::move(either)), accepted_(either_.size()), exhausted_(either_.size()), tree_(tree) {
    for (const Link link : either_) {
      if (tree != nullptr && link.source >= tree->size()) throw UsageError("a link points outside its tree");
      source_linked_.resize(std::max<std::size_t>(source_linked_.size(), link.source + 1));
      target_linked_.resize(std::max<std::size_t>(target_linked_.size(), link.target + 1));
    }
  }

  Links grow(const Links& both, const Links& forward, const Links& reverse) {
    while (std::ranges::count_if(both, [&](Link link) { return accept(find(link.source, link.target)); }) >
           0) {
    }
    while (grow_once()) {
    }
    for (const Links* links : {&forward, &reverse}) {
      for (const Link link : *links) {
        if (!source_linked_[link.source] && !target_linked_[link.target])
          accept(find(link.source, link.target));
      }
    }
    Links links;
    for (std::size_t i = 0; i < either_.size(); ++i) {
      if (accepted_[i]) links.push_back(either_[i]);
    }
    return links;
  }

 private:
  static constexpr std::size_t absent = SIZE_MAX;

  std::size_t find(std::int64_t source, std::int64_t target) const {
    if (!std::in_range<std::uint16_t>(source) || !std::in_range<std::uint16_t>(target)) return absent;
    const Link link{static_cast<std::uint16_t>(source), static_cast<std::uint16_t>(target)};
    const auto found = std::ranges::lower_bound(either_, link);
    return found != either_.end() && *found == link ? found - either_.begin() : absent;
  }

  /// Whether `test` holds of the same target's link to the source word's head or to one of its dependents.
  template <class Test>
  bool any_tree_neighbor(Link link, Test test) const {
    const auto holds = [&](std::uint32_t source) {
      const std::size_t index = find(source, link.target);
      return index != absent && test(index);
    };
    return holds(tree_->head(link.source)) || std::ranges::any_of(tree_->children(link.source), holds);
  }

  bool accept(std::size_t index) {
    const Link link = either_[index];
    if (accepted_[index]) return false;
    if (tree_ != nullptr && target_linked_[link.target] &&
        !any_tree_neighbor(link, [&](std::size_t other) -> bool { return accepted_[other]; })) {
      return false;
    }
    accepted_[index] = source_linked_[link.source] = target_linked_[link.target] = true;
    return true;
  }

  bool grow_once() {
    constexpr std::array<std::pair<int, int>, 8> neighbors{
        {{0, -1}, {-1, 0}, {0, 1}, {1, 0}, {-1, -1}, {1, -1}, {-1, 1}, {1, 1}}};
    const auto extend = [&](std::size_t index) {
      return index != absent &&
             (!source_linked_[either_[index].source] || !target_linked_[either_[index].target]) &&
             accept(index);
    };
    bool grew = false;
    for (std::size_t i = 0; i < either_.size(); ++i) {
      if (!accepted_[i] || exhausted_[i]) continue;
      // Only a tree can make a neighbour acceptable after it was refused.
      exhausted_[i] = tree_ == nullptr;
      const Link link = either_[i];
      for (const auto& [across, along] : neighbors)
        grew |= extend(find(link.source + across, link.target + along));
      if (tree_ != nullptr) grew |= any_tree_neighbor(link, extend);
    }
    return grew;
  }

  Links either_;
  std::vector<bool> accepted_;
  std::vector<bool> exhausted_;
  std::vector<bool> source_linked_;
  std::vector<bool> target_linked_;
  const DependencyTree* tree_;
};

}  // namespace detail

/// One sentence pair, whose links must be sorted. Symmetrization::tree needs `source_tree`.
inline Links symmetrize(const Links& forward, const Links& reverse, Symmetrization heuristic,
                        const DependencyTree* source_tree = nullptr) {
  Links both;
  std::ranges::set_intersection(forward, reverse, std::back_inserter(both));
  if (heuristic == Symmetrization::in_both) return both;
  Links either;
  std::ranges::set_union(forward, reverse, std::back_inserter(either));
  if (heuristic == Symmetrization::in_either) return either;
  if (!std::ranges::is_sorted(either)) throw UsageError("links must be sorted");
  const bool use_tree = heuristic == Symmetrization::tree;
  if (use_tree && source_tree == nullptr)
    throw UsageError("symmetrizing by tree needs source dependency trees");
  return detail::LinkGrower(std::move(either), use_tree ? source_tree : nullptr).grow(both, forward, reverse);
}

/// A whole corpus. Symmetrization::tree needs a tree for each pair.
inline std::vector<Links> symmetrize(const OneWayLinks& links,
                                     Symmetrization heuristic = SymmetrizeOptions{}.heuristic,
                                     std::span<const DependencyTree> source_trees = {}) {
  detail::require_parallel(links.forward.size(), links.reverse.size());
  if (!source_trees.empty()) detail::require_parallel(links.forward.size(), source_trees.size());
  std::vector<Links> joined(links.forward.size());
  for (std::size_t i = 0; i < joined.size(); ++i) {
    joined[i] = symmetrize(links.forward[i], links.reverse[i], heuristic,
                           source_trees.empty() ? nullptr : &source_trees[i]);
  }
  return joined;
}

}  // namespace graft

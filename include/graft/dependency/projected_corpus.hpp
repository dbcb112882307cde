// A corpus with each source tree projected onto its target, for the treelet models to read one after another.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdlib>
#include <iterator>
#include <string_view>
#include <vector>

#include "graft/align/packed_corpus.hpp"
#include "graft/dependency/aligned_trees.hpp"
#include "graft/extract/lexical_table.hpp"
#include "graft/tree/transform.hpp"

namespace graft::dependency {

/// Which of a source word's several target words heads the others.
enum class ProjectedHead { likeliest, rightmost, leftmost };

/// Refers to the corpus. Any number of threads may read it.
class ProjectedCorpus {
 public:
  ProjectedCorpus(const PackedCorpus<DependencyTree>& corpus, ProjectedHead head,
                  const TreeTransform& transform = {})
      : corpus_(corpus),
        symbols_(bitext().source_words),
        lexical_(relative_frequencies(bitext(), corpus.links(), Direction::source_to_target)),
        lexical_inverse_(relative_frequencies(bitext(), corpus.links(), Direction::target_to_source)),
        best_translations_(symbols_.size(), no_id) {
    std::vector<double> best_affinities(symbols_.size());
    for (std::size_t pair = 0; pair < size(); ++pair) {
      const DependencyTree tree = transform(corpus.source()[pair]);
      if (!transform.empty()) transformed_.push_back(tree);
      for (std::uint32_t node = 0; node < tree.size(); ++node) {
        symbols_.add(tree.label(node));
        symbols_.add(tree.relation(node));
      }
      const auto source = bitext().source[pair];
      const auto target = bitext().target[pair];
      const Links links = links_of(pair);
      links_.push_back(links);
      projections_.push_back(project(tree, target.size(), links, [&](std::uint32_t from, std::uint32_t to) {
        if (head == ProjectedHead::likeliest) return affinity(source[from], target[to]);
        return static_cast<double>(head == ProjectedHead::rightmost ? rightmost_head(from, to)
                                                                    : leftmost_head(from, to));
      }));
      for (const Link link : links) {
        const double strength = affinity(source[link.source], target[link.target]);
        if (strength <= best_affinities[source[link.source]]) continue;
        best_affinities[source[link.source]] = strength;
        best_translations_[source[link.source]] = target[link.target];
      }
    }
  }

  std::size_t size() const { return corpus_.size(); }
  const Bitext& bitext() const { return corpus_.bitext(); }
  /// The source words, then the labels.
  const Vocabulary& symbols() const { return symbols_; }
  const LexicalTable& lexical() const { return lexical_; }
  const LexicalTable& lexical_inverse() const { return lexical_inverse_; }
  /// By source word, the likeliest word that it is linked to, or no_id.
  std::span<const WordId> best_translations() const { return best_translations_; }

  /// They have been transformed, if there is a transform.
  const Packed<DependencyTree>& trees() const {
    return transformed_.empty() ? corpus_.source() : transformed_;
  }

  /// Returns the links, and for each unlinked target word one to the source word of its head.
  Packed<Links> links_with_implied() const {
    Packed<Links> all;
    for (std::size_t pair = 0; pair < size(); ++pair) {
      Links links = links_[pair];
      const Projection projection = projections_[pair];
      for (std::size_t word = 0; word < projection.heads.size(); ++word) {
        if (projection.sources[word] != no_id || projection.heads[word] == no_id) continue;
        links.push_back({static_cast<std::uint16_t>(projection.sources[projection.heads[word]]),
                         static_cast<std::uint16_t>(word)});
      }
      all.push_back(links);
    }
    return all;
  }

  template <std::invocable<const SourceTree&> Visit>
  void visit_source(std::size_t pair, const Visit& visit) const {
    const DependencyTree shape = trees()[pair];
    visit(SourceTree(shape, [&](std::string_view text) { return symbols_.find(text); }));
  }

  template <std::invocable<const AlignedTrees&> Visit>
  void visit(std::size_t pair, const Visit& visit) const {
    visit_source(pair, [&](const SourceTree& tree) {
      visit(AlignedTrees(tree, bitext().target[pair], links_[pair], projections_[pair]));
    });
  }

  /// A Learner that has been given every pair.
  template <std::default_initializable Learner>
  Learner shown_to(Learner learner = {}) const {
    for (std::size_t pair = 0; pair < size(); ++pair) {
      visit(pair, [&](const AlignedTrees& trees) { learner.add(trees); });
    }
    return learner;
  }

 private:
  /// Aligners link a stop or a bracket to each of several in the target. A treelet would put those side by
  /// side, so only the one nearest the diagonal keeps its link, unless they are side by side already.
  Links links_of(std::size_t pair) const {
    const auto target = bitext().target[pair];
    const Links given = corpus_.links()[pair];
    const auto distance = [&, sources = std::ssize(bitext().source[pair])](Link link) {
      return std::pair(std::abs((link.source + 1) * std::ssize(target) - (link.target + 1) * sources),
                       link.target);
    };
    const auto words = [&](Link link) { return std::pair(link.source, target[link.target]); };
    Links by_words = given;
    std::ranges::sort(by_words, {}, words);
    Links kept;
    std::ranges::copy_if(given, std::back_inserter(kept), [&](Link link) {
      return std::ranges::none_of(
          std::ranges::equal_range(by_words, words(link), {}, words), [&](Link rival) {
            return std::abs(rival.target - link.target) > 1 && distance(rival) < distance(link);
          });
    });
    return kept;
  }

  double affinity(WordId source, WordId target) const {
    return double{lexical_.probability(source, target)} * lexical_inverse_.probability(target, source);
  }

  const PackedCorpus<DependencyTree>& corpus_;
  Vocabulary symbols_;
  LexicalTable lexical_;
  LexicalTable lexical_inverse_;
  std::vector<WordId> best_translations_;
  /// It is empty if the trees are those of the corpus.
  Packed<DependencyTree> transformed_;
  Packed<Links> links_;
  Packed<Projection> projections_;
};

}  // namespace graft::dependency

namespace graft::treelet {
using dependency::ProjectedHead;
}  // namespace graft::treelet

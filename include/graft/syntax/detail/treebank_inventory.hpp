// The word features, tags and relations of a treebank, which determine the size of its parser.
#pragma once

#include <cstddef>
#include <cstdint>
#include <set>
#include <utility>

#include "graft/core/paged_vector.hpp"
#include "graft/learn/detail/word_features.hpp"
#include "graft/syntax/detail/parser_tables.hpp"
#include "graft/syntax/treebank.hpp"

namespace graft::detail {

class TreebankInventory {
 public:
  /// How often a feature occurs, and how often in the last word of a sentence.
  struct Count {
    float all = 0;
    float at_end = 0;
  };

  explicit TreebankInventory(const Treebank& treebank) {
    for (std::size_t sentence = 0; sentence < treebank.size(); ++sentence) {
      // Training takes each of a sentence's two trees half of the time.
      for (const TreebankTokens which : {TreebankTokens::own, TreebankTokens::retokenized})
        add(treebank.tree(sentence, which), 0.5F);
    }
    drop_rare_features();
    features_.add(root_feature);
    counts_.push_back({static_cast<float>(treebank.size())});
    for (const auto& [coarse, fine] : tag_pairs_) labels_.tag_pairs.push_back({coarse, fine});
    labels_.root_relations.assign(root_relations_.begin(), root_relations_.end());
    labels_.arc_relations.assign(arc_relations_.begin(), arc_relations_.end());
    // A treebank whose sentences all have one word shows no arc.
    if (arc_relations_.empty()) labels_.arc_relations.push_back(labels_.relations.add("dep"));
  }

  const Vocabulary& features() const { return features_; }
  Count count(std::uint32_t feature) const { return counts_[feature]; }
  const ParserLabels& labels() const { return labels_; }

 private:
  void add(const DependencyTree& tree, float weight) {
    for (std::uint32_t word = 0; word < tree.size(); ++word) {
      for_each_word_feature(tree.word(word), [&](std::string_view feature) {
        const std::uint32_t id = features_.add(feature);
        counts_.resize(features_.size());
        counts_[id].all += weight;
        counts_[id].at_end += word + 1 == tree.size() ? weight : 0;
      });
      tag_pairs_.emplace(labels_.coarse_tags.add(tree.coarse_label(word)),
                         labels_.fine_tags.add(tree.label(word)));
      (word == tree.root() ? root_relations_ : arc_relations_)
          .insert(labels_.relations.add(tree.relation(word)));
    }
  }

  /// Rare words are then known only by their affixes, which is how the parser learns to read unknown ones.
  void drop_rare_features() {
    const Vocabulary all = std::exchange(features_, {});
    const PagedVector<Count> all_counts = std::exchange(counts_, {});
    for (std::uint32_t id = 0; id < all.size(); ++id) {
      const bool is_form = kind_of_word_feature(all.spell(id)) == WordFeatureKind::form;
      if (all_counts[id].all < (is_form ? 2 : 3)) continue;
      features_.add(all.spell(id));
      counts_.push_back(all_counts[id]);
    }
  }

  Vocabulary features_;
  PagedVector<Count> counts_;
  ParserLabels labels_;
  std::set<std::pair<std::uint32_t, std::uint32_t>> tag_pairs_;
  std::set<std::uint32_t> root_relations_;
  std::set<std::uint32_t> arc_relations_;
};

}  // namespace graft::detail

// The share of one step of training that one thread computes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/learn/detail/network_weights.hpp"
#include "graft/syntax/detail/network_gradient.hpp"
#include "graft/syntax/detail/treebank_inventory.hpp"

namespace graft::detail {

class BatchPart {
 public:
  /// The arguments must outlive this object.
  BatchPart(const TreebankInventory& inventory, const ParserNetwork& network, const NetworkWeights& weights)
      : inventory_(&inventory), weights_(&weights), gradient_(network) {
    update_.of_network.resize(network.weight_count);
  }

  NetworkUpdate& update() { return update_; }

  /// Puts the gradient of these sentences into update(), which must be clear.
  void compute(std::span<const DependencyTree> trees, SeededRandom random) {
    if (trees.empty()) return;
    ParserActivations& pass = gradient_.activations();
    pass.sentences.clear();
    gold_.clear();
    for (const DependencyTree& tree : trees) {
      pass.sentences.push_back({gold_.size(), std::size_t{tree.size()} + 1});
      add_sentence(tree, random);
    }
    weights_->read_words(update_, gold_.size(), pass.levels.front());
    update_.loss = gradient_.add(weights_->weights(), weights_->backward(update_), gold_, dropout, random);
    const MatrixView of_words = gradient_.word_gradient();
    update_.of_words.assign(of_words.data, of_words[of_words.rows]);
  }

 private:
  static constexpr float dropout = 0.25F;

  static bool happens(float probability, SeededRandom& random) {
    return random.symmetric() < 2 * probability - 1;
  }

  void add_sentence(const DependencyTree& tree, SeededRandom& random) {
    const ParserLabels& labels = inventory_->labels();
    const auto first = static_cast<std::uint32_t>(gold_.size());
    update_.uses.push_back({inventory_->features().find(root_feature), first});
    gold_.push_back({first});
    // Some sentences are read in lower case, since translation systems are often given such text.
    const bool hides_case = happens(0.1F, random);
    for (std::uint32_t word = 0; word < tree.size(); ++word) {
      add_features(tree.word(word), hides_case, random);
      gold_.push_back({word == tree.root() ? first : first + 1 + tree.head(word),
                       labels.relations.find(tree.relation(word)),
                       labels.coarse_tags.find(tree.coarse_label(word)),
                       labels.fine_tags.find(tree.label(word))});
    }
  }

  /// Now and then a word keeps only its shape and case, as a word in another script would.
  void add_features(std::string_view word, bool hides_case, SeededRandom& random) {
    const double chance = (random.symmetric() + 1) / 2;
    const bool hides_letters = happens(0.02F, random);
    for_each_word_feature(word, [&](std::string_view feature) {
      const WordFeatureKind kind = kind_of_word_feature(feature);
      if (kind == WordFeatureKind::letter_case ? hides_case : hides_letters && kind != WordFeatureKind::shape)
        return;
      const std::uint32_t id = inventory_->features().find(feature);
      if (id == no_id || hides_feature(chance, inventory_->count(id).all)) return;
      update_.uses.push_back({id, static_cast<std::uint32_t>(gold_.size())});
    });
  }

  const TreebankInventory* inventory_;
  const NetworkWeights* weights_;
  ParserGradient gradient_;
  std::vector<GoldWord> gold_;
  NetworkUpdate update_;
};

}  // namespace graft::detail

// The share of one step of training that one thread computes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/syntax/detail/network_gradient.hpp"
#include "graft/syntax/detail/parser_weights.hpp"

namespace graft::detail {

class BatchPart {
 public:
  /// Both arguments must outlive this object.
  BatchPart(const TreebankInventory& inventory, const ParserWeights& weights)
      : inventory_(&inventory), weights_(&weights), gradient_(weights.network()) {
    update_.of_network.resize(weights.network().weight_count);
  }

  ParserUpdate& update() { return update_; }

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
    Matrix& input = pass.levels.front();
    input.reset(gold_.size(), weights_->network().shape.width);
    for (const auto [feature, row] : update_.uses) add_rows(input[row], weights_->feature_vector(feature));
    update_.loss = gradient_.add(weights_->weights(), {weights_->transposed(), update_.of_network.data()},
                                 gold_, dropout, random);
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

  /// A word is sometimes read as if it were rarer than it is: it loses the features that occur less often
  /// than a random threshold. The parser thus learns to do without what an unknown word will lack. Now and
  /// then a word keeps only its shape and case, as a word in another script would.
  void add_features(std::string_view word, bool hides_case, SeededRandom& random) {
    const double chance = (random.symmetric() + 1) / 2;
    const bool hides_letters = happens(0.02F, random);
    for_each_word_feature(word, [&](std::string_view feature) {
      const WordFeatureKind kind = kind_of_word_feature(feature);
      if (kind == WordFeatureKind::letter_case ? hides_case : hides_letters && kind != WordFeatureKind::shape)
        return;
      const std::uint32_t id = inventory_->features().find(feature);
      if (id == no_id || chance * (1 + inventory_->count(id).all) < 1) return;
      update_.uses.push_back({id, static_cast<std::uint32_t>(gold_.size())});
    });
  }

  const TreebankInventory* inventory_;
  const ParserWeights* weights_;
  ParserGradient gradient_;
  std::vector<GoldWord> gold_;
  ParserUpdate update_;
};

}  // namespace graft::detail

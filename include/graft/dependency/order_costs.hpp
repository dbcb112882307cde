// The precedence model's opinions of one sentence, as costs for Orderings, each worked out once.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "graft/core/id_map.hpp"
#include "graft/dependency/precedence_model.hpp"

namespace graft::dependency {

class OrderCosts {
 public:
  /// Without a model, source order is free and any other order costs.
  OrderCosts(const SourceTree& tree, const PrecedenceModel* model)
      : tree_(tree), model_(model), depths_(graft::detail::depths(tree.shape())) {}

  /// The cost of `a` preceding `b`.
  float before(std::uint32_t a, std::uint32_t b) { return std::max(reversal_odds(a, b), 0.0F); }

  /// The cost of each of `items`, and then `centre`, preceding each other. The likelier order of two is free.
  std::vector<float> matrix(std::span<const std::uint32_t> items, std::uint32_t centre) {
    const std::size_t size = items.size() + 1;
    std::vector<float> costs(size * size);
    for (std::size_t a = 0; a < items.size(); ++a) {
      for (std::size_t b = a + 1; b < size; ++b) {
        const float odds = reversal_odds(items[a], b < items.size() ? items[b] : centre);
        costs[a * size + b] = std::max(odds, 0.0F);
        costs[b * size + a] = std::max(-odds, 0.0F);
      }
    }
    return costs;
  }

  /// The cost of `item` going between the translation of `centre` and its modifier `word`.
  float inside(std::uint32_t item, std::uint32_t centre, WordId word, bool right) {
    if (model_ == nullptr) return 1;
    const auto [odds, fresh] =
        insides_.insert(pack_pair(word, (centre << 16U) | (item << 1U) | (right ? 1 : 0)), 0);
    if (fresh) odds = model_->inside_odds(tree_, centre, item, word, right);
    return -odds;
  }

 private:
  /// The log odds that `b` precedes `a`. Words that are not siblings are judged by their ancestors that are.
  float reversal_odds(std::uint32_t a, std::uint32_t b) {
    if (model_ == nullptr) return b < a ? 1 : -1;
    while (a != b && tree_.head(a) != tree_.head(b) && tree_.head(a) != b && tree_.head(b) != a) {
      std::uint32_t& deeper = depths_[a] > depths_[b] ? a : b;
      deeper = tree_.head(deeper);
    }
    if (a == b) return 0;
    const std::uint32_t head = tree_.head(depths_[a] > depths_[b] ? a : b);
    const auto [odds, fresh] = swaps_.insert(pack_pair(std::min(a, b), std::max(a, b)), 0);
    if (fresh) odds = model_->swap_odds(tree_, head, std::min(a, b), std::max(a, b));
    return a < b ? odds : -odds;
  }

  const SourceTree& tree_;
  const PrecedenceModel* model_;
  std::vector<std::uint32_t> depths_;
  IdMap<float> swaps_;
  IdMap<float> insides_;
};

}  // namespace graft::dependency

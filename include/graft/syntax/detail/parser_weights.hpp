// The weights of a parser in training, and how a gradient changes them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "graft/core/detail/random.hpp"
#include "graft/learn/detail/adam.hpp"
#include "graft/syntax/detail/parser_tables.hpp"
#include "graft/syntax/detail/treebank_inventory.hpp"

namespace graft::detail {

/// The gradient of the loss on some sentences, in a form that can pass between ranks.
struct ParserUpdate {
  /// One use of a feature, by the word whose gradient is this row of `of_words`.
  struct Use {
    std::uint32_t feature;
    std::uint32_t row;
  };

  PagedVector<float> of_network;
  std::vector<float> of_words;
  std::vector<Use> uses;
  double loss = 0;

  /// Moves the other gradient into this one, and leaves it zero.
  void take(ParserUpdate& other, std::size_t width) {
    add_rows(of_network.data(), {other.of_network.data(), 1, of_network.size()});
    const auto rows = static_cast<std::uint32_t>(of_words.size() / width);
    for (const Use use : other.uses) uses.push_back({use.feature, rows + use.row});
    of_words.insert(of_words.end(), other.of_words.begin(), other.of_words.end());
    loss += other.loss;
    other.clear();
  }

  void clear() {
    std::ranges::fill(of_network, 0);
    of_words.clear();
    uses.clear();
    loss = 0;
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(of_network, of_words, uses, loss);
  }
};

class ParserWeights {
 public:
  /// The inventory must outlive this object.
  ParserWeights(const TreebankInventory& inventory, std::uint32_t width, std::uint32_t layers,
                SeededRandom random)
      : inventory_(&inventory),
        network_({width, layers, inventory.labels().coarse_tags.size(), inventory.labels().fine_tags.size(),
                  inventory.labels().relations.size()}),
        weights_(1, network_.weight_count),
        transposed_(1, network_.weight_count),
        vectors_(std::size_t{inventory.features().size()} * width),
        vector_gradient_(vectors_.size()),
        network_optimizer_(network_.weight_count),
        vector_optimizer_(vectors_.size()) {
    for (float& value : vectors_) value = 0.1F * static_cast<float>(random.symmetric());
    for (const AffineLayer& layer : network_.affine_layers()) {
      const double range = std::sqrt(3. / static_cast<double>(layer.inputs));
      for (std::size_t i = layer.offset; i < layer.bias_offset(); ++i)
        weights_.data[i] = static_cast<float>(range * random.symmetric());
    }
    transpose_layers();
  }

  const ParserNetwork& network() const { return network_; }
  const float* weights() const { return weights_.data; }
  const float* transposed() const { return transposed_.data; }
  MatrixView feature_vector(std::uint32_t feature) const {
    return {&vectors_[feature * width()], 1, width()};
  }

  /// Only the vectors of the features that occur move. Most features are rare, so their steps are larger.
  void apply(ParserUpdate& update, float rate) {
    network_optimizer_.update(weights_.data, update.of_network.data(), 0, network_.weight_count, rate);
    transpose_layers();
    std::vector<std::uint32_t> used;
    used.reserve(update.uses.size());
    for (const auto [feature, row] : update.uses) {
      add_rows(&vector_gradient_[feature * width()], {&update.of_words[row * width()], 1, width()});
      used.push_back(feature);
    }
    std::ranges::sort(used);
    used.erase(std::unique(used.begin(), used.end()), used.end());
    for (const std::uint32_t feature : used)
      vector_optimizer_.update(vectors_.data(), vector_gradient_.data(), feature * width(), width(),
                               3 * rate);
  }

  ParserTables tables() const {
    ParserTables made{inventory_->features(), {}, {}, {}, inventory_->labels(), network_, {}};
    made.weights.append({weights_.data, network_.weight_count});
    std::vector<std::int8_t> bytes(width());
    for (std::uint32_t feature = 0; feature < made.features.size(); ++feature) {
      const std::span<const float> values(feature_vector(feature).data, width());
      const float scale = std::abs(std::ranges::max(values, {}, [](float x) { return std::abs(x); })) / 127;
      std::ranges::transform(values, bytes.begin(),
                             [&](float x) { return static_cast<std::int8_t>(std::lround(x / scale)); });
      made.feature_vectors.append(bytes);
      made.feature_scales.push_back(scale);
      // One more occurrence is counted, so that a rare word is not taken for the end of a sentence.
      made.ending_shares.push_back(inventory_->count(feature).at_end / (inventory_->count(feature).all + 1));
    }
    return made;
  }

 private:
  std::size_t width() const { return network_.shape.width; }

  void transpose_layers() {
    for (const AffineLayer& layer : network_.affine_layers())
      transpose({transposed_.data + layer.offset, layer.outputs, layer.inputs}, layer.matrix(weights()));
  }

  const TreebankInventory* inventory_;
  ParserNetwork network_;
  Matrix weights_;
  Matrix transposed_;
  PagedVector<float> vectors_;
  PagedVector<float> vector_gradient_;
  Adam network_optimizer_;
  Adam vector_optimizer_;
};

}  // namespace graft::detail

// The weights of a network in training, with the vectors of its word features, and how a gradient changes
// them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "graft/core/detail/random.hpp"
#include "graft/learn/detail/adam.hpp"
#include "graft/learn/detail/network_layers.hpp"
#include "graft/learn/detail/word_vectors.hpp"

namespace graft::detail {

/// The gradient of the loss on some sentences, in a form that can pass between ranks.
struct NetworkUpdate {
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
  void take(NetworkUpdate& other, std::size_t width) {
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

/// The share of the highest learning rate to use after this share of training. It rises quickly from zero,
/// and then falls in a straight line to zero at the end.
inline float rate_share_at(float progress) { return std::min(progress * 50, 1 - progress); }

/// Whether a feature that the corpus has `count` times is hidden from a word whose `chance` was drawn from 0
/// to 1. The word is then read as if it were rarer than it is, so the network learns to do without what an
/// unknown word will lack.
inline bool hides_feature(double chance, float count) { return chance * (1 + count) < 1; }

class NetworkWeights {
 public:
  /// The weights start at random. `layers` must cover all `weight_count` of them, and each of
  /// `feature_count` features gets a vector of `width` floats.
  NetworkWeights(std::vector<AffineLayer> layers, std::size_t weight_count, std::size_t feature_count,
                 std::size_t width, SeededRandom random)
      : layers_(std::move(layers)),
        width_(width),
        weights_(1, weight_count),
        transposed_(1, weight_count),
        vectors_(feature_count * width),
        vector_gradient_(vectors_.size()),
        is_used_(feature_count),
        network_optimizer_(weight_count),
        vector_optimizer_(vectors_.size()) {
    for (float& value : vectors_) value = 0.1F * static_cast<float>(random.symmetric());
    for (const AffineLayer& layer : layers_) {
      const double range = std::sqrt(3. / static_cast<double>(layer.inputs));
      for (std::size_t i = layer.offset; i < layer.bias_offset(); ++i)
        weights_.data[i] = static_cast<float>(range * random.symmetric());
    }
    transpose_layers();
  }

  const float* weights() const { return weights_.data; }
  /// Returns what a backward pass needs to add to this update.
  Backward backward(NetworkUpdate& update) const {
    update.of_network.resize(weights_.columns);
    return {transposed_.data, update.of_network.data()};
  }

  /// Makes `input` the vectors of `rows` words, from the features that the update says they use.
  void read_words(const NetworkUpdate& update, std::size_t rows, Matrix& input) const {
    input.reset(rows, width_);
    for (const auto [feature, row] : update.uses)
      add_rows(input[row], {&vectors_[feature * width_], 1, width_});
  }

  /// Only the vectors of the features that occur move. Most features are rare, so their steps are larger.
  void apply(NetworkUpdate& update, float rate) {
    network_optimizer_.update(weights_.data, update.of_network.data(), 0, weights_.columns, rate);
    transpose_layers();
    for (const auto [feature, row] : update.uses) {
      add_rows(&vector_gradient_[feature * width_], {&update.of_words[row * width_], 1, width_});
      is_used_[feature] = true;
    }
    for (const auto [feature, row] : update.uses) {
      if (!is_used_[feature]) continue;
      is_used_[feature] = false;
      vector_optimizer_.update(vectors_.data(), vector_gradient_.data(), feature * width_, width_, 3 * rate);
    }
  }

  FlatArray<float> stored_weights() const {
    return FlatArray<float>(PagedVector<float>(weights_.data, weights_[1]));
  }
  WordVectors stored_vectors(const Vocabulary& features) const {
    WordVectors stored;
    for (std::uint32_t feature = 0; feature < features.size(); ++feature)
      stored.push_back(features.spell(feature), std::span(vectors_).subspan(feature * width_, width_));
    return stored;
  }

 private:
  void transpose_layers() {
    for (const AffineLayer& layer : layers_)
      transpose({transposed_.data + layer.offset, layer.outputs, layer.inputs}, layer.matrix(weights()));
  }

  std::vector<AffineLayer> layers_;
  std::size_t width_;
  Matrix weights_;
  Matrix transposed_;
  PagedVector<float> vectors_;
  PagedVector<float> vector_gradient_;
  std::vector<bool> is_used_;
  Adam network_optimizer_;
  Adam vector_optimizer_;
};

}  // namespace graft::detail

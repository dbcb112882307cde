// The loss of the parser's network on a group of sentences, and its gradient.
//
// The loss is the cross-entropy of each word's head among all words of its sentence, plus that of its
// relation and its tags. It does not ask that the heads form a projective tree, so crossing arcs are learnt
// from too.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/core/detail/random.hpp"
#include "graft/syntax/detail/network.hpp"

namespace graft::detail {

/// What the treebank says of one row of the network. The rows before the sentences have no answers.
struct GoldWord {
  /// The head's row.
  std::uint32_t head = 0;
  std::uint32_t relation = 0;
  std::uint32_t coarse_tag = 0;
  std::uint32_t fine_tag = 0;
};

class ParserGradient {
 public:
  explicit ParserGradient(const ParserNetwork& network) : network_(&network) {}

  /// The caller sets its sentences and its words' vectors before each call of add().
  ParserActivations& activations() { return pass_; }

  /// Adds the gradient of the weights to that of `backward`, and returns the loss. Each input of each layer
  /// is dropped with the probability `dropout`.
  double add(const float* weights, const Backward& backward, std::span<const GoldWord> gold, float dropout,
             SeededRandom& random) {
    masks_.resize(network_->shape.layers + 2);
    network_->forward(weights, pass_, [&](std::size_t level, MatrixEdit values) {
      draw_mask(values, dropout, random, masks_[level]);
      multiply_elements(values, masks_[level]);
    });
    role_gradient_.reset(pass_.roles.rows, pass_.roles.columns);
    double loss = add_tag_gradient(backward, gold);
    loss += add_arc_gradient(backward, gold);
    loss += add_relation_gradient(weights, backward, gold);
    pass_down(backward);
    return loss;
  }

  /// The gradient of the words' vectors in the last call of add().
  MatrixView word_gradient() const { return gradient_; }

 private:
  /// A word's two tags together count as much as its head.
  static constexpr float tag_weight = 0.5F;

  static void draw_mask(MatrixView values, float dropout, SeededRandom& random, Matrix& mask) {
    const auto threshold = static_cast<unsigned>(dropout * 256);
    const std::array<float, 2> factors{0, 256 / static_cast<float>(256 - threshold)};
    mask.reset(values.rows, values.columns);
    for (std::size_t i = 0; i < values.rows * values.columns; i += 8) {
      const std::uint64_t bits = random.bits();
      for (std::size_t byte = 0; byte < 8; ++byte)
        mask.data[i + byte] = factors[((bits >> (8 * byte)) & 255U) >= threshold ? 1 : 0];
    }
  }

  MatrixEdit values_of(ParserRole role) const { return network_->role(pass_.roles, role); }
  MatrixEdit gradient_of(ParserRole role) const { return network_->role(role_gradient_, role); }

  /// Replaces the scores by their gradient, which is zero in the rows before the sentences and in the
  /// padding.
  template <std::invocable<std::size_t> LossOfRow>
  double sum_losses(MatrixEdit scores, std::size_t used_columns, const LossOfRow& loss_of_row) const {
    double loss = 0;
    for (const auto [first, count] : pass_.sentences) {
      std::fill_n(scores[first], scores.columns, 0);
      for (std::size_t row = first + 1; row < first + count; ++row) {
        loss += loss_of_row(row);
        std::fill(scores[row] + used_columns, scores[row] + scores.columns, 0);
      }
    }
    return loss;
  }

  double add_tag_gradient(const Backward& backward, std::span<const GoldWord> gold) {
    const std::size_t coarse = network_->shape.coarse_tags;
    const std::size_t fine = network_->shape.fine_tags;
    const double loss = sum_losses(pass_.tags, coarse + fine, [&](std::size_t row) {
      return cross_entropy_backward({pass_.tags[row], coarse}, gold[row].coarse_tag, tag_weight) +
             cross_entropy_backward({pass_.tags[row] + coarse, fine}, gold[row].fine_tag, tag_weight);
    });
    network_->to_tags.backward(backward, values_of(ParserRole::tagged), pass_.tags,
                               gradient_of(ParserRole::tagged));
    return loss;
  }

  double add_arc_gradient(const Backward& backward, std::span<const GoldWord> gold) {
    const std::size_t width = network_->role_width;
    query_gradient_.reset(pass_.queries.rows, pass_.queries.columns);
    length_gradient_.reset(pass_.head_lengths.rows, pass_.head_lengths.columns);
    double loss = 0;
    for (const auto [first, count] : pass_.sentences) {
      network_->score_arcs(pass_, {first, count}, scores_);
      std::fill_n(scores_[0], count, 0);
      for (std::size_t dependent = 1; dependent < count; ++dependent) {
        loss += cross_entropy_backward({scores_[dependent], count}, gold[first + dependent].head - first, 1);
        for (std::size_t head = 0; head < count; ++head) {
          const std::size_t length = ParserNetwork::length_class(head, dependent);
          query_gradient_[first + dependent][width + length] += scores_[dependent][head];
          length_gradient_[first + head][length] += scores_[dependent][head];
        }
      }
      add_product(query_gradient_.row_range(first, count).column_range(0, width), scores_,
                  values_of(ParserRole::head).row_range(first, count));
      add_transposed_product(gradient_of(ParserRole::head).row_range(first, count), scores_,
                             pass_.queries.row_range(first, count).column_range(0, width));
    }
    network_->to_queries.backward(backward, values_of(ParserRole::dependent), query_gradient_,
                                  gradient_of(ParserRole::dependent));
    network_->to_head_lengths.backward(backward, values_of(ParserRole::head), length_gradient_,
                                       gradient_of(ParserRole::head));
    return loss;
  }

  double add_relation_gradient(const float* weights, const Backward& backward,
                               std::span<const GoldWord> gold) {
    std::vector<std::uint32_t> heads(gold.size());
    std::ranges::transform(gold, heads.begin(), &GoldWord::head);
    network_->score_relations(weights, network_->relation_ends(pass_.roles), heads, hidden_, scores_);
    const std::size_t relations = network_->shape.relations;
    const double loss = sum_losses(scores_, relations, [&](std::size_t row) {
      return cross_entropy_backward({scores_[row], relations}, gold[row].relation, 1);
    });
    const MatrixEdit of_sums = gradient_of(ParserRole::relation_dependent);
    network_->to_relations.backward(backward, hidden_, scores_, of_sums);
    rectify_backward(hidden_, of_sums);
    for (std::size_t row = 0; row < heads.size(); ++row)
      add_rows(gradient_of(ParserRole::relation_head)[heads[row]], of_sums.row_range(row, 1));
    return loss;
  }

  /// Takes the gradient of the roles through all layers below them.
  void pass_down(const Backward& backward) {
    const std::size_t width = network_->shape.width;
    const std::size_t rectified = 3 * network_->role_width;
    multiply_elements(role_gradient_, masks_.back());
    rectify_backward(pass_.roles.column_range(0, rectified), role_gradient_.column_range(0, rectified));
    gradient_.reset(pass_.roles.rows, 2 * width);
    network_->to_roles.backward(backward, pass_.levels.back(), role_gradient_, gradient_);
    for (std::size_t layer = network_->shape.layers; layer-- > 0;) {
      multiply_elements(gradient_, masks_[layer + 1]);
      std::swap(gradient_, gradient_above_);
      gradient_.reset(pass_.roles.rows, pass_.levels[layer].columns);
      for (std::size_t side = 0; side < 2; ++side) {
        network_->lstms[2 * layer + side].backward(
            backward, pass_.levels[layer], pass_.sentences, pass_.traces[2 * layer + side],
            gradient_above_.column_range(side * width, width), gradient_);
      }
    }
    multiply_elements(gradient_, masks_.front());
  }

  const ParserNetwork* network_;
  ParserActivations pass_;
  std::vector<Matrix> masks_;
  // The rest is kept only so that its memory is used again.
  Matrix scores_;
  Matrix hidden_;
  Matrix query_gradient_;
  Matrix length_gradient_;
  Matrix role_gradient_;
  Matrix gradient_above_;
  Matrix gradient_;
};

}  // namespace graft::detail

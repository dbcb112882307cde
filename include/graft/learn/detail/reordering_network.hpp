// The network behind a ReorderingModel. Two LSTMs read the sentence, one in each direction, and give each
// word one vector as the first word of a pair and another as the last. A hidden layer over their sum and the
// pair's distance gives the pair's two scores.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "graft/learn/detail/network_layers.hpp"

namespace graft::detail {

struct ReorderingNetwork {
  /// Pairs whose words are this far apart or further are not trained on, and count as the furthest that is.
  static constexpr std::size_t trained_reach = 24;
  /// The columns of a pair's scores.
  enum Output : std::size_t { swaps, is_unit, output_count };

  /// What the forward pass has computed for a group of sentences.
  struct Activations {
    std::vector<RowRange> sentences;
    /// The words' vectors, which the caller fills in.
    Matrix input;
    std::array<LstmLayer::Trace, 2> traces;
    Matrix states;
    /// Each word's vector as the first of a pair, and then as the last.
    Matrix ends;
    /// These two have a row for each pair of the latest score_pairs().
    Matrix hidden;
    Matrix scores;
  };

  explicit ReorderingNetwork(std::size_t vector_width = column_block)
      : width(vector_width),
        lstms{LstmLayer(width, width, false, weight_count), LstmLayer(width, width, true, weight_count)},
        to_ends(2 * width, 2 * width, weight_count),
        distances(trained_reach, width, weight_count),
        to_scores(width, output_count, weight_count) {}

  std::vector<AffineLayer> affine_layers() const {
    return {lstms[0].from_input(),
            lstms[0].from_state(),
            lstms[1].from_input(),
            lstms[1].from_state(),
            to_ends,
            distances,
            to_scores};
  }

  void read_words(const float* weights, Activations& pass) const {
    pass.states.reset(pass.input.rows, 2 * width);
    for (std::size_t side = 0; side < 2; ++side)
      lstms[side].forward(weights, pass.input, pass.sentences, pass.traces[side], half(pass.states, side));
    to_ends.forward(weights, pass.states, pass.ends);
  }

  /// Scores the pairs of the word in row `first` with itself and with each later word, `count` in all.
  void score_pairs(const float* weights, Activations& pass, std::size_t first, std::size_t count) const {
    const std::size_t near = std::min(count, trained_reach);
    const MatrixView by_distance = distances.matrix(weights);
    pass.hidden.reset(count, width);
    add_elements(pass.hidden, {pass.ends[first], count, width, 0});
    add_elements(pass.hidden, half(pass.ends, 1).row_range(first, count));
    add_elements(pass.hidden.row_range(0, near), by_distance);
    add_elements(pass.hidden.row_range(near, count - near), {by_distance[near - 1], count - near, width, 0});
    rectify(pass.hidden);
    to_scores.forward(weights, pass.hidden, pass.scores);
  }

  MatrixEdit half(const Matrix& both, std::size_t side) const {
    return both.column_range(side * width, width);
  }

  std::size_t width;
  std::size_t weight_count = 0;
  /// The first reads forwards.
  std::array<LstmLayer, 2> lstms;
  AffineLayer to_ends;
  /// Its matrix has a row for each distance.
  AffineLayer distances;
  AffineLayer to_scores;
};

}  // namespace graft::detail

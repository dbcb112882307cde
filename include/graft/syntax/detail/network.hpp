// The network that scores tags, arcs and relations, and its forward pass.
//
// Layers of LSTMs read the words' vectors in both directions. One more layer gives each word a vector for
// each part that it can play. An arc is scored by the biaffine product of its two ends (Dozat and Manning
// 2017) and by its length, and its relation from the sum of its two ends (Kiperwasser and Goldberg 2016).
// Each sentence has one row more than it has words: the first row stands for the head of the root.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "graft/learn/detail/network_layers.hpp"

namespace graft::detail {

/// The sizes that determine where each layer's weights lie.
struct ParserShape {
  /// The size of a word's vector, and of the output of one LSTM.
  std::uint32_t width = 0;
  std::uint32_t layers = 0;
  std::uint32_t coarse_tags = 0;
  std::uint32_t fine_tags = 0;
  std::uint32_t relations = 0;
};

/// The parts that a word can play. The vectors for them lie side by side in this order.
enum class ParserRole : std::uint8_t { dependent, head, tagged, relation_dependent, relation_head };

/// What the forward pass has computed for a group of sentences.
struct ParserActivations {
  std::vector<RowRange> sentences;
  /// The words' vectors, which the caller fills in, and then the output of each layer of LSTMs.
  std::vector<Matrix> levels = std::vector<Matrix>(1);
  std::vector<LstmLayer::Trace> traces;
  Matrix roles;
  /// For each dependent, a vector to multiply a head's by, and then a score for each class of arc length.
  Matrix queries;
  /// For each head, a score for each class of arc length.
  Matrix head_lengths;
  /// The scores of the coarse tags, and then those of the fine tags.
  Matrix tags;
};

struct ParserNetwork {
  static constexpr std::size_t length_classes = 32;

  ParserNetwork() = default;
  explicit ParserNetwork(const ParserShape& sizes);

  /// Training gives `drop_out(level, values)`, which may change the input of each layer. The levels count
  /// from 0 for the words' vectors.
  void forward(const float* weights, ParserActivations& pass,
               const std::function<void(std::size_t, MatrixEdit)>& drop_out = {}) const;

  /// Sets scores[d][h] to the score of the arc from row h to row d of the sentence.
  void score_arcs(const ParserActivations& pass, RowRange sentence, Matrix& scores) const;

  /// Scores each relation for each row's arc, where `heads` has the row of each row's head.
  void score_relations(const float* weights, MatrixView relation_ends, std::span<const std::uint32_t> heads,
                       Matrix& hidden, Matrix& scores) const;

  /// Returns the columns of one role in ParserActivations::roles, or in its gradient.
  MatrixEdit role(const Matrix& roles, ParserRole which) const;
  /// Returns the columns of the last two roles, which are all that score_relations() needs.
  MatrixView relation_ends(const Matrix& roles) const {
    return roles.column_range(3 * role_width, 2 * role_width);
  }

  /// Returns the class of the arc between these two rows of a sentence.
  static std::size_t length_class(std::size_t head, std::size_t dependent);

  std::vector<AffineLayer> affine_layers() const;

  ParserShape shape;
  std::size_t role_width = 0;
  std::size_t weight_count = 0;
  /// Each layer has the LSTM that reads forwards, and then the one that reads backwards.
  std::vector<LstmLayer> lstms;
  AffineLayer to_roles;
  AffineLayer to_queries;
  AffineLayer to_head_lengths;
  AffineLayer to_tags;
  AffineLayer to_relations;
};

}  // namespace graft::detail

#ifndef GRAFT_COMPILED
#include "graft/syntax/detail/network_definitions.hpp"
#endif

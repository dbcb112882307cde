// The longer functions of syntax/detail/network.hpp. Stored parsers depend on what they compute.
#pragma once

#include <algorithm>
#include <bit>
#include <limits>

#include "graft/syntax/detail/network.hpp"

namespace graft::detail {

GRAFT_DEFINITION ParserNetwork::ParserNetwork(const ParserShape& sizes)
    : shape(sizes), role_width(padded_columns(sizes.width * 3 / 4)) {
  const std::size_t width = shape.width;
  for (std::size_t layer = 0; layer < shape.layers; ++layer) {
    for (const bool reads_backwards : {false, true})
      lstms.emplace_back(layer == 0 ? width : 2 * width, width, reads_backwards, weight_count);
  }
  to_roles = {2 * width, 5 * role_width, weight_count};
  to_queries = {role_width, role_width + length_classes, weight_count};
  to_head_lengths = {role_width, length_classes, weight_count};
  to_tags = {role_width, std::size_t{shape.coarse_tags} + shape.fine_tags, weight_count};
  to_relations = {role_width, shape.relations, weight_count};
}

GRAFT_DEFINITION std::vector<AffineLayer> ParserNetwork::affine_layers() const {
  std::vector<AffineLayer> all{to_roles, to_queries, to_head_lengths, to_tags, to_relations};
  for (const LstmLayer& lstm : lstms) all.insert(all.end(), {lstm.from_input(), lstm.from_state()});
  return all;
}

GRAFT_DEFINITION MatrixEdit ParserNetwork::role(const Matrix& roles, ParserRole which) const {
  return roles.column_range(static_cast<std::size_t>(which) * role_width, role_width);
}

GRAFT_DEFINITION std::size_t ParserNetwork::length_class(std::size_t head, std::size_t dependent) {
  if (head == 0) return 0;
  const std::size_t length = std::max(head, dependent) - std::min(head, dependent);
  // From a length of 8, each doubling spans two classes.
  const std::size_t bits = std::bit_width(length);
  const std::size_t size = length < 8 ? length : 2 * bits + ((length >> (bits - 2)) & 1U);
  return 2 * std::min(size, length_classes / 2 - 1) + (head < dependent ? 1 : 0);
}

GRAFT_DEFINITION void ParserNetwork::forward(
    const float* weights, ParserActivations& pass,
    const std::function<void(std::size_t, MatrixEdit)>& drop_out) const {
  const std::size_t width = shape.width;
  pass.levels.resize(shape.layers + 1);
  // Only training has a backward pass. Without one, all LSTMs share a trace, which then stays in the cache.
  pass.traces.resize(drop_out ? lstms.size() : 1);
  for (std::size_t layer = 0; layer < shape.layers; ++layer) {
    const Matrix& input = pass.levels[layer];
    if (drop_out) drop_out(layer, input);
    pass.levels[layer + 1].reset(input.rows, 2 * width);
    for (std::size_t side = 0; side < 2; ++side) {
      lstms[2 * layer + side].forward(weights, input, pass.sentences,
                                      pass.traces[drop_out ? 2 * layer + side : 0],
                                      pass.levels[layer + 1].column_range(side * width, width));
    }
  }
  if (drop_out) drop_out(shape.layers, pass.levels.back());
  to_roles.forward(weights, pass.levels.back(), pass.roles);
  // The two ends of a relation are rectified only after they have been added.
  rectify(pass.roles.column_range(0, 3 * role_width));
  if (drop_out) drop_out(shape.layers + 1, pass.roles);
  to_queries.forward(weights, role(pass.roles, ParserRole::dependent), pass.queries);
  to_head_lengths.forward(weights, role(pass.roles, ParserRole::head), pass.head_lengths);
  to_tags.forward(weights, role(pass.roles, ParserRole::tagged), pass.tags);
}

GRAFT_DEFINITION void ParserNetwork::score_arcs(const ParserActivations& pass, RowRange sentence,
                                                Matrix& scores) const {
  const auto [first, count] = sentence;
  Matrix heads(role_width, padded_columns(count));
  transpose(heads, role(pass.roles, ParserRole::head).row_range(first, count));
  scores.reset(count, heads.columns);
  add_product(scores, pass.queries.row_range(first, count), heads);
  for (std::size_t dependent = 1; dependent < count; ++dependent) {
    const float* own_lengths = pass.queries[first + dependent] + role_width;
    for (std::size_t head = 0; head < count; ++head) {
      const std::size_t length = length_class(head, dependent);
      scores[dependent][head] += own_lengths[length] + pass.head_lengths[first + head][length];
    }
    scores[dependent][dependent] = -std::numeric_limits<float>::infinity();
  }
}

GRAFT_DEFINITION void ParserNetwork::score_relations(const float* weights, MatrixView relation_ends,
                                                     std::span<const std::uint32_t> heads, Matrix& hidden,
                                                     Matrix& scores) const {
  hidden.reset(heads.size(), role_width);
  for (std::size_t row = 0; row < heads.size(); ++row)
    std::copy_n(relation_ends[heads[row]] + role_width, role_width, hidden[row]);
  add_elements(hidden, relation_ends.column_range(0, role_width));
  rectify(hidden);
  to_relations.forward(weights, hidden, scores);
}

}  // namespace graft::detail

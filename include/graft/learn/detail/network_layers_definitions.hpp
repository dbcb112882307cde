// The longer functions of learn/detail/network_layers.hpp.
#pragma once

#include <algorithm>
#include <cmath>

#include "graft/learn/detail/lane_functions.hpp"
#include "graft/learn/detail/network_layers.hpp"

namespace graft::detail {

GRAFT_DEFINITION void AffineLayer::add_output(const float* weights, MatrixView input,
                                              MatrixEdit output) const {
  add_elements(output, {weights + bias_offset(), output.rows, outputs, 0});
  add_product(output, input, matrix(weights));
}

GRAFT_DEFINITION void AffineLayer::forward(const float* weights, MatrixView input, Matrix& output) const {
  output.reset(input.rows, outputs);
  add_output(weights, input, output);
}

GRAFT_DEFINITION void AffineLayer::add_weight_gradient(const Backward& pass, MatrixView input,
                                                       MatrixView output_gradient) const {
  add_transposed_product(matrix(pass.gradient), input, output_gradient);
  add_rows(pass.gradient + bias_offset(), output_gradient);
}

GRAFT_DEFINITION void AffineLayer::add_input_gradient(const Backward& pass, MatrixView output_gradient,
                                                      MatrixEdit input_gradient) const {
  add_product(input_gradient, output_gradient, {pass.transposed + offset, outputs, inputs});
}

GRAFT_DEFINITION void AffineLayer::backward(const Backward& pass, MatrixView input,
                                            MatrixView output_gradient, MatrixEdit input_gradient) const {
  add_weight_gradient(pass, input, output_gradient);
  add_input_gradient(pass, output_gradient, input_gradient);
}

/// Turns one word's sums into gates, and computes its cell and its output.
inline void lstm_step(std::size_t width, float* gates, const float* previous_cell, float* cell,
                      float* output) {
  with_wide_vectors([=] {
    for (std::size_t i = 0; i < width; i += lane_count) {
      LaneVector forget = lanes_at(gates + i).value;
      LaneVector show = lanes_at(gates + width + i).value;
      LaneVector candidate = lanes_at(gates + 2 * width + i).value;
      apply_sigmoid(forget);
      apply_sigmoid(show);
      apply_tanh(candidate);
      lanes_at(gates + i).value = forget;
      lanes_at(gates + width + i).value = show;
      lanes_at(gates + 2 * width + i).value = candidate;
      // The cell is a weighted mean of candidates, so it lies between -1 and 1 and needs no squashing.
      const LaneVector state = candidate + forget * (lanes_at(previous_cell + i).value - candidate);
      lanes_at(cell + i).value = state;
      lanes_at(output + i).value = show * state;
    }
  });
}

/// Replaces one word's gates by the gradient of their sums. `cell_gradient` comes from the word after this
/// one, and leaves for the word before it.
inline void lstm_step_backward(std::size_t width, float* gates, const float* previous_cell, const float* cell,
                               const float* output_gradient, float* cell_gradient) {
  with_wide_vectors([=] {
    for (std::size_t i = 0; i < width; i += lane_count) {
      const LaneVector forget = lanes_at(gates + i).value;
      const LaneVector show = lanes_at(gates + width + i).value;
      const LaneVector candidate = lanes_at(gates + 2 * width + i).value;
      const LaneVector from_output = lanes_at(output_gradient + i).value * show;
      const LaneVector of_cell = lanes_at(cell_gradient + i).value + from_output;
      const LaneVector of_candidate = of_cell * (1.F - forget);
      lanes_at(gates + i).value = of_candidate * forget * (lanes_at(previous_cell + i).value - candidate);
      lanes_at(gates + width + i).value = from_output * (1.F - show) * lanes_at(cell + i).value;
      lanes_at(gates + 2 * width + i).value = of_candidate * (1.F - candidate * candidate);
      lanes_at(cell_gradient + i).value = of_cell * forget;
    }
  });
}

GRAFT_DEFINITION void LstmLayer::forward(const float* weights, MatrixView input,
                                         std::span<const RowRange> sentences, Trace& trace,
                                         MatrixEdit output) const {
  from_input_.forward(weights, input, trace.gates);
  // The extra row stays zero, and is the cell before a sentence's first word.
  trace.cells.reset(input.rows + 1, width());
  trace.previous_outputs.reset(input.rows, width());
  for (const RowRange sentence : sentences) {
    for (std::size_t step = 0, previous = input.rows; step < sentence.count; ++step) {
      const std::size_t row = row_at(sentence, step);
      if (step > 0) std::copy_n(output[previous], width(), trace.previous_outputs[row]);
      from_state_.add_output(weights, trace.previous_outputs.row_range(row, 1),
                             trace.gates.row_range(row, 1));
      lstm_step(width(), trace.gates[row], trace.cells[previous], trace.cells[row], output[row]);
      previous = row;
    }
  }
}

GRAFT_DEFINITION void LstmLayer::backward(const Backward& pass, MatrixView input,
                                          std::span<const RowRange> sentences, Trace& trace,
                                          MatrixEdit output_gradient, MatrixEdit input_gradient) const {
  Matrix cell_gradient;
  for (const RowRange sentence : sentences) {
    cell_gradient.reset(1, width());
    for (std::size_t step = sentence.count; step-- > 0;) {
      const std::size_t row = row_at(sentence, step);
      const std::size_t previous = step > 0 ? row_at(sentence, step - 1) : input.rows;
      lstm_step_backward(width(), trace.gates[row], trace.cells[previous], trace.cells[row],
                         output_gradient[row], cell_gradient.data);
      if (step == 0) break;
      from_state_.add_input_gradient(pass, trace.gates.row_range(row, 1),
                                     output_gradient.row_range(previous, 1));
    }
  }
  from_state_.add_weight_gradient(pass, trace.previous_outputs, trace.gates);
  from_input_.backward(pass, input, trace.gates, input_gradient);
}

GRAFT_DEFINITION void rectify(MatrixEdit values) { rectify_backward(values, values); }

GRAFT_DEFINITION void rectify_backward(MatrixView output, MatrixEdit gradient) {
  with_wide_vectors([=] {
    for (std::size_t row = 0; row < output.rows; ++row) {
      for (std::size_t i = 0; i < output.columns; i += lane_count) {
        const LaneVector value = lanes_at(gradient[row] + i).value;
        lanes_at(gradient[row] + i).value = lanes_at(output[row] + i).value > 0.F ? value : 0.1F * value;
      }
    }
  });
}

GRAFT_DEFINITION void log_softmax(std::span<float> scores) {
  const float top = std::ranges::max(scores);
  float sum = 0;
  for (const float score : scores) sum += std::exp(score - top);
  const float log_sum = top + std::log(sum);
  for (float& score : scores) score -= log_sum;
}

GRAFT_DEFINITION float cross_entropy_backward(std::span<float> scores, std::size_t gold, float weight) {
  log_softmax(scores);
  const float loss = -weight * scores[gold];
  // Tiny probabilities count as zero, as arithmetic on the denormal numbers that they lead to is very slow.
  for (float& score : scores) score = score < -20 ? 0 : weight * std::exp(score);
  scores[gold] -= weight;
  return loss;
}

}  // namespace graft::detail

// The layers from which a network is put together, each with its backward pass.
//
// All of a network's weights lie in one array, and a layer knows only where its own are. The gradient is a
// second array with the same layout. A matrix of inputs or outputs has a row for each word, and may hold
// several sentences one after another.
#pragma once

#include <cstddef>
#include <span>

#include "graft/learn/detail/matrix.hpp"

namespace graft::detail {

/// What a backward pass reads and writes besides the layer's own inputs and outputs.
struct Backward {
  /// The weights, with each layer's matrix transposed in its place.
  const float* transposed;
  float* gradient;
};

/// Multiplies by a matrix and adds a bias.
struct AffineLayer {
  std::size_t offset = 0;
  std::size_t inputs = 0;
  std::size_t outputs = 0;

  AffineLayer() = default;
  /// The layer's weights start at `weight_count`, which is raised past them. It pads the outputs.
  AffineLayer(std::size_t input_count, std::size_t output_count, std::size_t& weight_count)
      : offset(weight_count), inputs(input_count), outputs(padded_columns(output_count)) {
    weight_count += (inputs + 1) * outputs;
  }

  MatrixView matrix(const float* weights) const { return {weights + offset, inputs, outputs}; }
  MatrixEdit matrix(float* weights) const { return {weights + offset, inputs, outputs}; }
  std::size_t bias_offset() const { return offset + inputs * outputs; }

  /// Adds the layer's output to `output`.
  void add_output(const float* weights, MatrixView input, MatrixEdit output) const;
  /// Replaces `output` by the layer's output.
  void forward(const float* weights, MatrixView input, Matrix& output) const;

  void add_weight_gradient(const Backward& pass, MatrixView input, MatrixView output_gradient) const;
  void add_input_gradient(const Backward& pass, MatrixView output_gradient, MatrixEdit input_gradient) const;
  /// Does both.
  void backward(const Backward& pass, MatrixView input, MatrixView output_gradient,
                MatrixEdit input_gradient) const;
};

/// The rows of one sentence.
struct RowRange {
  std::size_t first;
  std::size_t count;
};

/// A long short-term memory (Hochreiter and Schmidhuber 1997) that reads each sentence in one direction. Its
/// input gate is one minus its forget gate, which saves a quarter of the work (Greff et al. 2017).
class LstmLayer {
 public:
  /// What the forward pass leaves for the backward pass.
  struct Trace {
    /// The forget gate, the output gate and the candidate for the cell, side by side.
    Matrix gates;
    Matrix cells;
    /// For each word, the output at the word that was read before it.
    Matrix previous_outputs;
  };

  LstmLayer(std::size_t inputs, std::size_t width, bool reads_backwards, std::size_t& weight_count)
      : from_input_(inputs, 3 * width, weight_count),
        from_state_(width, 3 * width, weight_count),
        reads_backwards_(reads_backwards) {}

  const AffineLayer& from_input() const { return from_input_; }
  const AffineLayer& from_state() const { return from_state_; }

  void forward(const float* weights, MatrixView input, std::span<const RowRange> sentences, Trace& trace,
               MatrixEdit output) const;
  /// It overwrites `output_gradient` and the trace's gates.
  void backward(const Backward& pass, MatrixView input, std::span<const RowRange> sentences, Trace& trace,
                MatrixEdit output_gradient, MatrixEdit input_gradient) const;

 private:
  std::size_t width() const { return from_state_.inputs; }
  std::size_t row_at(RowRange sentence, std::size_t step) const {
    return sentence.first + (reads_backwards_ ? sentence.count - 1 - step : step);
  }

  AffineLayer from_input_;
  AffineLayer from_state_;
  bool reads_backwards_;
};

/// Applies the leaky rectifier, which divides negative numbers by 10.
void rectify(MatrixEdit values);
/// Turns the gradient of the rectifier's output into that of its input.
void rectify_backward(MatrixView output, MatrixEdit gradient);

/// Replaces scores by their log probabilities under the softmax.
void log_softmax(std::span<float> scores);
/// Replaces scores by the gradient of `weight` times the cross-entropy with the class `gold`, and returns
/// that loss.
float cross_entropy_backward(std::span<float> scores, std::size_t gold, float weight);

}  // namespace graft::detail

#ifndef GRAFT_COMPILED
#include "graft/learn/detail/network_layers_definitions.hpp"
#endif

// The parser's arithmetic: products against plain loops, and the gradient against finite differences.
#include "graft/learn/detail/lane_functions.hpp"
#include "graft/syntax/detail/network_gradient.hpp"
#include "support/catch.hpp"

namespace graft::detail::network_tests {

void randomize(MatrixEdit matrix, float range, SeededRandom& random) {
  for (std::size_t i = 0; i < matrix.rows * matrix.columns; ++i)
    matrix.data[i] = range * static_cast<float>(random.symmetric());
}

TEST_CASE("a matrix product equals the plain sum, whatever tiles its shape falls into") {
  const std::size_t rows = GENERATE(1, 2, 4, 9, 11);
  const auto [terms, columns] = GENERATE(table<std::size_t, std::size_t>({{1, 16}, {7, 80}, {259, 32}}));
  SeededRandom random(rows);
  // Small whole numbers make every sum exact.
  const auto whole_numbers = [&](std::size_t height, std::size_t width) {
    Matrix matrix(height, width);
    for (std::size_t i = 0; i < height * width; ++i) matrix.data[i] = static_cast<float>(random.below(9)) - 4;
    return matrix;
  };
  const Matrix left = whole_numbers(rows, terms);
  const Matrix right = whole_numbers(terms, columns);
  Matrix turned(terms, rows);
  transpose(turned, left);
  Matrix sum(rows, columns);
  add_product(sum, left, right);
  add_transposed_product(sum, turned, right);
  std::vector<float> expected(rows * columns);
  for (std::size_t i = 0; i < expected.size(); ++i) {
    for (std::size_t term = 0; term < terms; ++term)
      expected[i] += 2 * left[i / columns][term] * right[term][i % columns];
  }
  CHECK(std::vector(sum.data, sum[rows]) == expected);
}

TEST_CASE("the vector functions are as exact as they promise") {
  for (int step = -400; step <= 400; ++step) {
    const float x = static_cast<float>(step) / 40;
    LaneVector tangent = LaneVector{} + x;
    LaneVector root = LaneVector{} + std::exp(x);
    apply_tanh(tangent);
    apply_inverse_root(root);
    REQUIRE(std::abs(tangent[3] - std::tanh(x)) < 1e-4F);
    REQUIRE(std::abs(root[3] * std::exp(x / 2) - 1) < 2e-3F);
  }
}

TEST_CASE("the gradient of the parser's loss agrees with finite differences") {
  const ParserNetwork network({.width = 16, .layers = 2, .coarse_tags = 3, .fine_tags = 5, .relations = 4});
  SeededRandom random(GENERATE(1, 2));
  Matrix weights(1, network.weight_count);
  Matrix transposed(1, network.weight_count);
  Matrix words(8, 16);
  randomize(weights, 0.4F, random);
  randomize(words, 1, random);
  for (const AffineLayer& layer : network.affine_layers())
    transpose({transposed.data + layer.offset, layer.outputs, layer.inputs}, layer.matrix(weights.data));
  // The first sentence has crossing arcs.
  const std::vector<GoldWord> gold{{0},          {3, 1, 0, 4}, {0, 0, 2, 1}, {2, 3, 1, 0},
                                   {2, 2, 1, 3}, {5},          {7, 1, 0, 2}, {5, 0, 2, 1}};
  ParserGradient computation(network);
  Matrix gradient;
  const auto loss = [&] {
    gradient.reset(1, network.weight_count);
    computation.activations().sentences = {{0, 5}, {5, 3}};
    computation.activations().levels.front().reset(8, 16);
    add_elements(computation.activations().levels.front(), words);
    SeededRandom same_dropout(1);
    return computation.add(weights.data, {transposed.data, gradient.data}, gold, 0.2F, same_dropout);
  };
  loss();
  const std::vector<float> of_weights(gradient.data, gradient[1]);
  const std::vector<float> of_words(computation.word_gradient().data, computation.word_gradient()[8]);

  // The slope is taken along a random direction within one part of the weights, which tests all of that part.
  const auto check_slope = [&](float* values, const float* slopes, std::size_t count) {
    // The loss has kinks where a rectifier's input is 0. With these seeds, a step this short crosses none.
    constexpr float step = 2e-4F;
    std::vector<float> direction(count);
    double expected = 0;
    for (std::size_t i = 0; i < count; ++i) {
      direction[i] = std::copysign(static_cast<float>(random.symmetric()), slopes[i]);
      expected += direction[i] * slopes[i];
    }
    const auto move = [&](float by) {
      for (std::size_t i = 0; i < count; ++i) values[i] += by * direction[i];
      return loss();
    };
    const double above = move(step);
    const double below = move(-2 * step);
    move(step);
    CHECK((above - below) / (2 * step) == Approx(expected).epsilon(0.01).margin(0.008));
    CHECK(expected > 0.03);
  };
  for (const AffineLayer& layer : network.affine_layers()) {
    INFO("the layer at " << layer.offset);
    check_slope(weights.data + layer.offset, &of_weights[layer.offset], layer.inputs * layer.outputs);
    check_slope(weights.data + layer.bias_offset(), &of_weights[layer.bias_offset()], layer.outputs);
  }
  check_slope(words.data, of_words.data(), of_words.size());
}

}  // namespace graft::detail::network_tests

// What a decoder returns. It owns its words; its steps refer by number to the forest that it came from.
#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "graft/core/link.hpp"

namespace graft {

/// One rule application.
struct Step {
  /// For Forest::edge and Forest::rule.
  std::uint32_t edge;
  std::uint32_t rule;
  /// The step that this one is a tail of (no_id for the first), and which tail.
  std::uint32_t parent;
  std::uint32_t tail;
  /// The output words that it and its tails made.
  std::uint32_t first_word;
  std::uint32_t end_word;
};

/// A value that a feature named as it fired.
struct SparseValue {
  std::string name;
  double value = 0;

  bool operator==(const SparseValue&) const = default;
};

struct Translation {
  std::vector<std::string> words;
  /// Weights times features.
  double score = 0;
  /// In the order of the decoder's feature names.
  Eigen::VectorXd features;
  /// From input positions to `words`; empty unless the rules have links.
  Links alignment;
  /// Parents before their tails, and tails in the order of the output.
  std::vector<Step> steps;
  /// The sparse values that are not 0, in the order of their names.
  std::vector<SparseValue> sparse{};
};

/// Gets each translation of a list in turn, valid during the call.
using TranslationVisitor = std::function<void(const Translation&)>;

}  // namespace graft

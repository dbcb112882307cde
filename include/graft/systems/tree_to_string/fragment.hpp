// The source side of a rule: a piece of a phrase tree, written as integers with parents before children.
//
//   VP ( VBD ( "saw" ) x0:NP )   is   phrase(VP, 2), leaf(VBD, saw), variable(NP)
//
// Variables count from the left, and so do the words that a rule's links refer to.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "graft/core/errors.hpp"
#include "graft/core/vocabulary.hpp"
#include "graft/tree/limits.hpp"

namespace graft::tree_to_string {

namespace detail {

/// A node's code is its label above its shape: variable, leaf, or 1 + its number of children. A leaf's word
/// follows it. The top bit of every code is clear.
inline constexpr std::uint32_t shape_bits = 10;
inline constexpr std::uint32_t variable_shape = 0;
inline constexpr std::uint32_t leaf_shape = 1;
inline constexpr std::uint32_t most_labels = 1U << (31 - shape_bits);
static_assert(max_sentence_words + leaf_shape < 1U << shape_bits);

constexpr std::uint32_t node_code(WordId label, std::size_t shape) {
  return label << shape_bits | static_cast<std::uint32_t>(shape);
}

}  // namespace detail

class Fragment {
 public:
  void phrase(WordId label, std::size_t child_count) {
    if (child_count == 0 || child_count > max_sentence_words) {
      throw UsageError("a phrase must have 1 to " + std::to_string(max_sentence_words) + " children");
    }
    add_node(label, detail::leaf_shape + child_count);
    missing_ += child_count;
  }
  void leaf(WordId label, WordId word) {
    if (word > INT32_MAX) throw UsageError("a fragment's word is not in a vocabulary");
    add_node(label, detail::leaf_shape);
    codes_.push_back(word);
    ++word_count_;
  }
  void variable(WordId label) {
    if (codes_.empty()) throw UsageError("a fragment cannot be a variable alone");
    add_node(label, detail::variable_shape);
    ++arity_;
  }

  void clear() {
    codes_.clear();
    missing_ = 1;
    arity_ = word_count_ = 0;
  }

  /// Whether every phrase has all its children.
  bool complete() const { return missing_ == 0; }
  std::size_t arity() const { return arity_; }
  std::size_t word_count() const { return word_count_; }
  /// Equal for equal fragments, and never the start of another fragment's codes.
  std::span<const std::uint32_t> codes() const { return codes_; }

 private:
  void add_node(WordId label, std::size_t shape) {
    if (complete()) throw UsageError("the fragment is already complete");
    if (label >= detail::most_labels) throw UsageError("a fragment's label is not in a vocabulary of 2^21");
    codes_.push_back(detail::node_code(label, shape));
    --missing_;
  }

  std::vector<std::uint32_t> codes_;
  std::size_t missing_ = 1;
  std::size_t arity_ = 0;
  std::size_t word_count_ = 0;
};

}  // namespace graft::tree_to_string

// Maximum entropy or a decision tree as one Classifier, so that a model file can hold either. StandardLearner
// makes it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "graft/learn/classifier.hpp"
#include "graft/learn/decision_tree_model.hpp"

namespace graft {

namespace detail {

/// A tree takes rows of one length: a longer list is cut, and a shorter one filled up.
inline std::vector<std::uint32_t> as_tree_row(FeatureHashes features, std::size_t length) {
  std::vector<std::uint32_t> row(length);
  for (std::size_t i = 0; i < std::min(length, features.size()); ++i)
    row[i] = static_cast<std::uint32_t>(features[i]);
  return row;
}

}  // namespace detail

class StandardClassifier {
 public:
  StandardClassifier() = default;
  /// Class 1 is "yes".
  explicit StandardClassifier(MaxEnt model) : binary_(std::move(model)) {}
  explicit StandardClassifier(MaxEntClassifier model) : kind_(Kind::classes), classes_(std::move(model)) {}
  explicit StandardClassifier(DecisionTree model) : kind_(Kind::tree), tree_(std::move(model)) {}

  void log_probabilities(FeatureHashes features, std::vector<float>& result) const {
    if (kind_ == Kind::classes) return classes_.log_probabilities(features, result);
    if (kind_ == Kind::binary) {
      const float logit = binary_.logit(features);
      const float yes = log_sigmoid(logit);
      result = {std::min(yes - logit, 0.0F), yes};
      return;
    }
    const auto leaf = tree_.log_probabilities(detail::as_tree_row(features, tree_.feature_count()));
    result.assign(leaf.begin(), leaf.end());
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(kind_);
    archive.require(kind_ <= Kind::tree, "a classifier is of no known kind");
    if (kind_ == Kind::binary) archive(binary_);
    if (kind_ == Kind::classes) archive(classes_);
    if (kind_ == Kind::tree) archive(tree_);
  }

 private:
  enum class Kind : std::uint32_t { binary, classes, tree };

  Kind kind_ = Kind::binary;
  MaxEnt binary_;
  MaxEntClassifier classes_;
  DecisionTree tree_;
};

}  // namespace graft

// The Classifier and Learner concepts, for systems that let a user choose how decisions are learnt.
//
// An example is a list of 64-bit features. A place in the list always holds the same kind of fact, and
// features in different places differ, so a learner may read the list as a set or as a row of categories.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "graft/core/flat_array.hpp"
#include "graft/core/hash.hpp"
#include "graft/learn/maxent.hpp"

namespace graft {

/// The features of one example, as they are listed.
class FeatureList {
 public:
  /// One feature: all these values together, in this place.
  template <std::integral... Values>
  [[gnu::always_inline]] void add(Values... values) {
    if (size_ == hashes_.size()) [[unlikely]] {
      hashes_.resize(2 * size_ + 32);
    }
    hashes_[size_] = hash_values(size_, values...);
    ++size_;
  }
  void clear() { size_ = 0; }
  FeatureHashes hashes() const { return {hashes_.data(), size_}; }

 private:
  std::vector<std::uint64_t> hashes_;
  std::size_t size_ = 0;
};

/// All that a Learner learns from: each example's features and class.
struct Examples {
  std::size_t class_count = 2;
  RaggedArray<std::uint64_t> features{};
  PagedVector<std::uint32_t> labels{};

  std::size_t size() const { return labels.size(); }
  void add(FeatureHashes example, std::uint32_t label) {
    features.push_back(example);
    labels.push_back(label);
  }
};

/// log_probabilities() sets `result` to a finite natural log for each class, and is safe from several
/// threads. To be saved in a model, a classifier also needs serialize().
template <class C>
concept Classifier =
    std::semiregular<C> && requires(const C& classifier, FeatureHashes features, std::vector<float>& result) {
      classifier.log_probabilities(features, result);
    };

/// train() is safe from several threads. There may be no examples of a class, or none at all.
template <class L>
concept Learner = requires(const L& learner, const Examples& examples) {
  { learner.train(examples) } -> Classifier;
};

/// The type that a Learner trains.
template <Learner L>
using ClassifierOf = decltype(std::declval<const L&>().train(std::declval<const Examples&>()));

}  // namespace graft

// What a network sees of a word: its form, its first and last letters, its shape and its case.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "graft/core/version.hpp"

namespace graft::detail {

/// The first byte of a feature, which says what the rest is.
enum class WordFeatureKind : char { form = 'w', prefix = 'p', suffix = 's', shape = 'h', letter_case = 'c' };

inline WordFeatureKind kind_of_word_feature(std::string_view feature) {
  return static_cast<WordFeatureKind>(feature.front());
}

/// Calls `use` with each feature of the word, the form first. A word in lower case has no feature for its
/// case, and the other features ignore case. A parser whose treebank is in lower case can thus take any text.
void for_each_word_feature(std::string_view word, const std::function<void(std::string_view)>& use);

}  // namespace graft::detail

#ifndef GRAFT_COMPILED
#include "graft/learn/detail/word_features_definitions.hpp"
#endif

// The weights that a transfer model starts with.
#pragma once

#include <numbers>

#include "graft/search/weights.hpp"

namespace graft::transfer {

inline NamedWeights default_weights() {
  return {{"lm", 0.6}, {"classlm", 0.25}, {"words", 0.4}, {"sourcetree", 0.01}, {"targettree", 0}, {"forward", 0.05}, {"backward", 0.04}, {"sourcemismatch", -0.12}, {"targetmismatch", -0.12}, {"order", 0.05}, {"nearorder", 0.07}, {"context", 0.15}, {"direct", 0.22}, {"inverse", 0.17}, {"lex", 0.05}, {"lexinverse", 0.06}, {"model1", 0.03}, {"model1inverse", 0.08}, {"rarity", 0}, {"loose", -0.05}, {"flat", -0.2}, {"lexicalised", -0.05}, {"abstract", 0.05}, {"unknown", -1}, {"pieces", -0.2}, {"unit", 0.35}, {"constituent", 0.03}};
}

/// The paper's score: the product of equation 10 and the language model, and nothing else.
inline NamedWeights uniform_weights() {
  // The language model's values are log10.
  return {{"sourcetree", 1}, {"targettree", 1}, {"forward", 1}, {"backward", 1}, {"lm", std::numbers::ln10}};
}

}  // namespace graft::transfer

// The weights that a transfer model starts with.
#pragma once

#include <numbers>

#include "graft/search/weights.hpp"

namespace graft::transfer {

/// The weights that a model has until it is tuned.
inline NamedWeights default_weights() {
  return {{"lm", 0.4},
          {"classlm", 0.3},
          {"words", 0.3},
          {"forward", 0.09},
          {"backward", 0.07},
          {"targettree", 0.01},
          {"sourcemismatch", -0.07},
          {"targetmismatch", -0.19},
          {"order", 0.05},
          {"nearorder", 0.06},
          {"context", 0.25},
          {"direct", 0.08},
          {"inverse", 0.14},
          {"lex", 0.01},
          {"lexinverse", 0.05},
          {"model1inverse", 0.1},
          {"rarity", -0.05},
          {"flat", -0.38},
          {"lexicalised", -0.27},
          {"abstract", 0.14},
          {"deletions", 0.2},
          {"unknown", -1},
          {"pieces", -0.15},
          {"unit", 0.5},
          {"constituent", 0.02}};
}

/// The paper's score: the product of equation 10 and the language model, and nothing else.
inline NamedWeights uniform_weights() {
  // The language model's values are log10.
  return {{"sourcetree", 1}, {"targettree", 1}, {"forward", 1}, {"backward", 1}, {"lm", std::numbers::ln10}};
}

}  // namespace graft::transfer

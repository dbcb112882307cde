#pragma once

#include <string_view>
#include <utility>
#include <vector>

#include "graft/align/bitext.hpp"
#include "graft/core/tokens.hpp"

namespace graft::testing {

inline Bitext toy_bitext(const std::vector<std::pair<std::string_view, std::string_view>>& pairs) {
  Bitext bitext;
  for (const auto& [source, target] : pairs) bitext.add(split_tokens(source), split_tokens(target));
  return bitext;
}

}  // namespace graft::testing

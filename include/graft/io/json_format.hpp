// Translations as JSON.
#pragma once

#include <nlohmann/json.hpp>
#include <span>
#include <string>

#include "graft/core/tokens.hpp"
#include "graft/search/translation.hpp"

namespace graft {

/// Has the keys text, score, features (by name) and alignment (pairs of source and target position).
[[nodiscard]] inline nlohmann::json to_json(const Translation& translation,
                                            std::span<const std::string> feature_names) {
  if (std::ssize(feature_names) != translation.features.size())
    throw UsageError("a translation as JSON needs a name for each feature value");
  auto features = nlohmann::json::object();
  for (Eigen::Index i = 0; i < translation.features.size(); ++i) {
    features[feature_names[static_cast<std::size_t>(i)]] = translation.features[i];
  }
  for (const SparseValue& sparse : translation.sparse) features[sparse.name] = sparse.value;
  auto alignment = nlohmann::json::array();
  for (const Link link : translation.alignment) alignment.push_back({link.source, link.target});
  return {{"text", join_tokens(translation.words)},
          {"score", translation.score},
          {"features", std::move(features)},
          {"alignment", std::move(alignment)}};
}

}  // namespace graft

// The list of features for forests that a ForestBuilder makes.
#pragma once

#include <string>
#include <vector>
#include "graft/dependency/columns.hpp"
#include "graft/dependency/order_feature.hpp"
#include "graft/features/context.hpp"
#include "graft/features/counts.hpp"
#include "graft/features/rule_scores.hpp"
#include "graft/model/target_language.hpp"
#include "graft/search/feature_set.hpp"

namespace graft::dependency {

/// `order` is null to leave the order model out. `columns` is Columns::names(), and any that follow those.
template <ListedFeature... Extra>
[[nodiscard]] auto make_features(const TargetLanguage& language, const OrderModel* order,
                                 const ContextLexicon& context, std::vector<std::string> columns,
                                 Extra... extra) {
  return FeatureSet(language.feature(), language.class_feature(), WordCount{}, OrderFeature(order),
                    RuleScores({"precedence", "inside"}),
                    ContextFeature(context, ContextFeature::Implied::scored),
                    RuleScores(std::move(columns), Columns::treelets), std::move(extra)...);
}

}  // namespace graft::dependency

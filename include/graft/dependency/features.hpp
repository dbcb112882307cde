// The list of features for forests that a ForestBuilder makes.
#pragma once

#include <string>
#include <vector>
#include "graft/dependency/columns.hpp"
#include "graft/dependency/order_feature.hpp"
#include "graft/dependency/paper.hpp"
#include "graft/features/context.hpp"
#include "graft/features/counts.hpp"
#include "graft/features/rule_scores.hpp"
#include "graft/model/target_language.hpp"
#include "graft/search/feature_set.hpp"

namespace graft::dependency {

/// `order` is null to leave the order model out. `columns` is Columns::names(), and any that follow those.
/// The filter is asked about all but "lm", "words" and "order".
template <ListedFeature... Extra>
[[nodiscard]] auto make_features(const FeatureFilter& keep, const TargetLanguage& language,
                                 const OrderModel* order, const ContextLexicon& context,
                                 std::vector<std::string> columns, Extra... extra) {
  return FeatureSet(language.feature(), keep(language.class_feature()), WordCount{}, OrderFeature(order),
                    keep(RuleScores({"precedence", "inside"})),
                    keep(ContextFeature(context, ContextFeature::Implied::scored)),
                    keep(RuleScores(std::move(columns), Columns::treelets)), std::move(extra)...);
}

/// With none left out.
template <ListedFeature... Extra>
[[nodiscard]] auto make_features(const TargetLanguage& language, const OrderModel* order,
                                 const ContextLexicon& context, std::vector<std::string> columns,
                                 Extra... extra) {
  return make_features(FeatureFilter(), language, order, context, std::move(columns), std::move(extra)...);
}

}  // namespace graft::dependency

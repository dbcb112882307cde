// The functions of handle/any_feature.hpp that do not depend on the feature.
#include "feature_scorers.hpp"

namespace graft {

AnyFeature::Scorers& AnyFeature::own_scorers() {
  if (!scorers_) scorers_ = std::make_shared<Scorers>();
  return *scorers_;
}

void AnyFeature::keep(Scorers::For<dependency::Rule> scorer) {
  std::get<0>(own_scorers().by_rule) = std::move(scorer);
}
void AnyFeature::keep(Scorers::For<TableRule> scorer) {
  std::get<1>(own_scorers().by_rule) = std::move(scorer);
}
void AnyFeature::keep(Scorers::For<transfer::Rule> scorer) {
  std::get<2>(own_scorers().by_rule) = std::move(scorer);
}

std::vector<AnyFeature> AnyFeature::made_for(detail::FeatureSetting& setting) const {
  return make_ ? make_(setting) : std::vector<AnyFeature>(1, *this);
}

std::string AnyFeature::Scorers::listed_names() const {
  detail::FeatureNames names;
  const auto add_names = [&](const auto& scorer) {
    if (scorer) scorer->clone()->add_names(names);
    return scorer != nullptr;
  };
  std::apply([&](const auto&... scorers) { return (add_names(scorers) || ...); }, by_rule);
  return names.listed();
}

}  // namespace graft

// What a labeling model stores: its templates, and two sets of classifiers.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "graft/learn/context_lexicon.hpp"
#include "graft/learn/standard_classifier.hpp"
#include "graft/model/model.hpp"
#include "graft/systems/labeling/detail/templates.hpp"
#include "graft/systems/labeling/features.hpp"
#include "graft/tree/binarise.hpp"

namespace graft::labeling {

/// Which features a set of classifiers reads: the local ones, or those and the history's.
enum class Scope { local, history };

namespace detail {

/// A set has a classifier for each kind of yes-or-no decision, then those for templates.
inline constexpr std::uint32_t binary_classifiers = 3;

constexpr std::uint32_t binary_classifier(DecisionKind kind) {
  return kind == DecisionKind::rule ? 0 : static_cast<std::uint32_t>(kind) - 1;
}

template <DecisionFeatures F>
FeatureHashes list_features(const F& features, Scope scope, const Source& source, const Story& story,
                            FeatureList& list) {
  list.clear();
  features.local(source, story, list);
  if (scope == Scope::history) features.history(source, story, list);
  return list.hashes();
}

}  // namespace detail

/// The tables of a model with any classifier and any features.
template <Classifier C, DecisionFeatures F>
struct BasicTables {
  static constexpr std::string_view file_kind = "labeling";
  static constexpr std::uint32_t file_version = 3;

  /// What is done to a tree before it is labelled.
  Binarisation binarisation = Binarisation::none;
  detail::Templates templates;
  std::vector<C> local;
  std::vector<C> history;
  ContextLexicon context;
  /// Not stored: an opened model has a default-constructed one.
  F features{};

  const std::vector<C>& classifiers(Scope scope) const { return scope == Scope::local ? local : history; }

  template <Archive A>
  void serialize(A& archive) {
    std::string features_name(F::name);
    archive(features_name);
    archive.require(features_name == F::name, "it was trained with the features '" + features_name +
                                                  "', not '" + std::string(F::name) + "'");
    archive(binarisation, templates, local, history, context);
    archive.require(binarisation >= Binarisation::none && binarisation <= Binarisation::right,
                    "its binarisation is unknown");
    const std::size_t count = std::size_t{detail::binary_classifiers} + templates.classifier_count;
    archive.require(local.size() == count && history.size() == count, "it lacks classifiers");
  }
};

/// A model with a classifier or features of your own.
template <Classifier C, DecisionFeatures F = StandardFeatures>
using BasicModel = graft::Model<BasicTables<C, F>>;

using Tables = BasicTables<StandardClassifier, StandardFeatures>;
/// A trained model of this system, to open or save.
using Model = graft::Model<Tables>;

}  // namespace graft::labeling

#ifdef GRAFT_COMPILED
extern template struct graft::Model<graft::labeling::Tables>;
#endif

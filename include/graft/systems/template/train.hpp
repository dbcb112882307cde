// Trains the order-template system on parsed, word-aligned text.
#pragma once

#include "graft/dependency/train.hpp"
#include "graft/systems/template/detail/counts.hpp"
#include "graft/systems/template/tables.hpp"

namespace graft::order_template {

/// All the choices of training. They are recorded in the model.
struct TrainOptions {
  dependency::TrainOptions treelets{};
  TemplateOptions templates{};

  /// The paper's system: larger treelets without wildcards, and templates that were seen twice.
  static TrainOptions paper_preset() {
    TrainOptions options{dependency::TrainOptions::paper_preset(), {.min_count = 2}};
    options.treelets.extraction = {.max_size = 7, .max_target_size = 14, .wildcards = false};
    // Every treelet of seven words would make a table of gigabytes.
    options.treelets.scoring = {.singleton_size = 4};
    return options;
  }

  void describe(SettingList& list) {
    treelets.describe(list);
    templates.describe(list);
  }
};

/// It takes a Corpus too. The model has default weights, which tuning improves.
Model train(const PackedCorpus<DependencyTree>& corpus, const TrainOptions& options = {},
            const TrainingJob& job = {});

/// The weights that a model has until it is tuned.
[[nodiscard]] NamedWeights default_weights(Preset preset = Preset::graft);

}  // namespace graft::order_template

#ifndef GRAFT_COMPILED
#include "graft/systems/template/detail/train_definitions.hpp"
#endif

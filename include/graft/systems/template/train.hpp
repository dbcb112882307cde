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
inline Model train(const PackedCorpus<DependencyTree>& corpus, const TrainOptions& options = {},
                   const TrainingJob& job = {}) {
  dependency::Trainer trainer(corpus, options.treelets, job);
  TemplateTable templates;
  trainer.tasks().add(templates, [&] {
    return trainer.corpus().shown_to<detail::TemplateCounts>().make_table(options.templates);
  });
  InsertionTable insertions;
  const bool is_paper = options.treelets.preset == Preset::paper;
  if (!is_paper) {
    trainer.tasks().add(insertions,
                        [&] { return trainer.corpus().shown_to<detail::InsertionCounts>().make_table(); });
  }
  dependency::Model base = trainer.train();
  base.weights.merge(is_paper ? NamedWeights{{"template", 0.2}, {"fallbacks", -0.6}}
                              : NamedWeights{{"templateshare", 0.2},
                                             {"templates", 0.15},
                                             {"insertion", 0.12},
                                             {"insertions", 0.1},
                                             {"trims", -0.2}});
  job.workers().once(job.reporter).note(std::to_string(templates.size()) + " order templates");
  return {{std::move(base.tables), std::move(templates), std::move(insertions)},
          std::move(base.language),
          std::move(base.weights),
          to_settings(options),
          std::move(base.surface)};
}

}  // namespace graft::order_template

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
  trainer.tasks().add(insertions,
                      [&] { return trainer.corpus().shown_to<detail::InsertionCounts>().make_table(); });
  dependency::Model base = trainer.train();
  base.weights.insert({{"templateshare", 0.2},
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

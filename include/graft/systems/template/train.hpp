// Trains the order-template system on parsed, word-aligned text.
#pragma once

#include "graft/systems/template/tables.hpp"
#include "graft/systems/treelet/train.hpp"

namespace graft::order_template {

struct TrainOptions {
  treelet::TrainOptions treelets{.extraction = {.wildcards = false}};
  TemplateOptions templates{};

  void describe(SettingList& list) {
    treelets.describe(list);
    templates.describe(list);
  }
};

/// The model has default weights, which tuning improves.
inline Model train(const Corpus<DependencyTree>& corpus, const TrainOptions& options = {},
                   const TrainingJob& job = {}) {
  detail::TemplateCounts counts;
  treelet::Model base = treelet::detail::Trainer(corpus, options.treelets, job)
                            .train([&](const treelet::detail::AlignedTrees& trees) { counts.add(trees); });
  base.weights.insert({{"templateshare", 0.2}, {"templates", 0.05}, {"fallbacks", -0.2}});
  detail::TemplateTable templates = counts.make_table(options.templates);
  job.reporter.note(std::to_string(templates.size()) + " order templates");
  return {{std::move(base.tables), std::move(templates)},
          std::move(base.language),
          std::move(base.weights),
          to_settings(options)};
}

}  // namespace graft::order_template

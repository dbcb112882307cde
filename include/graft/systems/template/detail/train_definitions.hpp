// Training, from the corpus to the model.
#pragma once

#include "graft/systems/template/train.hpp"

namespace graft::order_template {

GRAFT_DEFINITION NamedWeights default_weights(Preset preset) {
  NamedWeights weights = dependency::detail::weights_of(preset);
  if (preset == Preset::paper) {
    weights.insert({{"template", 0.2}, {"fallbacks", -0.6}});
  } else {
    weights.insert({{"templateshare", 0.2},
                    {"templates", 0.15},
                    {"insertion", 0.12},
                    {"insertions", 0.1},
                    {"trims", -0.2}});
  }
  return weights;
}

GRAFT_DEFINITION Model train(const PackedCorpus<DependencyTree>& corpus, const TrainOptions& options,
                             const TrainingJob& job) {
  dependency::Trainer trainer(corpus, options.treelets, job);
  TemplateTable templates;
  trainer.tasks().add("counting order templates", templates, [&] {
    return trainer.corpus().shown_to<detail::TemplateCounts>().make_table(options.templates);
  });
  InsertionTable insertions;
  const bool is_paper = options.treelets.preset == Preset::paper;
  if (!is_paper) {
    trainer.tasks().add("counting insertion templates", insertions,
                        [&] { return trainer.corpus().shown_to<detail::InsertionCounts>().make_table(); });
  }
  dependency::Model base = trainer.train();
  job.workers().once(job.reporter).note(std::to_string(templates.size()) + " order templates");
  if (!is_paper && mostly_keeps_order(corpus.links())) {
    base.decoding = {{"beam", "8"},         {"threshold", "1.7"},   {"tolerance", "5"},
                     {"top-k", "16"},       {"margin", "8.5"},      {"tightening", "4"},
                     {"joint-margin", "3"}, {"order-ratio", "0.1"}, {"fallback-threshold", "1"}};
  } else if (!is_paper) {
    const bool is_long = reorders_long_sentences(corpus.bitext(), corpus.links());
    base.decoding = {{"beam", is_long ? "150" : "50"}, {"threshold", "4"}, {"top-k", "40"}};
  }
  return {{std::move(base.tables), std::move(templates), std::move(insertions)},
          std::move(base.language),
          default_weights(options.treelets.preset),
          to_settings(options),
          std::move(base.surface),
          std::move(base.decoding),
          {},
          std::move(base.learned)};
}

}  // namespace graft::order_template

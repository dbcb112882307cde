// Training, from the corpus to the model.
#pragma once

#include "graft/systems/tree_to_string/train.hpp"

namespace graft::tree_to_string {

GRAFT_DEFINITION NamedWeights default_weights() {
  NamedWeights weights{{"lm", 0.5}, {"lmunk", 0}, {std::string(fallback_column), -2}};
  for (const detail::TrainedColumn& column : detail::trained_columns)
    weights.emplace(column.name, column.weight);
  return weights;
}

GRAFT_DEFINITION Model train(const PackedCorpus<PhraseTree>& corpus, const TrainOptions& options,
                             const TrainingJob& job) {
  const Reporter reporter = job.workers().once(job.reporter);
  const detail::Trainer trainer(corpus, options, reporter);
  auto runs = graft::detail::count_pairs(corpus.size(), job.workers(), reporter,
                                         std::bind_front(&detail::Trainer::count, &trainer));
  Model model{{}, {}, default_weights(), to_settings(options)};
  Tasks tasks;
  // The runs come to the first rank, which has the first task.
  tasks.add("building the rule table", model.tables, [&] {
    Tables tables = trainer.build(std::move(runs));
    job.finish(tables.rules);
    return tables;
  });
  ContextLexicon context;
  add_learner(tasks, ContextLearner{options.context}, TrainingCorpus(corpus).with_sources(trainer.trees()),
              job, context);
  graft::detail::CommonParts common;
  common.add_to(tasks, corpus, job);
  common.add_reordering_to(tasks, options.reordering, corpus, job);
  tasks.run(job.workers(), reporter);
  common.move_into(model);
  model.tables.context = std::move(context);
  if (mostly_keeps_order(corpus.links())) model.decoding = {{"beam", "60"}, {"threshold", "3"}};
  reporter.note(std::to_string(model.tables.rules.rule_count()) + " rules");
  return model;
}

}  // namespace graft::tree_to_string

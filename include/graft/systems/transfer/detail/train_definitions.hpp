// Training, from the corpus to the model.
#pragma once

#include "graft/systems/transfer/train.hpp"

namespace graft::transfer {

GRAFT_DEFINITION Model train(const PackedCorpus<PhraseTree, PhraseTree>& corpus, const TrainOptions& options,
                             const TrainingJob& given_job) {
  TrainingJob job = given_job.under(options.preset);
  job.surface = job.surface && !options.uniform;
  detail::CorpusRules rules(corpus, options.extraction);
  std::vector<detail::SortedRun> runs = rules.count(job.workers(), job.reporter);
  Model model{{},
              {},
              options.uniform || options.preset == Preset::paper ? uniform_weights() : default_weights(),
              to_settings(options)};
  detail::SourceContext context;
  ContextLexicon lexicon;
  Tasks tasks;
  // The runs come to the first rank, which has the first task.
  tasks.add("building the rule table", model.tables, [&] {
    Tables tables;
    tables.matching = options.extraction.labels;
    tables.source_words = corpus.bitext().source_words;
    tables.labels = rules.labels();
    detail::RuleCounts counts(graft::detail::merge_runs(std::move(runs)), options.scoring.min_count);
    const ScoringOptions scoring = detail::scoring_for(options.scoring, tables.matching, corpus.links());
    detail::TableBuilder(counts, rules, scoring, tables).build(corpus.bitext(), job);
    return tables;
  });
  if (options.context_words > 0) {
    add_learner(tasks, ContextLearner{options.lexicon}, {corpus.bitext(), corpus.links()}, job, lexicon);
    tasks.add("training the models of source context", context,
              [&] { return detail::train_context(corpus, rules, options); });
  }
  graft::detail::CommonParts common;
  common.add_to(tasks, corpus, job);
  tasks.run(job.workers(), job.reporter);
  common.move_into(model);
  model.tables.context = std::move(context);
  model.tables.lexicon = std::move(lexicon);
  model.decoding = stored_decoding(options.preset);
  if (options.preset == Preset::graft && !options.uniform && mostly_keeps_order(corpus.links()))
    model.decoding = {
        {"threshold", "1.5"}, {"tolerance", "5"}, {"min-unit", "0.2"}, {"min-constituent", "0.01"}};
  return model;
}

}  // namespace graft::transfer

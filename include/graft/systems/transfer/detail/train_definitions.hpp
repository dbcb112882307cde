// Training, from the corpus to the model.
#pragma once

#include "graft/systems/transfer/train.hpp"

namespace graft::transfer {

GRAFT_DEFINITION Model train(const PackedCorpus<PhraseTree, PhraseTree>& corpus, const TrainOptions& options,
                             const TrainingJob& given_job) {
  const TrainingJob job = given_job.under(options.preset);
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
    tasks.add("training the context lexicon", lexicon,
              [&] { return train_context_lexicon(corpus.bitext(), corpus.links(), options.lexicon); });
    tasks.add("training the models of source context", context,
              [&] { return detail::train_context(corpus, rules, options); });
  }
  tasks.add("estimating the language models", model.language,
            [&] { return TargetLanguage(corpus.bitext(), job); });
  if (!options.uniform)
    tasks.add("learning the surface model", model.surface,
              [&] { return train_surface_model(corpus.bitext(), corpus.links(), job); });
  tasks.run(job.workers(), job.reporter);
  model.tables.context = std::move(context);
  model.tables.lexicon = std::move(lexicon);
  model.decoding = stored_decoding(options.preset);
  if (options.preset == Preset::graft && !options.uniform && mostly_keeps_order(corpus.links()))
    model.decoding = {
        {"threshold", "1.5"}, {"tolerance", "5"}, {"min-unit", "0.2"}, {"min-constituent", "0.01"}};
  return model;
}

}  // namespace graft::transfer

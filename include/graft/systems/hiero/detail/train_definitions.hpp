// Training, from the corpus to the model.
#pragma once

#include "graft/systems/hiero/detail/stored_search.hpp"
#include "graft/systems/hiero/train.hpp"

namespace graft::hiero {

GRAFT_DEFINITION Model train(const PackedCorpus<Tokens>& corpus, const TrainOptions& options,
                             const TrainingJob& job) {
  const Bitext& bitext = corpus.bitext();
  const Reporter reporter = job.workers().once(job.reporter);
  Model model{{},
              {},
              {{"lm", 0.25},
               {"classlm", 0.18},
               {"context", 0.12},
               {"words", 0.28},
               {"rules", -0.08},
               {"onegap", -0.08},
               {"twogaps", -0.12},
               {"swaps", -0.4}},
              to_settings(options)};
  for (const auto& [name, weight] : detail::columns) model.weights.emplace(name, weight);
  // Their number is fixed, so that sums are the same with any threads and ranks.
  std::vector<detail::Share> shares(32);
  {
    const HierarchicalExtractor extractor(bitext, corpus.links(), options.extraction);
    const LexicalTable forward = relative_frequencies(bitext, corpus.links(), Direction::source_to_target);
    const LexicalTable backward = relative_frequencies(bitext, corpus.links(), Direction::target_to_source);
    const WordScorer scorer(bitext, forward, backward, job.threads);
    Tasks tasks;
    tasks.add("estimating the language models", model.language, [&] { return TargetLanguage(bitext, job); });
    tasks.add("training the context lexicon", model.tables.context,
              [&] { return train_context_lexicon(bitext, corpus.links(), options.context); });
    tasks.add("training the span model", model.tables.spans, [&] {
      return train_span_model(bitext, corpus.links(), options.extraction.max_phrase, options.span_words);
    });
    tasks.add("learning the surface model", model.surface,
              [&] { return train_surface_model(bitext, corpus.links(), job); });
    for (WordId first = 0; first < shares.size(); ++first) {
      tasks.add("extracting rules", shares[first], [&, first] {
        detail::Share share;
        for (WordId word = first; word < bitext.source_words.size(); word += shares.size())
          extractor.extract(word, [&](const ExtractedSide& side) { share.add(side, scorer, options); });
        return share;
      });
    }
    tasks.run(job.workers(), reporter);
  }
  if (!job.workers().is_first()) return model;
  reporter.progress("building the rule table", 0, 1);
  detail::join_shares(shares, model.tables);
  model.tables.source_words = bitext.source_words;
  model.tables.max_span = static_cast<std::uint32_t>(options.extraction.max_phrase);
  model.tables.copy_scores = detail::indicator(detail::unknown);
  model.tables.next_piece_scores = detail::indicator(detail::pieces);
  model.decoding = detail::stored_search(bitext, corpus.links(), options.extraction.max_phrase);
  reporter.note(std::to_string(model.tables.rules.bundle_count()) + " source sides");
  return model;
}

}  // namespace graft::hiero

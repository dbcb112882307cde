// Training, from the corpus to the model.
#pragma once

#include "graft/systems/hiero/detail/rule_shares.hpp"
#include "graft/systems/hiero/train.hpp"

namespace graft::hiero {

namespace detail {

/// Returns the decoding options that suit the corpus. docs/search.md says what they gain.
inline Settings stored_search(const PackedCorpus<Tokens>& corpus, std::size_t max_phrase) {
  if (seldom_reorders(corpus.links())) {
    Settings narrow{{"beam", "7"}, {"threshold", "1.3"}, {"tolerance", "4"}, {"min-unit", "0.35"}};
    // A user who chose the length of phrases means them all to be used.
    if (max_phrase == TrainOptions().extraction.max_phrase) narrow["max-span"] = "7";
    return narrow;
  }
  if (!often_reorders(corpus.links())) return {};
  // Past the longest span, pieces are only joined in order, which such a pair of languages cannot afford.
  Settings wide{{"max-span", std::to_string(2 * max_phrase)}};
  if (reorders_long_sentences(corpus.bitext(), corpus.links())) {
    // Few spans of a long sentence end up in its translation. A low tolerance gives the others few pops, so
    // that the promising spans can have a wide beam.
    wide.insert({{"beam", "150"}, {"threshold", "3"}, {"tolerance", "3"}, {"min-unit", "0.12"}});
  } else {
    wide.emplace("beam", "40");
  }
  return wide;
}

}  // namespace detail

GRAFT_DEFINITION NamedWeights default_weights() {
  NamedWeights weights{{"lm", 0.25},     {"classlm", 0.19}, {"context", 0.14},  {"words", 0.35},
                       {"rules", -0.06}, {"onegap", -0.03}, {"twogaps", -0.06}, {"swaps", -0.1}};
  for (const auto& [name, weight] : detail::columns) weights.emplace(name, weight);
  return weights;
}

GRAFT_DEFINITION Model train(const PackedCorpus<Tokens>& corpus, const TrainOptions& options,
                             const TrainingJob& job) {
  const Bitext& bitext = corpus.bitext();
  const Reporter reporter = job.workers().once(job.reporter);
  Model model{{}, {}, default_weights(), to_settings(options)};
  // Their number is fixed, so that sums are the same with any threads and ranks.
  std::vector<detail::Share> shares(32);
  {
    const HierarchicalExtractor extractor(bitext, corpus.links(), options.extraction);
    const LexicalTable forward = relative_frequencies(bitext, corpus.links(), Direction::source_to_target);
    const LexicalTable backward = relative_frequencies(bitext, corpus.links(), Direction::target_to_source);
    const WordScorer scorer(bitext, forward, backward, job.threads);
    const std::size_t usual_targets = is_huge(bitext) ? 40 : 20;
    const detail::ShareOptions scoring{options.targets > 0 ? options.targets : usual_targets,
                                       options.discount,
                                       options.extraction.min_count == 0 && is_huge(bitext)};
    Tasks tasks;
    graft::detail::CommonParts common;
    common.add_to(tasks, corpus, job);
    add_learner(tasks, ContextLearner{options.context}, corpus, job, model.tables.context);
    tasks.add("training the reordering model", model.tables.reordering,
              [&] { return train_reordering_model(bitext, corpus.links(), {.words = options.span_words}); });
    for (WordId first = 0; first < shares.size(); ++first) {
      tasks.add("extracting rules", shares[first], [&, first] {
        detail::Share share;
        for (WordId word = first; word < bitext.source_words.size(); word += shares.size())
          extractor.extract(word, [&](const ExtractedSide& side) { share.add(side, scorer, scoring); });
        return share;
      });
    }
    tasks.run(job.workers(), reporter);
    common.move_into(model);
  }
  if (!job.workers().is_first()) return model;
  reporter.progress("building the rule table", 0, 1);
  const bool reorders = often_reorders(corpus.links());
  // Rules without words would be applied blindly if there were no reordering model to judge them.
  detail::join_shares(
      shares, reorders && options.extraction.max_gaps == 2 && !model.tables.reordering.empty(), model.tables);
  model.tables.source_words = bitext.source_words;
  model.tables.max_span = static_cast<std::uint32_t>(options.extraction.max_phrase);
  model.tables.copy_scores = detail::indicator(detail::unknown);
  model.tables.next_piece_scores = detail::indicator(detail::pieces);
  model.decoding = detail::stored_search(corpus, options.extraction.max_phrase);
  reporter.note(std::to_string(model.tables.rules.bundle_count()) + " source sides");
  return model;
}

}  // namespace graft::hiero

// What training any model needs, and the estimation of its TargetLanguage.
#pragma once

#include <optional>
#include <string>
#include <vector>
#include "graft/align/corpus_measures.hpp"
#include "graft/lm/kneser_ney.hpp"
#include "graft/lm/word_classes.hpp"
#include "graft/model/target_language.hpp"
#include "graft/model/training_job.hpp"
#include "graft/surface/guesser_trainer.hpp"
#include "graft/surface/mark_trainer.hpp"
#include "graft/surface/surface_model.hpp"
#include "graft/surface/transliterator_trainer.hpp"

namespace graft {

/// Returns the decoding options that a newly trained model of a preset stores. A paper's model gets the
/// published cube pruning. This is stored rather than part of the preset, so that older models keep the
/// search that their weights were tuned with.
[[nodiscard]] inline Settings stored_decoding(Preset preset) {
  return preset == Preset::paper ? Settings{{"pruning", "plain"}} : Settings{};
}

/// The most words in a source side that is kept though seen once: `given`, or for 0 what suits the corpus.
[[nodiscard]] inline std::size_t singleton_size_for(const Bitext& bitext, std::size_t given) {
  if (given > 0) return given;
  return is_large(bitext) ? 2 : SIZE_MAX;
}

/// Empty if the job wants none.
template <LinkRows Rows>
[[nodiscard]] SurfaceModel train_surface_model(const Bitext& bitext, const Rows& links,
                                               const TrainingJob& job = {}) {
  if (!job.surface) return {};
  return {CopyRates(bitext.source_words, bitext.source, bitext.target_words, bitext.target),
          train_word_guesser(bitext, links), train_paired_marks(bitext, links),
          train_transliterator(bitext, links)};
}

inline TargetLanguage TargetLanguage::without_classes(const Bitext& bitext, const TrainingJob& job) {
  if (job.language_model) return {bitext.target_words, *job.language_model};
  // For a corpus this small the fall-back discounts are expected, and nothing to act on.
  constexpr std::size_t least_pairs_to_warn = 1000;
  return {bitext.target_words, job.language.finished(estimate_kneser_ney(
                                   bitext.target_words, bitext.target, job.language.order,
                                   bitext.size() < least_pairs_to_warn ? Reporter{} : job.reporter,
                                   job.language.prune_from(bitext)))};
}

/// Empty if the options ask for no classes.
[[nodiscard]] inline WordClassModel train_word_class_model(const Bitext& bitext,
                                                           const TargetLanguageOptions& options) {
  if (options.classes == 0) return {};
  const auto classes = cluster_words(bitext.target, bitext.target_words.size(), options.classes);
  Vocabulary names;
  for (std::size_t id = 0; id < options.classes; ++id) names.add(std::to_string(id));
  RaggedArray<WordId> text;
  std::vector<WordId> sentence;
  for (std::size_t i = 0; i < bitext.size(); ++i) {
    sentence.clear();
    for (const WordId word : bitext.target[i]) sentence.push_back(classes[word]);
    text.push_back(sentence);
  }
  // No class is rare, so the fall-back discounts are expected and go unreported.
  WordClassModel made;
  made.model = options.finished(estimate_kneser_ney(names, text, options.order, {},
                                                    options.prune_from(bitext), is_huge(bitext) ? 3 : 2));
  for (const std::uint32_t id : classes) made.classes.push_back(made.model.index(names.spell(id)));
  return made;
}

inline TargetLanguage::TargetLanguage(const Bitext& bitext, const TrainingJob& job)
    : TargetLanguage(without_classes(bitext, job)) {
  set_classes(train_word_class_model(bitext, job.language));
}

}  // namespace graft

// graft's own learners; see model/feature_learner.hpp. The shipped systems train them. Any other system gains
// one of them as it would a user's: `adapt_system<MyParts>(ContextLearner{}, WordClassLearner{})`.
#pragma once

#include <cstddef>
#include <tuple>
#include <utility>
#include <variant>

#include "graft/extract/reordering_trainer.hpp"
#include "graft/features/context.hpp"
#include "graft/features/surface_features.hpp"
#include "graft/features/swaps.hpp"
#include "graft/learn/context_lexicon_trainer.hpp"
#include "graft/model/feature_learner.hpp"
#include "graft/model/model.hpp"
#include "graft/model/training.hpp"

namespace graft {

/// The context lexicon. The decoder's sentences must be of the kind that the corpus has: tokens, dependency
/// trees or phrase trees. A pair whose tree is empty is passed over.
struct ContextLearner {
  using Data = ContextLexicon;

  ContextLexiconOptions options{};

  void describe(SettingList& list) { options.describe(list); }
  [[nodiscard]] static NamedWeights default_weights() { return {{"context", 0.2}}; }

  [[nodiscard]] Data train(const TrainingCorpus& corpus, const TrainingJob& /*job*/) const {
    ContextLexiconTrainer trainer(corpus.bitext().source.item_count());
    for (std::size_t pair = 0; pair < corpus.size() && options.passes > 0; ++pair) {
      const WordContexts contexts = std::visit(
          [](const auto& source) { return source.empty() ? WordContexts() : word_contexts(source); },
          corpus.source(pair));
      if (!contexts.empty()) trainer.add(contexts, corpus.bitext().target[pair], corpus.links()[pair]);
    }
    return trainer.train(options);
  }

  [[nodiscard]] static ContextFeature feature(const Data& lexicon, const Vocabulary& /*target_words*/) {
    return ContextFeature(lexicon);
  }
};

/// The language model over classes of words. Its options are the job's.
struct WordClassLearner {
  using Data = WordClassModel;

  [[nodiscard]] static NamedWeights default_weights() { return {{"classlm", 0.2}}; }

  [[nodiscard]] static Data train(const TrainingCorpus& corpus, const TrainingJob& job) {
    return train_word_class_model(corpus.bitext(), job.language);
  }

  [[nodiscard]] static LanguageModel feature(const Data& model, const Vocabulary& /*target_words*/) {
    return model.feature();
  }
};

/// The surface model, and its three features.
struct SurfaceLearner {
  using Data = SurfaceModel;

  [[nodiscard]] static Data train(const TrainingCorpus& corpus, const TrainingJob& job) {
    return train_surface_model(corpus.bitext(), corpus.links(), job);
  }

  [[nodiscard]] static auto feature(const Data& model, const Vocabulary& target_words) {
    return std::tuple(SurfaceFeature::of(model, target_words), MarkFeature::of(model, target_words),
                      ScriptFeature::of(model, target_words));
  }
};

/// The ReorderingModel of a system that translates trees. The network reads only the words, so its opinion of
/// their order does not depend on the parse. It learns nothing unless the corpus often_reorders().
struct ReorderingLearner {
  using Data = ReorderingModel;

  std::size_t words = ReorderingOptions{}.words;

  void describe(SettingList& list) {
    list.number("reordering-words", words, 0, 1'000'000'000,
                "most words that the reordering model learns from; 0 leaves it out");
  }

  [[nodiscard]] Data train(const TrainingCorpus& corpus, const TrainingJob& /*job*/) const {
    if (!often_reorders(corpus.links())) return {};
    return train_reordering_model(corpus.bitext(), corpus.links(), {.words = words});
  }

  [[nodiscard]] static std::optional<SwapFeature> feature(const Data& model,
                                                          const Vocabulary& /*target_words*/) {
    return SwapFeature::of(model, SwapFeature::tree_reach);
  }
};

namespace detail {

/// The parts that the shipped models share. It must stay in place while its tasks run.
class CommonParts {
 public:
  /// The corpus and the job must outlive the tasks.
  void add_to(Tasks& tasks, const TrainingCorpus& corpus, const TrainingJob& job) {
    tasks.add("estimating the language model", language_,
              [corpus, &job] { return TargetLanguage::without_classes(corpus.bitext(), job); });
    if (job.language.classes > 0) add_learner(tasks, WordClassLearner{}, corpus, job, classes_);
    if (job.surface) add_learner(tasks, SurfaceLearner{}, corpus, job, surface_);
  }
  void add_reordering_to(Tasks& tasks, const ReorderingLearner& learner, const TrainingCorpus& corpus,
                         const TrainingJob& job) {
    add_learner(tasks, learner, corpus, job, reordering_);
  }

  template <Storable Tables>
  void move_into(Model<Tables>& model) {
    model.language = std::move(language_);
    model.language.set_classes(std::move(classes_));
    model.surface = std::move(surface_);
    if (!reordering_.empty()) model.learned.set(std::move(reordering_));
  }

 private:
  TargetLanguage language_;
  WordClassModel classes_;
  SurfaceModel surface_;
  ReorderingModel reordering_;
};

}  // namespace detail

}  // namespace graft

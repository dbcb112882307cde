// All that a system knows of the target language alone: its words, a language model over them, and another
// over their classes, which knows what kind of word follows where the words themselves were never seen
// together.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "graft/align/bitext.hpp"
#include "graft/cluster/cluster.hpp"
#include "graft/core/reporter.hpp"
#include "graft/core/settings.hpp"
#include "graft/features/language_model.hpp"
#include "graft/lm/kneser_ney.hpp"
#include "graft/lm/word_classes.hpp"

namespace graft {

struct TargetLanguageOptions {
  std::size_t order = 5;
  std::size_t classes = 200;

  void describe(SettingList& list) {
    list.number("lm-order", order, 1, 32, "order of the language models that are estimated");
    list.number("word-classes", classes, 0, 4096,
                "classes in the word-class language model; 0 leaves it out");
  }
};

/// What training needs besides a corpus and a system's own options.
struct TrainingJob {
  /// Without one, a model is estimated from the target side.
  std::optional<NgramModel> language_model{};
  TargetLanguageOptions language{};
  std::size_t threads = 0;
  Reporter reporter{};
  /// With one, every rank trains on the same corpus, and the first gets the model. See cluster/cluster.hpp.
  Cluster* cluster = nullptr;

  Workers workers() const { return {threads, cluster}; }
};

class TargetLanguage {
 public:
  static constexpr std::string_view file_kind = "target language";
  static constexpr std::uint32_t file_version = 1;

  TargetLanguage() = default;
  /// The rules' words keep their ids. The model's other words follow, so that it can score a copied word.
  TargetLanguage(Vocabulary rule_words, NgramModel model)
      : words_(std::move(rule_words)), model_(std::move(model)) {
    for (WordId id = 0; id < model_.vocabulary().size(); ++id) words_.add(model_.vocabulary().spell(id));
  }
  TargetLanguage(const Bitext& bitext, const TrainingJob& job)
      : TargetLanguage(without_classes(bitext, job)) {
    if (job.language.classes > 0) estimate_classes(bitext, job.language);
  }

  /// For a decoder that does not list class_feature().
  static TargetLanguage without_classes(const Bitext& bitext, const TrainingJob& job) {
    return {bitext.target_words, job.language_model ? *job.language_model
                                                    : estimate_kneser_ney(bitext.target_words, bitext.target,
                                                                          job.language.order, job.reporter)};
  }

  const Vocabulary& words() const { return words_; }
  const NgramModel& model() const { return model_; }

  /// It has the values "lm" and "lmunk", and must not outlive this object.
  [[nodiscard]] LanguageModel feature() const& { return {model_, words_}; }
  LanguageModel feature() const&& = delete;
  /// Likewise "classlm" and "classlmunk". Without classes, "classlm" is 0 and every word is unknown.
  [[nodiscard]] LanguageModel class_feature() const& {
    return {class_model_, {class_ids_.begin(), class_ids_.end()}, "classlm"};
  }
  LanguageModel class_feature() const&& = delete;
  [[nodiscard]] bool has_classes() const { return !class_ids_.empty(); }

  template <Archive A>
  void serialize(A& archive) {
    archive(words_, model_, class_ids_, class_model_);
  }

 private:
  void estimate_classes(const Bitext& bitext, const TargetLanguageOptions& options) {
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
    class_model_ = estimate_kneser_ney(names, text, options.order);
    for (const std::uint32_t id : classes) class_ids_.push_back(class_model_.index(names.spell(id)));
  }

  Vocabulary words_;
  NgramModel model_;
  FlatArray<WordId> class_ids_;
  NgramModel class_model_;
};

}  // namespace graft

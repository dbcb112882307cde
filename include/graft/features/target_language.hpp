// All that a system knows of the target language alone: its words, and the language model over them.
#pragma once

#include <optional>
#include <string_view>

#include "graft/align/bitext.hpp"
#include "graft/core/reporter.hpp"
#include "graft/core/settings.hpp"
#include "graft/features/language_model.hpp"
#include "graft/lm/kneser_ney.hpp"

namespace graft {

struct TargetLanguageOptions {
  std::size_t order = 5;

  void describe(SettingList& list) { list.number("lm-order", order, 1, 32, "order of the language model"); }
};

/// What training needs besides a corpus and a system's own options.
struct TrainingJob {
  /// Without one, a model is estimated from the target side.
  std::optional<NgramModel> language_model{};
  TargetLanguageOptions language{};
  std::size_t threads = 0;
  Reporter reporter{};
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
      : TargetLanguage(bitext.target_words, job.language_model
                                                ? *job.language_model
                                                : estimate_kneser_ney(bitext.target_words, bitext.target,
                                                                      job.language.order, job.reporter)) {}

  const Vocabulary& words() const { return words_; }
  const NgramModel& model() const { return model_; }
  /// It has the values "lm" and "lmunk", and must not outlive this object.
  LanguageModel feature() const { return {model_, words_}; }

  template <Archive A>
  void serialize(A& archive) {
    archive(words_, model_);
  }

 private:
  Vocabulary words_;
  NgramModel model_;
};

}  // namespace graft

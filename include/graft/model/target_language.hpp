// All that a system knows of the target language alone: its words, a language model over them, and another
// over their classes, which knows what kind of word follows where the words themselves were never seen
// together.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "graft/features/language_model.hpp"

namespace graft {

struct Bitext;
struct TargetLanguageOptions;
struct TrainingJob;

/// A language model over classes of words, and each word's class.
struct WordClassModel {
  static constexpr std::string_view file_kind = "word-class model";
  /// It starts at 2 because the NgramModel within reads this number too.
  static constexpr std::uint32_t file_version = 2;

  FlatArray<WordId> classes;
  NgramModel model;

  [[nodiscard]] bool empty() const { return classes.empty(); }

  /// It has the values "classlm" and "classlmunk", and must not outlive this object.
  [[nodiscard]] LanguageModel feature() const& {
    return {model, {classes.begin(), classes.end()}, "classlm"};
  }
  LanguageModel feature() const&& = delete;

  template <Archive A>
  void serialize(A& archive) {
    archive(classes, model);
  }
};

class TargetLanguage {
 public:
  static constexpr std::string_view file_kind = "target language";
  static constexpr std::uint32_t file_version = 2;

  TargetLanguage() = default;
  /// The rules' words keep their ids. The model's other words follow, so that it can score a copied word.
  TargetLanguage(Vocabulary rule_words, NgramModel model)
      : words_(std::move(rule_words)), model_(std::move(model)) {
    for (WordId id = 0; id < model_.vocabulary().size(); ++id) words_.add(model_.vocabulary().spell(id));
  }
  /// Estimates both models. This and without_classes() are defined in model/training.hpp.
  TargetLanguage(const Bitext& bitext, const TrainingJob& job);
  /// For a decoder that does not list class_feature().
  static TargetLanguage without_classes(const Bitext& bitext, const TrainingJob& job);

  const Vocabulary& words() const { return words_; }
  const NgramModel& model() const { return model_; }

  /// It has the values "lm" and "lmunk", and must not outlive this object.
  [[nodiscard]] LanguageModel feature() const& {
    LanguageModel made(model_, words_);
    made.set_raw_text(is_of_raw_text_);
    return made;
  }
  LanguageModel feature() const&& = delete;
  /// Likewise "classlm" and "classlmunk". Without classes, "classlm" is 0 and every word is unknown.
  [[nodiscard]] LanguageModel class_feature() const& { return classes_.feature(); }
  LanguageModel class_feature() const&& = delete;
  [[nodiscard]] bool has_classes() const { return !classes_.empty(); }
  void set_classes(WordClassModel classes) { classes_ = std::move(classes); }

  /// Says whether the words are the lower-case tokens of a model of raw text, which feature() passes on to
  /// tuning. It is not stored in the file: Model::open() sets it from the record of training.
  void set_raw_text(bool is_of_raw_text) { is_of_raw_text_ = is_of_raw_text; }

  template <Archive A>
  void serialize(A& archive) {
    archive(words_, model_, classes_);
  }

 private:
  Vocabulary words_;
  NgramModel model_;
  WordClassModel classes_;
  bool is_of_raw_text_ = false;
};

}  // namespace graft

// Notices input that is not what a model was trained on: another case, language or tag set. It would
// translate without an error, and badly.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "system.hpp"

namespace graft::program {

/// For a model's record of training, as "labels".
std::string label_record(const Packed<Sentence>& sentences);
std::string label_record(const Vocabulary& labels);

/// Warns of each kind of mismatch once, as soon as it has seen enough.
class Familiarity {
 public:
  /// Refers to the model and the reporter.
  Familiarity(const OpenModel& model, std::string input_name, const Reporter& reporter);

  void observe(const Sentence& sentence);
  /// It also warns once of values on a lattice's arcs that have no weight.
  void observe(const Input& input);
  /// Judges an input that was too short to judge on the way.
  void finish();

 private:
  struct Symptom {
    std::size_t count = 0;
    std::string example;
    bool reported = false;
    void note(std::string_view text) {
      if (count++ == 0) example = text;
    }
  };

  void observe_label(std::string_view label, bool is_tag);
  void judge();
  void report(Symptom& symptom, const std::string& finding, const std::string& cure);

  const Translator& translator_;
  const Vocabulary& known_words_;
  std::set<std::string, std::less<>> known_labels_;
  std::string input_name_;
  const Reporter& reporter_;
  std::size_t words_ = 0;
  bool has_met_arc_values_ = false;
  bool takes_raw_text_;
  bool parses_text_;
  std::size_t sentences_ = 0;
  Symptom untokenised_;
  Symptom unknown_words_;
  Symptom cased_words_;
  Symptom unknown_tags_;
  Symptom function_tags_;
};

/// Warns if a given language model lacks most of the words that it is to score.
void check_language_model(const NgramModel& model, const std::string& name, const Packed<Sentence>& target,
                          const Reporter& reporter);

}  // namespace graft::program

#include "familiarity.hpp"

#include <functional>

#include "graft/core/letter_case.hpp"
#include "graft/text/detail/copy_habits.hpp"

namespace graft::program {
namespace {

/// More are no tag set, and would bloat the manifest.
constexpr std::size_t most_labels = 5000;
constexpr std::size_t enough_words = 200;
constexpr std::size_t least_count = 3;

void for_each_label(const Sentence& sentence,
                    const std::function<void(std::string_view, bool is_tag)>& visit) {
  if (const auto* tree = std::get_if<DependencyTree>(&sentence)) {
    for (std::uint32_t node = 0; node < tree->size(); ++node) visit(tree->label(node), true);
  } else if (const auto* phrases = std::get_if<PhraseTree>(&sentence)) {
    for (std::uint32_t node = 0; node < phrases->size(); ++node)
      visit(phrases->label(node), phrases->is_leaf(node));
  }
}

}  // namespace

std::string label_record(const Vocabulary& labels) {
  if (labels.size() > most_labels) return "";
  std::set<std::string_view> sorted;
  for (WordId id = 0; id < labels.size(); ++id) sorted.insert(labels.spell(id));
  return join_tokens(sorted);
}

std::string label_record(const Packed<Sentence>& sentences) {
  Vocabulary labels;
  for (std::size_t i = 0; i < sentences.size(); ++i) {
    for_each_label(sentences[i], [&](std::string_view label, bool /*is_tag*/) { labels.add(label); });
  }
  return label_record(labels);
}

Familiarity::Familiarity(const OpenModel& model, std::string input_name, const Reporter& reporter)
    : translator_(*model.translator),
      known_words_(model.translator->source_words()),
      input_name_(std::move(input_name)),
      reporter_(reporter),
      takes_raw_text_(model.raw != nullptr),
      parses_text_(!model.parser.empty()) {
  const auto record = model.training.find("labels");
  if (record == model.training.end() || model.system->input == Needs::tokens) return;
  for (const std::string_view label : split_tokens(record->second)) known_labels_.emplace(label);
}

void Familiarity::observe(const Sentence& sentence) {
  for (const std::string_view word : tokens(sentence)) {
    // A protected thing says nothing about the language of its sentence.
    if (takes_raw_text_ && (graft::detail::undisguised(word) != word ||
                            graft::detail::builtin_kind(word) != graft::detail::ThingKind::ordinary))
      continue;
    ++words_;
    if (known_words_.find(word) != no_id) continue;
    (known_words_.find(lowercase(word)) != no_id ? cased_words_ : unknown_words_).note(word);
  }
  if ((parses_text_ || std::holds_alternative<Tokens>(sentence)) && !takes_raw_text_) {
    const std::string word = untokenised_word(tokens(sentence));
    if (!word.empty() && known_words_.find(word) == no_id) untokenised_.note(word);
    if (untokenised_.count * 3 > ++sentences_ && !std::exchange(untokenised_.reported, true)) {
      reporter_.warn(input_name_ + ": it looks untokenised, as in '" + untokenised_.example +
                     "'; tokenise it as the training text was, or train a model with --raw");
    }
  }
  if (!known_labels_.empty()) {
    for_each_label(sentence, [&](std::string_view label, bool is_tag) { observe_label(label, is_tag); });
  }
  if (words_ >= enough_words) judge();
}

void Familiarity::observe(const Input& input) {
  observe(input.sentence);
  for (const LatticeArc& arc : input.lattice.arcs()) {
    if (arc.values.empty() || std::exchange(has_met_arc_values_, true)) continue;
    const std::string name = "LatticeCost_" + arc.values.front().name;
    if (translator_.weights().contains(name)) return;
    reporter_.warn(input_name_ + ": the values on its arcs count for nothing; tune on lattices, or give " +
                   name + " a weight in weights.json");
  }
}

void Familiarity::finish() { judge(); }

void Familiarity::observe_label(std::string_view label, bool is_tag) {
  if (known_labels_.contains(label) || known_labels_.contains(lowercase(label))) return;
  if (is_tag) {
    unknown_tags_.note(label.empty() ? "_" : label);
  } else if (label.find_first_of("-=", 1) != std::string_view::npos) {
    function_tags_.note(label);
  }
}

// Cased text has a capital in about one word of ten. A model that knows both cases meets far fewer new ones.
void Familiarity::judge() {
  const std::string of_words = " of the first " + std::to_string(words_) + " words ";
  if (cased_words_.count * 25 > words_) {
    report(cased_words_, of_words + "are known to the model only in lower case", "give --lowercase");
  }
  if (unknown_words_.count * 2 > words_) {
    report(unknown_words_, of_words + "are unknown to the model",
           "is this its source language, tokenised and cased as in training?");
  }
  if (unknown_tags_.count * 2 > words_) {
    report(unknown_tags_, of_words + "have a tag that the model was not trained on",
           "parse with the tag set of training, which model.json lists; graft reads XPOS, or UPOS where that "
           "is _");
  }
  if (function_tags_.count * 25 > words_) {
    report(function_tags_, " phrases have a function tag that the model was not trained on",
           "give --strip-function-tags on");
  }
}

void Familiarity::report(Symptom& symptom, const std::string& finding, const std::string& cure) {
  if (symptom.count < least_count || std::exchange(symptom.reported, true)) return;
  reporter_.warn(input_name_ + ": " + std::to_string(symptom.count) + finding + ", such as '" +
                 symptom.example + "'; " + cure);
}

void check_language_model(const NgramModel& model, const std::string& name, const Packed<Sentence>& target,
                          const Reporter& reporter) {
  std::size_t words = 0;
  std::size_t unknown = 0;
  for (std::size_t i = 0; i < target.size(); ++i) {
    const Sentence sentence = target[i];
    for (const std::string_view word : tokens(sentence)) {
      ++words;
      if (model.index(word) == NgramModel::unknown_word()) ++unknown;
    }
  }
  if (unknown * 2 <= words) return;
  reporter.warn(name + ": it lacks " + std::to_string(unknown) + " of the target side's " +
                std::to_string(words) + " words; is it of that language, tokenised and cased alike?");
}

}  // namespace graft::program

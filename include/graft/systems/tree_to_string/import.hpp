// Makes a model of a Travatar rule table, in any order, with a language model and weights. It gives every
// derivation the score that Travatar does.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "graft/core/reporter.hpp"
#include "graft/core/settings.hpp"
#include "graft/io/bracket_syntax.hpp"
#include "graft/io/travatar.hpp"
#include "graft/systems/tree_to_string/tables.hpp"

namespace graft::tree_to_string {

/// What the imported rules expect of a tree.
struct ImportOptions {
  Binarisation binarisation = Binarisation::right;

  void describe(SettingList& list) {
    list.choice("binarise", binarisation, {"none", "left", "right"}, "how the table's trees were binarised");
  }
};

/// Every rule stores a value for each name up to the last that it uses.
inline constexpr std::size_t max_imported_features = 1000;

namespace detail {

class Importer {
 public:
  /// Throws UsageError for a rule that is well formed but cannot be one.
  void add(const TravatarRule& rule) {
    convert_source(rule);
    convert_target(rule);
    scores_.clear();
    for (const auto& [name, value] : rule.features) {
      const std::uint32_t column = columns_.add(name);
      if (column >= max_imported_features) {
        throw UsageError("the table has more than " + std::to_string(max_imported_features) +
                         " feature names");
      }
      if (column >= scores_.size()) scores_.resize(column + 1);
      scores_[column] += static_cast<float>(value);
    }
    builder_.add(fragment_, {target_, scores_, links_});
  }

  Model finish(NgramModel language_model, NamedWeights weights, const ImportOptions& options,
               const Reporter& reporter) && {
    std::vector<std::string> columns = name_columns(weights);
    Model model{builder_.build(std::move(columns), std::move(labels_), std::move(source_words_),
                               options.binarisation),
                TargetLanguage(std::move(target_words_), std::move(language_model)),
                {},
                to_settings(options)};
    std::vector<std::string> names = model.tables.rules.columns();
    names.insert(names.end(), {"lm", "lmunk"});
    for (const std::string& name : names) {
      const auto given = weights.extract(name);
      model.weights[name] = given ? given.mapped() : 0;
      if (!given && name != "lmunk")
        reporter.warn("the feature '" + name + "' has no weight, so it counts for nothing");
    }
    for (const auto& [name, weight] : weights)
      reporter.warn("no rule has the feature '" + name + "'; its weight is dropped");
    return model;
  }

 private:
  using Kind = TravatarRule::Kind;

  /// Travatar adds a column called "lm" to the language model's value. Here it stands beside it, at its
  /// weight.
  std::vector<std::string> name_columns(NamedWeights& weights) const {
    std::vector<std::string> names;
    for (std::uint32_t column = 0; column < columns_.size(); ++column) {
      std::string& name = names.emplace_back(columns_.spell(column));
      if (name != "lm" && name != "lmunk") continue;
      const auto given = weights.find(name);
      while (columns_.find(name) != no_id) name.insert(0, "table-");
      if (given != weights.end()) weights[name] = given->second;
    }
    return names;
  }

  // Labels and words are spelled as the bracket reader leaves them.
  WordId label_id(std::string_view label) {
    if (label == "TOP" || label == "S1") return labels_.add(root_label);
    if (label == "TOP'" || label == "S1'") return labels_.add(std::string(root_label) + '\'');
    if (label == "top" || label == "s1") return labels_.add("root");
    if (label == "top'" || label == "s1'") return labels_.add("root'");
    return labels_.add(label);
  }

  void convert_source(const TravatarRule& rule) {
    fragment_.clear();
    parents_.clear();
    for (std::size_t i = 0; i < rule.source.size(); ++i) {
      const auto& item = rule.source[i];
      const WordId label = item.kind == Kind::word ? parents_.back() : label_id(item.text);
      if (i > 0) parents_.pop_back();
      if (item.kind == Kind::word) {
        fragment_.leaf(label, source_words_.add(unescape_brackets(item.text)));
      } else if (item.kind == Kind::variable) {
        fragment_.variable(label);
      } else {
        if (item.number > 1 || rule.source[i + 1].kind != Kind::word) fragment_.phrase(label, item.number);
        parents_.insert(parents_.end(), item.number, label);
      }
    }
  }

  void convert_target(const TravatarRule& rule) {
    target_.clear();
    word_places_.clear();
    for (const auto& item : rule.target) {
      if (item.kind == Kind::word) word_places_.push_back(static_cast<std::uint16_t>(target_.size()));
      target_.push_back(item.kind == Kind::word ? Symbol::word(target_words_.add(item.text))
                                                : Symbol::variable(item.number));
    }
    links_ = rule.links;
    for (Link& link : links_)
      link.target = link.target < word_places_.size() ? word_places_[link.target] : UINT16_MAX;
    std::ranges::sort(links_);
    links_.erase(std::unique(links_.begin(), links_.end()), links_.end());
  }

  TablesBuilder builder_;
  Vocabulary labels_;
  Vocabulary source_words_;
  Vocabulary target_words_;
  Vocabulary columns_;
  // The rule in hand:
  Fragment fragment_;
  std::vector<WordId> parents_;  // For each child still to come, its parent's label.
  std::vector<Symbol> target_;
  std::vector<std::uint16_t> word_places_;
  std::vector<float> scores_;
  Links links_;
};

}  // namespace detail

/// A feature without a weight gets 0, and a weight without a feature is dropped; both are reported. Throws
/// DataError at the first bad line.
inline Model import_travatar(LineReader& rules, NgramModel language_model, NamedWeights weights,
                             const ImportOptions& options = {}, const Reporter& reporter = {}) {
  detail::Importer importer;
  TravatarRuleReader reader(rules);
  std::size_t count = 0;
  while (const TravatarRule* rule = reader.next()) {
    try {
      importer.add(*rule);
    } catch (const Error& error) {
      throw rules.error(error.what());
    }
    if (++count % 10'000 == 0) reporter.progress("rules", count, 0);
  }
  if (count == 0) throw DataError(rules.name(), 0, "it holds no rules");
  return std::move(importer).finish(std::move(language_model), std::move(weights), options, reporter);
}

}  // namespace graft::tree_to_string

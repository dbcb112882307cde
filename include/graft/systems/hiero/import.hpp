// Makes a Hiero model of grammars in the text form of cdec, Joshua or Moses, with a language model and that
// tool's weights. Its built-in features become columns of the table. docs/importing.md gives the scoring.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "graft/core/reporter.hpp"
#include "graft/io/grammar_dialects.hpp"
#include "graft/systems/hiero/tables.hpp"

namespace graft::hiero {

/// What the grammar's own decoder was set to do.
struct ImportOptions {
  GrammarDialect dialect = GrammarDialect::automatic;
  /// Automatic is what that tool does by default; cdec is taken to copy if PassThrough has a weight.
  enum class Copy { unknown, all, none, automatic } copy = Copy::automatic;
  std::string goal = "S";
  std::string phrase = "X";

  void describe(SettingList& list) {
    list.choice("dialect", dialect, {"auto", "cdec", "joshua", "moses"},
                "whose grammar and weights these are");
    list.choice("copy", copy, {"unknown", "all", "none", "auto"}, "which input words may be copied");
    list.text("goal", goal, "cdec's category of a whole sentence");
    list.text("default-category", phrase, "the category of a copied word, and of cdec's glued pieces");
  }
};

/// Every rule stores a value for each name up to the last that it uses.
inline constexpr std::size_t max_imported_features = 1000;

namespace detail {

class Importer {
 public:
  Importer(GrammarScoring scoring, const ImportOptions& options)
      : scoring_(std::move(scoring)), options_(options) {
    categories_.add(options.phrase);
  }

  void add(const SynchronousRule& rule) {
    source_.clear();
    target_.clear();
    for (const auto& [text, variable] : rule.source)
      source_.push_back(variable == no_id ? Symbol::word(tables_.source_words.add(text))
                                          : Symbol::variable(categories_.add(text)));
    for (const auto& [text, variable] : rule.target)
      target_.push_back(variable == no_id ? Symbol::word(target_words_.add(text))
                                          : Symbol::variable(variable));
    const std::uint32_t side = grammar_.add(categories_.add(rule.head), source_);
    order_.push_back(pack_pair(side, as_read_.bundle_count()));
    as_read_.add_rule({target_, row(scoring_.of(rule)), rule.links});
    as_read_.close_bundle();
  }

  GrammarScoring& scoring() { return scoring_; }
  bool empty() const { return order_.empty(); }

  Model finish(NgramModel language_model, const Reporter& reporter) && {
    tables_.origin = Tables::imported;
    tables_.copy_scores = row(scoring_.of_copy());
    tables_.first_piece_scores = row(scoring_.of_piece(true));
    tables_.next_piece_scores = row(scoring_.of_piece(false));
    const bool is_cdec = scoring_.dialect() == GrammarDialect::cdec;
    tables_.style = {is_cdec ? categories_.add(options_.goal) : no_id,
                     options_.copy == ImportOptions::Copy::automatic ? scoring_.copies()
                                                                     : static_cast<Copies>(options_.copy),
                     8};
    std::vector<std::string> names(columns_.size());
    for (std::uint32_t column = 0; column < names.size(); ++column) names[column] = columns_.spell(column);
    NamedWeights weights = scoring_.weights_for(names, reporter);
    tables_.rules = PackedRules(std::move(names));
    std::ranges::sort(order_);
    Arena arena;
    for (std::size_t i = 0; i < order_.size(); ++i, arena.clear()) {
      const TableRule rule = as_read_.bundle(static_cast<std::uint32_t>(order_[i]), arena).front();
      tables_.rules.add_rule({rule.target(), rule.scores(), rule.links()});
      if (i + 1 == order_.size() || order_[i + 1] >> 32U != order_[i] >> 32U) tables_.rules.close_bundle();
    }
    tables_.grammar = std::move(grammar_).build();
    options_.dialect = scoring_.dialect();
    return {std::move(tables_), TargetLanguage(std::move(target_words_), std::move(language_model)),
            std::move(weights), to_settings(options_)};
  }

 private:
  std::vector<float> row(const GrammarScoring::Values& values) {
    std::vector<float> scores;
    for (const auto& [name, value] : values) {
      const std::uint32_t column = columns_.add(name);
      if (column >= max_imported_features)
        throw LimitError("the grammar has more than " + std::to_string(max_imported_features) +
                         " feature names");
      if (column >= scores.size()) scores.resize(column + 1);
      scores[column] += static_cast<float>(value);
    }
    return scores;
  }

  GrammarScoring scoring_;
  ImportOptions options_;
  Tables tables_;
  Vocabulary categories_;
  Vocabulary target_words_;
  Vocabulary columns_;
  PackedGrammar::Builder grammar_;
  /// A bundle for each rule, and each rule's side beside its number there.
  PackedRules as_read_{std::vector<std::string>(max_imported_features)};
  PagedVector<std::uint64_t> order_;
  std::vector<Symbol> source_;
  std::vector<Symbol> target_;
};

}  // namespace detail

/// The rules may come in any order. A file of glue rules is skipped, since the parser has its own. Weights
/// that are missing or left over are reported. Throws DataError at the first bad line.
inline Model import_grammar(std::span<LineReader> grammars, NgramModel language_model, NamedWeights weights,
                            const ImportOptions& options = {}, const Reporter& reporter = {}) {
  if (grammars.empty()) throw UsageError("there is no grammar to import");
  detail::Importer importer({options.dialect, std::move(weights)}, options);
  for (LineReader& lines : grammars) {
    SynchronousRuleReader reader(lines);
    const SynchronousRule* rule = reader.next();
    if (rule == nullptr) throw DataError(lines.name(), 0, "it holds no rules");
    if (!importer.scoring().begin_file(*rule)) {
      reporter.note(lines.name() + " holds glue rules, which graft makes itself");
      continue;
    }
    for (; rule != nullptr; rule = reader.next()) {
      try {
        importer.add(*rule);
      } catch (const Error& error) {
        throw lines.error(error.what());
      }
      if (lines.line_number() % 10'000 == 0) reporter.progress("rules", lines.line_number(), 0);
    }
  }
  if (importer.empty()) throw DataError(grammars.front().name(), 0, "it holds only glue rules");
  return std::move(importer).finish(std::move(language_model), reporter);
}

}  // namespace graft::hiero

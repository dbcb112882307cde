// The hierarchical phrase-based decoder (Chiang 2007). The input is any TokenRange or Lattice.
//
//   const auto model = hiero::Model::open(folder);
//   const auto translations = hiero::make_decoder(model).translate(tokens);
#pragma once

#include <cmath>
#include <optional>

#include "graft/features/context.hpp"
#include "graft/features/counts.hpp"
#include "graft/features/lattice_costs.hpp"
#include "graft/features/rule_scores.hpp"
#include "graft/model/detail/make_decoder.hpp"
#include "graft/model/detail/shared_features.hpp"
#include "graft/parse/chart_parser.hpp"
#include "graft/search/decoder.hpp"
#include "graft/systems/hiero/tables.hpp"

namespace graft::hiero {

/// A model as the chart parser reads it. The model must outlive it.
class Grammar {
 public:
  using Rule = TableRule;
  static constexpr std::size_t default_reach = ChartOptions{}.max_span;

  /// Makes the rules that are in no table.
  class Sentence {
   public:
    Sentence(const Tables& tables, std::span<const std::string_view> words, double min_unit, Arena& arena,
             std::size_t max_span = default_reach)
        : tables_(tables), arena_(arena), floor_(std::log(min_unit)) {
      if (tables.spans.empty()) {
        if (!tables.reordering.empty()) reordering_ = tables.reordering.read(words, max_span);
        return;
      }
      std::vector<WordId> ids;
      for (const std::string_view word : words) ids.push_back(tables.source_words.find(word));
      tagged_ = tables.spans.read(ids);
    }

    bool scores_cells() const { return reordering_ || tagged_; }
    bool admits(std::uint32_t begin, std::uint32_t end) const {
      return !scores_cells() || unit_log_probability(begin, end) >= floor_;
    }

    Rule rule(const ChartStep& step) const {
      if (step.kind == ChartStep::copy)
        return {arena_, {step.target, tables_.copy_scores, links_from_one(step.target.size())}};
      if (step.kind == ChartStep::first_piece) return {arena_, {step.target, tables_.first_piece_scores}};
      if (step.kind == ChartStep::next_piece) return {arena_, {step.target, tables_.next_piece_scores}};
      std::array<float, Tables::trained_columns> scores{};
      scores.end()[-2] = unit_log_probability(step.begin, step.end);
      scores.back() = static_cast<float>(step.end - step.begin) / 10;
      return {arena_, {step.target, scores}};
    }

   private:
    float unit_log_probability(std::uint32_t begin, std::uint32_t end) const {
      if (!reordering_) return tables_.spans.log_probability(*tagged_, begin, end);
      // A span of a lattice can be longer on the longest path than the chart's limit.
      return reordering_->unit_log_probability(begin, std::min(end, begin + reordering_->reach()));
    }

    const Tables& tables_;
    Arena& arena_;
    double floor_;
    std::optional<SentenceReordering> reordering_;
    std::optional<TaggedWords> tagged_;
  };

  /// A span of several words gets no cell if its probability of translating as a unit is under `min_unit`.
  /// `max_span` should be the parser's, since a longer span is judged by that many of its first words.
  explicit Grammar(const Model& model, double min_unit = 0, std::size_t max_span = default_reach)
      : model_(&model), min_unit_(min_unit), max_span_(max_span) {}
  explicit Grammar(const Model&&, double = 0, std::size_t = 0) = delete;

  bool lowercases() const { return model_->lowercases(); }
  ChartStyle style() const { return model_->tables.style; }
  const SurfaceModel& surface() const { return model_->surface; }
  const PackedGrammar& grammar() const { return model_->tables.grammar; }
  const Vocabulary& source_words() const { return model_->tables.source_words; }
  const Vocabulary& target_words() const { return model_->language.words(); }
  static Category unknown_category() { return Tables::phrase; }
  std::vector<Rule> bundle(std::uint32_t number, Arena& arena) const {
    return model_->tables.rules.bundle(number, arena);
  }
  void prefetch(std::uint32_t number) const { model_->tables.rules.prefetch(number); }
  Sentence sentence(std::span<const std::string_view> words, Arena& arena) const {
    return {model_->tables, words, min_unit_, arena, max_span_};
  }

 private:
  const Model* model_;
  double min_unit_;
  std::size_t max_span_;
};

/// Makes the forest of a sentence or a lattice.
using RuleSource = ChartParser<Grammar>;

/// All the choices of decoding.
struct DecodeOptions {
  SearchOptions search{.beam = 15};
  /// A max_span of 0 is the model's.
  ChartOptions chart{.max_span = 0, .max_splits = 10'000};
  double min_unit = 0.1;

  void describe(SettingList& list) {
    search.describe(list);
    chart.describe(list);
    list.number("min-unit", min_unit, 0, 1, "spans less likely than this to translate as a unit get no cell");
    list.no_effect({"variable-beam"}, "in the hiero system");
  }
};

/// The model must outlive the decoder. `extra` features follow the system's own, with weight 0 unless the
/// model has one for them.
template <ListedFeature... Extra>
[[nodiscard]] auto make_decoder(const Model& model, const DecodeOptions& options, Extra... extra) {
  const auto if_trained = [&](auto feature) {
    return model.tables.origin == Tables::trained ? std::optional(std::move(feature)) : std::nullopt;
  };
  ChartOptions chart = options.chart;
  if (chart.max_span == 0) chart.max_span = model.tables.max_span;
  graft::detail::SharedFeatures shared(model);
  shared.score_swaps(model.tables.reordering, chart.max_span);
  return Decoder(
      RuleSource(Grammar(model, options.min_unit, chart.max_span), chart),
      FeatureSet(RuleScores(model.tables.rules.columns()), model.language.feature(),
                 if_trained(model.language.class_feature()), if_trained(ContextFeature(model.tables.context)),
                 if_trained(WordCount{}), if_trained(RuleCount{}), if_trained(RuleShape{}), LatticeCosts{},
                 shared.surface, shared.marks, shared.script, shared.swaps, std::move(extra)...),
      shared.weights, options.search);
}

/// The options may be left out, or be `{}`, for those that the model stores. A model that is a temporary is
/// kept by its decoder.
using graft::detail::make_decoder;

}  // namespace graft::hiero

template <>
struct graft::detail::DecodingOf<graft::hiero::Tables> {
  using Options = hiero::DecodeOptions;
};

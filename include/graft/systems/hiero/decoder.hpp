// The hierarchical phrase-based decoder (Chiang 2007). The input is any TokenRange or Lattice.
//
//   const auto model = hiero::Model::open(folder);
//   const auto translations = hiero::make_decoder(model).translate(tokens);
#pragma once

#include <optional>

#include "graft/features/context.hpp"
#include "graft/features/counts.hpp"
#include "graft/features/lattice_costs.hpp"
#include "graft/features/rule_scores.hpp"
#include "graft/parse/chart_parser.hpp"
#include "graft/search/decoder.hpp"
#include "graft/systems/hiero/tables.hpp"

namespace graft::hiero {

/// A model as the chart parser reads it. The model must outlive it.
class Grammar {
 public:
  using Rule = TableRule;

  struct Sentence {
    const Tables& tables;
    Arena& arena;

    Rule rule(const ChartStep& step) const {
      static constexpr std::array copied{Link{}};
      if (step.kind == ChartStep::copy) return {arena, {step.target, tables.copy_scores, copied}};
      const bool is_first = step.kind == ChartStep::first_piece;
      return {arena, {step.target, is_first ? tables.first_piece_scores : tables.next_piece_scores}};
    }
  };

  explicit Grammar(const Model& model) : model_(&model) {}
  explicit Grammar(const Model&&) = delete;

  bool lowercases() const { return model_->lowercases(); }
  ChartStyle style() const { return model_->tables.style; }
  const PackedGrammar& grammar() const { return model_->tables.grammar; }
  const Vocabulary& source_words() const { return model_->tables.source_words; }
  const Vocabulary& target_words() const { return model_->language.words(); }
  static Category unknown_category() { return Tables::phrase; }
  std::vector<Rule> bundle(std::uint32_t number, Arena& arena) const {
    return model_->tables.rules.bundle(number, arena);
  }
  Sentence sentence(std::span<const std::string_view> /*words*/, Arena& arena) const {
    return {model_->tables, arena};
  }

 private:
  const Model* model_;
};

/// Makes the forest of a sentence or a lattice.
using RuleSource = ChartParser<Grammar>;

/// All the choices of decoding. The model does not store them.
struct DecodeOptions {
  SearchOptions search{.beam = 50};
  ChartOptions chart{.max_span = 15, .max_splits = 10'000};

  void describe(SettingList& list) {
    search.describe(list);
    chart.describe(list);
  }
};

/// The model must outlive the decoder. `extra` features follow the system's own, with weight 0 unless the
/// model has one for them.
template <ListedFeature... Extra>
[[nodiscard]] auto make_decoder(const Model& model, const DecodeOptions& options = {}, Extra... extra) {
  const auto if_trained = [&](auto feature) {
    return model.tables.origin == Tables::trained ? std::optional(std::move(feature)) : std::nullopt;
  };
  return Decoder(
      RuleSource(Grammar(model), options.chart),
      FeatureSet(RuleScores(model.tables.rules.columns()), model.language.feature(),
                 if_trained(model.language.class_feature()), if_trained(ContextFeature(model.tables.context)),
                 if_trained(WordCount{}), if_trained(RuleCount{}), if_trained(RuleShape{}), LatticeCosts{},
                 std::move(extra)...),
      model.weights, options.search);
}

/// This decoder keeps the model.
template <ListedFeature... Extra>
[[nodiscard]] auto make_decoder(Model&& model, const DecodeOptions& options = {}, Extra... extra) {
  return decoder_owning(std::move(model),
                        [&](const Model& kept) { return make_decoder(kept, options, extra...); });
}

}  // namespace graft::hiero

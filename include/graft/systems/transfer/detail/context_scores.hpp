// The features of a rule that depend on where in the sentence it applies: the log odds of the pairs of source
// words that change places (Tromble and Eisner 2009), and of its word links. From each is taken the most that
// its words could have, which is the same for every translation. So a rule hardly scores above 0, and the
// search's estimates stay optimistic. The tables must outlive the features.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <vector>

#include "graft/features/context.hpp"
#include "graft/search/feature.hpp"
#include "graft/systems/transfer/rule.hpp"
#include "graft/systems/transfer/tables.hpp"

namespace graft::transfer::detail {

class SwapScores {
 public:
  struct State {
    /// Null until the cell's own rule has told where the words are.
    const Input* input = nullptr;
    std::uint16_t begin = 0;
    std::uint16_t end = 0;
    /// A flat phrase, which is scored only then.
    std::uint32_t waiting = no_id;

    WordSpan span() const { return {begin, end}; }
  };
  static constexpr std::array names{"order", "nearorder"};

  explicit SwapScores(const Tables& tables) : tables_(&tables) {}

  State score(const Rule& rule, std::span<const State> tails, FeatureValues& values) {
    if (tables_->context.empty()) return {};
    const Occasion* occasion = rule.occasion();
    if (occasion == nullptr) {
      if (tails.empty()) return {.waiting = rule.number()};
      if (tails[0].input == nullptr) return tails[0];  // A unary rule.
      const auto symbols = layout(rule.number());
      const auto before = std::ranges::find(symbols, 1, &Placement::is_variable) - symbols.begin();
      const Input& input = *tails[0].input;
      score_order(input, tails[0].begin - static_cast<std::uint32_t>(before), symbols, tails, values);
      return {};
    }
    if (occasion->kind == ChartStep::copy) return {};
    const Input& input = *occasion->input;
    const WordSpan span = occasion->span;
    if (occasion->kind == ChartStep::next_piece) {
      add(input.best(tails[0].span()) + input.best(tails[1].span()) - input.best(span), values);
    } else if (tails[0].waiting != no_id) {
      score_order(input, span.begin, layout(tails[0].waiting), {}, values);
    }
    return {&input, static_cast<std::uint16_t>(span.begin), static_cast<std::uint16_t>(span.end)};
  }

 private:
  static void add(SwapOdds odds, FeatureValues& values) {
    values.add(0, odds.all);
    values.add(1, odds.near);
  }
  std::span<const Placement> layout(std::uint32_t rule) const {
    return tables_->layouts[tables_->rule_layouts[rule]];
  }

  void score_order(const Input& input, std::uint32_t begin, std::span<const Placement> symbols,
                   std::span<const State> tails, FeatureValues& values) {
    SwapOdds total;
    spans_.clear();
    std::uint32_t end = begin;
    for (const Placement& symbol : symbols) {
      WordSpan span{end, end + 1};
      if (symbol.is_variable != 0 && !tails.empty()) {
        span = tails[0].span();
        tails = tails.subspan(1);
        total = total + input.best(span);
      }
      // In a lattice, a longer path may leave room before a variable.
      if (span.begin < end || end >= input.words.size()) graft::detail::throw_bad_index();
      for (std::size_t i = 0; i < spans_.size(); ++i) {
        if (symbols[i].place > symbol.place && symbols[i].place != Placement::unlinked) {
          total = total + input.swap(spans_[i], span);
        }
      }
      spans_.push_back(span);
      end = span.end;
    }
    if (!spans_.empty()) add(total - input.best({begin, end}), values);
  }

  const Tables* tables_;
  std::vector<WordSpan> spans_;
};

/// The shared feature, less each word's best score when it is translated alone.
class ContextShortfall {
 public:
  explicit ContextShortfall(const Tables& tables) : tables_(&tables), context_(tables.lexicon) {}

  std::vector<std::string> names() const { return context_.names(); }

  void begin(const SourceSentence& sentence) {
    context_.begin(sentence);
    best_.clear();
    for (std::uint32_t position = 0; position < sentence.size(); ++position)
      best_.push_back(best_alone(position, tables_->source_words.find(sentence.word(position))));
  }

  void score(const Rule& rule, FeatureValues& values, const OwnWords& place) {
    if (rule.occasion() != nullptr) return;
    context_.score(rule, values, place);
    for (const std::uint32_t position : place.words()) values.add(0, -best_[position]);
  }

 private:
  float best_alone(std::uint32_t position, WordId word) {
    std::optional<float> best;
    if (const auto* side = word == no_id ? nullptr : tables_->grammar.next({}, Symbol::word(word))) {
      tables_->grammar.for_each_production(*side, [&](Category /*head*/, std::uint32_t bundle) {
        for (const TableRule rule : tables_->rules.bundle(bundle))
          best = std::max(best, std::optional(context_.sentence().score(rule, std::span(&position, 1))));
      });
    }
    return best.value_or(0);
  }

  const Tables* tables_;
  ContextFeature context_;
  std::vector<float> best_;
};

}  // namespace graft::transfer::detail

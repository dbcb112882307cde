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
    /// The layout of a flat phrase, which is scored only then.
    std::uint32_t waiting = no_id;

    WordSpan span() const { return {begin, end}; }
  };
  static constexpr std::array names{"order", "nearorder"};

  explicit SwapScores(const Tables& tables) : tables_(&tables) {}

  /// Either an occasion, or the rest.
  struct Prepared {
    const Occasion* occasion = nullptr;
    std::uint32_t layout = no_id;
    /// The source words before its first variable, and after its last.
    std::uint16_t leading = 0;
    std::uint8_t trailing = 0;
    bool keeps_order = false;
  };

  Prepared prepare(const Rule& rule, Arena& /*arena*/, FeatureValues& /*values*/) const {
    if (rule.occasion() != nullptr || tables_->context.empty()) return {rule.occasion()};
    const std::uint32_t layout = tables_->rule_layouts[rule.number()];
    const auto symbols = tables_->layouts[layout];
    std::size_t leading = symbols.size();
    std::size_t trailing = 0;
    std::uint16_t reached = 0;
    bool keeps_order = true;
    for (std::size_t i = 0; i < symbols.size(); ++i) {
      if (symbols[i].is_variable != 0) leading = std::min(leading, i);
      trailing = symbols[i].is_variable != 0 ? 0 : trailing + 1;
      if (symbols[i].place == Placement::unlinked) continue;
      keeps_order &= symbols[i].place >= std::exchange(reached, symbols[i].place);
    }
    return {nullptr, layout, static_cast<std::uint16_t>(leading), static_cast<std::uint8_t>(trailing),
            keeps_order && trailing <= UINT8_MAX};
  }

  State score(const Prepared& rule, std::span<const State> tails, FeatureValues& values) {
    if (tables_->context.empty()) return {};
    if (rule.occasion == nullptr) {
      if (tails.empty()) return {.waiting = rule.layout};
      if (tails[0].input == nullptr) return tails[0];  // A unary rule.
      const Input& input = *tails[0].input;
      const std::uint32_t begin = tails[0].begin - rule.leading;
      if (rule.keeps_order) {
        score_kept_order(input, {begin, std::uint32_t{tails.back().end} + rule.trailing}, tails, values);
      } else {
        score_order(input, begin, tables_->layouts[rule.layout], tails, values);
      }
      return {};
    }
    if (rule.occasion->kind == ChartStep::copy) return {};
    const Input& input = *rule.occasion->input;
    const WordSpan span = rule.occasion->span;
    if (rule.occasion->kind == ChartStep::next_piece) {
      score_kept_order(input, span, tails, values);
    } else if (tails[0].waiting != no_id) {
      score_order(input, span.begin, tables_->layouts[tails[0].waiting], {}, values);
    }
    return {&input, static_cast<std::uint16_t>(span.begin), static_cast<std::uint16_t>(span.end)};
  }

 private:
  static void add(SwapOdds odds, FeatureValues& values) {
    values.add(0, odds.all);
    values.add(1, odds.near);
  }

  static void score_kept_order(const Input& input, WordSpan span, std::span<const State> tails,
                               FeatureValues& values) {
    if (span.begin > span.end || span.end > input.words.size()) graft::detail::throw_bad_index();
    SwapOdds total;
    for (const State& tail : tails) total = total + input.best(tail.span());
    add(total - input.best(span), values);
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

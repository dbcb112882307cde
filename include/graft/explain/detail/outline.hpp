// A derivation as a reader wants it: which rule took each source word and made each output word. Steps that
// only pass a tail on are left out, and the rest are numbered from 0.
#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "graft/search/plain_forest.hpp"
#include "graft/search/translation.hpp"

namespace graft::detail {

struct Outline {
  /// A word, or the rule that fills a variable.
  struct Item {
    std::string word;
    std::uint32_t rule = no_id;
  };
  struct Entry {
    std::uint32_t parent = no_id;
    /// Steps with the same source positions are parts of one rule, and share a colour. no_id without words.
    std::uint32_t colour = no_id;
    /// The source positions from the first to the last that it and its tails took.
    std::uint32_t begin = no_id;
    std::uint32_t end = 0;
    std::vector<Item> source{};
    std::vector<Item> target{};
  };

  /// Parents come first.
  std::vector<Entry> rules;
  /// The rule of each word; no_id for a source word that none names.
  std::vector<std::uint32_t> source_rules;
  std::vector<std::uint32_t> target_rules;
  std::vector<std::uint32_t> first_of_colour;

  std::uint32_t colour(std::uint32_t rule) const { return rule == no_id ? no_id : rules[rule].colour; }
};

class OutlineBuilder {
 public:
  OutlineBuilder(const PlainForest& forest, const Translation& translation,
                 std::span<const std::string> source)
      : forest_(forest), steps_(translation.steps), source_(source), tails_(steps_.size()) {
    outline_.source_rules.assign(source.size(), no_id);
    outline_.target_rules.assign(translation.words.size(), no_id);
    number_rules();
    for (std::uint32_t rule = 0; rule < step_of_.size(); ++rule) read_target(rule);
    for (const Link link : translation.alignment) {
      if (link.source < source.size())
        outline_.source_rules[link.source] = outline_.target_rules[link.target];
    }
    for (std::uint32_t rule = 0; rule < step_of_.size(); ++rule) claim_unlinked(rule);
    read_sources();
  }

  Outline take() { return std::move(outline_); }

 private:
  void number_rules() {
    std::vector<std::uint32_t> above(steps_.size(), no_id);
    rule_of_.assign(steps_.size(), no_id);
    for (std::uint32_t index = 0; index < steps_.size(); ++index) {
      const Step& step = steps_[index];
      if (step.parent != no_id) tails_[step.parent].push_back(index);
      above[index] = step.parent == no_id ? no_id : above[step.parent];
      const auto target = forest_.rule(step.rule).target();
      if (target.size() <= 1 && count_variables(target) == target.size() &&
          forest_.positions(step.edge).empty()) {
        continue;
      }
      outline_.rules.push_back({.parent = above[index]});
      above[index] = rule_of_[index] = static_cast<std::uint32_t>(step_of_.size());
      step_of_.push_back(index);
    }
    for (std::size_t index = steps_.size(); index-- > 0;) {
      if (rule_of_[index] == no_id && !tails_[index].empty())
        rule_of_[index] = rule_of_[tails_[index].front()];
    }
  }

  void read_target(std::uint32_t rule) {
    const Step& step = steps_[step_of_[rule]];
    Outline::Entry& entry = outline_.rules[rule];
    auto tail = tails_[step_of_[rule]].begin();
    std::uint32_t position = step.first_word;
    const auto covered = forest_.positions(step.edge);
    bool has_words = !covered.empty();
    for (const Symbol symbol : forest_.rule(step.rule).target()) {
      if (symbol.is_word()) {
        entry.target.push_back({std::string(forest_.spell(symbol.id()))});
        outline_.target_rules[position++] = rule;
        has_words = true;
      } else {
        if (rule_of_[*tail] != no_id) entry.target.push_back({"", rule_of_[*tail]});
        position = steps_[*tail++].end_word;
      }
    }
    if (!has_words) return;
    std::vector<std::uint32_t> key(covered.begin(), covered.end());
    if (key.empty()) key = {no_id, rule};
    const auto [colour, fresh] = colours_.try_emplace(std::move(key), colours_.size());
    if (fresh) outline_.first_of_colour.push_back(rule);
    entry.colour = colour->second;
  }

  void claim_unlinked(std::uint32_t rule) {
    const EdgeDetails details = forest_.details(steps_[step_of_[rule]].edge);
    for (const std::uint32_t position : details.positions.subspan(details.borrowed)) {
      if (position < source_.size() && outline_.source_rules[position] == no_id) {
        outline_.source_rules[position] = rule;
      }
    }
  }

  void read_sources() {
    std::vector<std::map<std::uint32_t, Outline::Item>> items(outline_.rules.size());
    const auto add = [&](std::uint32_t rule, std::uint32_t begin, std::uint32_t end, Outline::Item item) {
      if (rule == no_id || begin == no_id) return;
      items[rule][begin] = std::move(item);
      outline_.rules[rule].begin = std::min(outline_.rules[rule].begin, begin);
      outline_.rules[rule].end = std::max(outline_.rules[rule].end, end);
    };
    for (std::uint32_t position = 0; position < source_.size(); ++position) {
      add(outline_.source_rules[position], position, position + 1, {source_[position]});
    }
    for (auto rule = static_cast<std::uint32_t>(items.size()); rule-- > 0;) {
      Outline::Entry& entry = outline_.rules[rule];
      for (auto& [position, item] : items[rule]) entry.source.push_back(std::move(item));
      add(entry.parent, entry.begin, entry.end, {"", rule});
    }
  }

  const PlainForest& forest_;
  std::span<const Step> steps_;
  std::span<const std::string> source_;
  /// By step, in the order of the output.
  std::vector<std::vector<std::uint32_t>> tails_;
  std::vector<std::uint32_t> rule_of_;
  std::vector<std::uint32_t> step_of_;
  std::map<std::vector<std::uint32_t>, std::uint32_t> colours_;
  Outline outline_;
};

}  // namespace graft::detail

// Sorts each bundle's rules into groups that a WordAutomaton cannot tell apart.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/core/id_map.hpp"
#include "graft/core/tokens.hpp"
#include "graft/search/detail/rule_checks.hpp"
#include "graft/search/detail/word_automaton.hpp"

namespace graft::detail {

class RuleGroups {
 public:
  struct Group {
    /// The rules' target side, with the automaton's letters as words.
    std::uint32_t outline;
    /// As the forest numbers them.
    std::vector<std::uint32_t> rules{};
  };

  /// A rule with a token that the automaton never reads is in no group.
  template <Rule R>
  RuleGroups(const Forest<R>& forest, const WordAutomaton& automaton) : first_groups_(1) {
    std::vector<Symbol> outline;
    for (std::uint32_t id = 0; id < forest.bundle_count(); ++id) {
      const auto& bundle = forest.bundle(BundleId{id});
      const std::size_t arity = forest.rule(bundle.first_rule).arity();
      for (std::uint32_t rule = bundle.first_rule; rule < bundle.first_rule + bundle.size; ++rule) {
        check_rule(forest, forest.rule(rule), arity);
        outline.clear();
        const auto append = [&](Symbol symbol) { return read(forest, automaton, symbol, outline); };
        if (std::ranges::all_of(forest.rule(rule).target(), append)) add(rule, outlines_.add(outline));
      }
      first_groups_.push_back(static_cast<std::uint32_t>(groups_.size()));
    }
  }

  std::uint32_t size() const { return static_cast<std::uint32_t>(groups_.size()); }
  /// The numbers of a bundle's groups.
  auto of(BundleId bundle) const {
    const auto id = static_cast<std::uint32_t>(bundle);
    return std::views::iota(first_groups_[id], first_groups_[id + 1]);
  }
  std::span<const Symbol> outline(std::uint32_t group) const { return outlines_[groups_[group].outline]; }
  std::span<const std::uint32_t> rules(std::uint32_t group) const { return groups_[group].rules; }

 private:
  /// A copied word may hold spaces, and is then several tokens of the output.
  bool read(const ForestShape& forest, const WordAutomaton& automaton, Symbol symbol,
            std::vector<Symbol>& outline) {
    if (symbol.is_variable()) {
      outline.push_back(symbol);
      return true;
    }
    const auto [spelling, fresh] = spelling_of_.insert(symbol.id(), 0);
    if (fresh) {
      std::vector<WordId> letters;
      for (const std::string_view token : split_tokens(forest.spell(symbol.id())))
        letters.push_back(std::min(automaton.letters.find(token), automaton.other_letter()));
      spelling = spellings_.add(letters);
    }
    for (const WordId letter : spellings_[spelling]) {
      if (automaton.moves[letter].empty()) return false;
      const bool repeats =
          letter == automaton.other_letter() && !outline.empty() && outline.back() == Symbol::word(letter);
      if (!repeats) outline.push_back(Symbol::word(letter));
    }
    return true;
  }

  void add(std::uint32_t rule, std::uint32_t outline) {
    auto group =
        std::ranges::find(groups_.begin() + first_groups_.back(), groups_.end(), outline, &Group::outline);
    if (group == groups_.end()) group = groups_.insert(group, {outline});
    group->rules.push_back(rule);
  }

  IdMap<std::uint32_t> spelling_of_;
  Interner<WordId> spellings_;
  Interner<Symbol> outlines_;
  std::vector<Group> groups_;
  std::vector<std::uint32_t> first_groups_;
};

}  // namespace graft::detail

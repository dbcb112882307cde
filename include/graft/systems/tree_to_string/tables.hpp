// What a tree-to-string model stores: a trie of source fragments, and a bundle of rules for each.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <string>
#include <string_view>
#include <vector>

#include "graft/core/sequence_trie.hpp"
#include "graft/features/rule_table.hpp"
#include "graft/learn/context_lexicon.hpp"
#include "graft/model/model.hpp"
#include "graft/systems/tree_to_string/fragment.hpp"
#include "graft/tree/binarise.hpp"

namespace graft::tree_to_string {

/// The column that counts uses of the fall-back rule. Every table has it.
inline constexpr std::string_view fallback_column = "unk";

/// Made by TablesBuilder.
struct Tables {
  static constexpr std::string_view file_kind = "tree-to-string";
  static constexpr std::uint32_t file_version = 3;

  /// What is done to a tree before it is matched.
  Binarisation binarisation = Binarisation::right;
  Vocabulary labels;
  Vocabulary source_words;
  /// A fragment's number is that of its bundle.
  SequenceTrie fragments;
  RuleTable rules{{std::string(fallback_column)}};
  /// Over binarised trees. Empty in an imported model, and in one of version 1.
  ContextLexicon context{};

  template <Archive A>
  void serialize(A& archive) {
    archive(binarisation, labels, source_words, fragments, rules);
    if (archive.version() >= 2) archive(context);
    archive.require(binarisation >= Binarisation::none && binarisation <= Binarisation::right,
                    "its binarisation is unknown");
    archive.require(std::ranges::count(rules.columns(), fallback_column) == 1, "it lacks a column");
  }
};

/// A trained model of this system, to open or save.
using Model = graft::Model<Tables>;

/// Takes rules in any order. Those of one fragment keep theirs, which decides ties.
class TablesBuilder {
 public:
  /// Variable i of the target side is the fragment's i-th. A link joins one of the fragment's words, counted
  /// from the left, to a place in the target side. Throws UsageError for a rule that breaks this.
  void add(const Fragment& source, const RuleParts& rule) {
    check(source, rule);
    cells_.resize(graft::detail::rule_cells(rule));
    sources_.push_back(fragments_.add(source.codes()));
    graft::detail::write_rule(rule, cells_.data());
    rules_.push_back(cells_);
  }

  /// `columns` names the rules' scores, and gains fallback_column if it lacks it. The vocabularies are those
  /// of the fragments' ids.
  Tables build(std::vector<std::string> columns, Vocabulary labels, Vocabulary source_words,
               Binarisation binarisation) const {
    if (std::ranges::count(columns, fallback_column) == 0) columns.emplace_back(fallback_column);
    PagedVector<std::uint32_t> sorted(fragments_.size());
    std::iota(sorted.begin(), sorted.end(), 0);
    std::ranges::sort(sorted, std::ranges::lexicographical_compare,
                      [&](std::uint32_t fragment) { return fragments_[fragment]; });
    return {binarisation, std::move(labels), std::move(source_words),
            SequenceTrie(fragments_.size(), [&](std::uint32_t i) { return fragments_[sorted[i]]; }),
            bundle_rules(std::move(columns), sorted)};
  }

 private:
  void check(const Fragment& source, const RuleParts& rule) {
    if (!source.complete()) throw UsageError("the source side is not a whole fragment");
    used_.assign(source.arity(), false);
    bool sound = count_variables(rule.target) == source.arity();
    for (const Symbol symbol : rule.target) {
      if (symbol.is_word()) continue;
      sound = sound && symbol.id() < used_.size() && !used_[symbol.id()];
      if (sound) used_[symbol.id()] = true;
    }
    if (!sound) throw UsageError("the target side must use each variable of the source side once");
    for (const Link link : rule.links) {
      if (link.source >= source.word_count() || link.target >= rule.target.size() ||
          rule.target[link.target].is_variable()) {
        throw UsageError("a link must join two words of its rule");
      }
    }
  }

  RuleTable bundle_rules(std::vector<std::string> columns, std::span<const std::uint32_t> sorted) const {
    PagedVector<std::uint32_t> first_rule(fragments_.size(), no_id);
    PagedVector<std::uint32_t> next_rule(rules_.size());
    for (auto rule = static_cast<std::uint32_t>(rules_.size()); rule-- > 0;) {
      next_rule[rule] = std::exchange(first_rule[sources_[rule]], rule);
    }
    RuleTable table(std::move(columns));
    for (const std::uint32_t fragment : sorted) {
      for (std::uint32_t rule = first_rule[fragment]; rule != no_id; rule = next_rule[rule]) {
        const TableRule stored(rules_[rule]);
        table.add_rule({stored.target(), stored.scores(), stored.links()});
      }
      table.close_bundle();
    }
    return table;
  }

  Interner<std::uint32_t> fragments_;
  // By rule:
  PagedVector<std::uint32_t> sources_;
  RaggedArray<graft::detail::RuleCell> rules_;
  // Scratch:
  std::vector<graft::detail::RuleCell> cells_;
  std::vector<bool> used_;
};

}  // namespace graft::tree_to_string

#ifdef GRAFT_COMPILED
extern template struct graft::Model<graft::tree_to_string::Tables>;
#endif

// What kind of word each word of a dependency tree is, and what it does for its head. Universal Dependencies
// and Penn names are understood; tags stand in for missing or unknown relations, and the other way round.
#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <string_view>
#include <vector>

#include "graft/tree/dependency_tree.hpp"

namespace graft::detail {

enum class WordKind {
  unknown,
  noun,
  verb,
  auxiliary,
  adjective,
  adverb,
  determiner,
  number,
  adposition,
  subordinator,
  coordinator,
  particle,
  punctuation
};

enum class WordRole {
  core,  // Part of the head's own base phrase: a determiner, a compound.
  modifier,
  adjunct,  // Of the clause, even where its predicate is a noun.
  adposition,
  auxiliary,
  subject,
  subordinator,
  conjunct,
  parataxis,
  coordinator,
  punctuation
};

inline bool is_among(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::find(names, name) != names.end();
}

/// nmod:poss gives nmod.
inline std::string_view base_relation(const DependencyTree& tree, std::uint32_t node) {
  return tree.relation(node).substr(0, tree.relation(node).find(':'));
}

inline WordKind kind_from_tag(std::string_view tag) {
  using enum WordKind;
  if (tag.starts_with("NN") || is_among(tag, {"NOUN", "PROPN", "PRON", "SYM", "PRP", "WP", "EX"}))
    return noun;
  if (tag.starts_with("VB") || tag == "VERB") return verb;
  if (is_among(tag, {"AUX", "MD"})) return auxiliary;
  if (tag.starts_with("JJ") || tag == "ADJ") return adjective;
  if (tag.starts_with("RB") || is_among(tag, {"ADV", "WRB"})) return adverb;
  if (is_among(tag, {"DET", "DT", "PDT", "WDT", "PRP$", "WP$"})) return determiner;
  if (is_among(tag, {"NUM", "CD"})) return number;
  if (is_among(tag, {"ADP", "IN"})) return adposition;
  if (tag == "SCONJ") return subordinator;
  if (is_among(tag, {"CCONJ", "CONJ", "CC"})) return coordinator;
  if (is_among(tag, {"PART", "PRT", "TO", "RP", "POS"})) return particle;
  if (is_among(tag, {"PUNCT", ".", ",", ":", "``", "''", "-LRB-", "-RRB-", "HYPH"})) return punctuation;
  return unknown;
}

inline WordKind kind_of(const DependencyTree& tree, std::uint32_t node) {
  using enum WordKind;
  if (const WordKind kind = kind_from_tag(tree.coarse_label(node)); kind != unknown) return kind;
  if (tree.word(node).find_first_not_of(".,;:!?\"()") == std::string_view::npos) return punctuation;
  const auto governs = [&](std::initializer_list<std::string_view> relations) {
    return std::ranges::any_of(tree.children(node), [&](std::uint32_t child) {
      return is_among(base_relation(tree, child), relations);
    });
  };
  const std::string_view relation = base_relation(tree, node);
  if (governs({"det", "case", "amod", "nummod", "nmod"})) return noun;
  if (governs({"cop"}) || relation == "amod") return adjective;
  if (governs({"nsubj", "obj", "obl", "aux", "mark", "xcomp", "ccomp"})) return verb;
  if (is_among(relation, {"nsubj", "obj", "iobj", "obl", "nmod", "appos", "compound", "expl"})) return noun;
  if (is_among(relation, {"acl", "advcl", "xcomp", "ccomp"})) return verb;
  return relation == "advmod" ? adverb : unknown;
}

inline bool is_verbal(WordKind kind) { return kind == WordKind::verb || kind == WordKind::auxiliary; }

inline WordRole role_from_kinds(const DependencyTree& tree, const std::vector<WordKind>& kinds,
                                std::uint32_t node) {
  const WordKind kind = kinds[node];
  const bool before = node < tree.head(node);
  const bool under_verb = is_verbal(kinds[tree.head(node)]);
  const auto children = tree.children(node);
  const auto is_coordinator = [&](std::uint32_t child) {
    return child < node && kinds[child] == WordKind::coordinator;
  };
  if (kind == WordKind::punctuation) return WordRole::punctuation;
  if (!before && std::ranges::any_of(children, is_coordinator)) return WordRole::conjunct;
  if (children.empty()) {
    if (kind == WordKind::coordinator && before) return WordRole::coordinator;
    if (kind == WordKind::auxiliary || (kind == WordKind::verb && under_verb && before))
      return WordRole::auxiliary;
    if (kind == WordKind::subordinator) return WordRole::subordinator;
    if (kind == WordKind::adposition && !under_verb) return WordRole::adposition;
    if (kind == WordKind::adposition) return before ? WordRole::subordinator : WordRole::core;
    if (kind == WordKind::particle) return under_verb && before ? WordRole::auxiliary : WordRole::core;
  }
  if (under_verb) return before && kind == WordKind::noun ? WordRole::subject : WordRole::modifier;
  return before && kind != WordKind::adverb ? WordRole::core : WordRole::modifier;
}

/// Not for the root.
inline WordRole role_of(const DependencyTree& tree, const std::vector<WordKind>& kinds, std::uint32_t node) {
  using enum WordRole;
  const std::string_view relation = base_relation(tree, node);
  const bool is_particle = kinds[node] == WordKind::particle;
  if (is_among(relation, {"det", "amod", "compound", "nummod", "flat", "fixed", "goeswith", "clf"}) ||
      tree.relation(node) == "nmod:poss") {
    return core;
  }
  if (relation == "case") return is_particle && node > tree.head(node) ? core : adposition;
  if (relation == "punct") return punctuation;
  if (is_among(relation, {"nmod", "obj", "iobj", "acl", "appos", "advmod", "xcomp", "ccomp"}))
    return modifier;
  if (is_among(relation, {"obl", "advcl"})) return adjunct;
  if (is_among(relation, {"nsubj", "csubj", "nsubjpass", "expl"})) return subject;
  if (is_among(relation, {"aux", "auxpass", "cop"})) return auxiliary;
  if (relation == "mark") return is_particle ? auxiliary : subordinator;
  if (relation == "conj") return conjunct;
  if (relation == "cc") return coordinator;
  if (is_among(relation, {"parataxis", "discourse", "vocative", "list"})) return parataxis;
  return role_from_kinds(tree, kinds, node);
}

}  // namespace graft::detail

// The longer functions of systems/tree_to_string/rule_source.hpp.
#pragma once

#include "graft/parse/forest_views.hpp"
#include "graft/parse/matched_parses.hpp"
#include "graft/systems/tree_to_string/detail/matcher.hpp"
#include "graft/systems/tree_to_string/rule_source.hpp"

namespace graft::tree_to_string {

namespace detail {

/// Gives features the best tree, and after its nodes the other nodes of the forest. Returns the number that
/// each node of the forest has in the sentence.
inline std::vector<std::uint32_t> show_parses(const ParseForest& parses, SourceSentence& sentence) {
  std::vector<std::uint32_t> numbers(parses.node_count(), no_id);
  std::vector<std::uint32_t> parents(parses.node_count(), parses.goal());
  const PhraseTree& best = *sentence.phrases();
  numbers[parses.tails(parses.best_edge(parses.goal())).front()] = best.root();
  for (std::uint32_t node = parses.goal(); node-- > 0;) {
    for (const std::uint32_t edge : parses.incoming(node)) {
      for (std::size_t i = 0; const std::uint32_t tail : parses.tails(edge)) {
        parents[tail] = node;
        if (numbers[node] != no_id && edge == parses.best_edge(node))
          numbers[tail] = best.children(numbers[node])[i++];
      }
    }
  }
  std::uint32_t next = best.size();
  for (std::uint32_t& number : std::span(numbers).first(parses.goal()))
    number = number == no_id ? next++ : number;
  for (std::uint32_t node = 0; node < parses.goal(); ++node) {
    if (numbers[node] < best.size()) continue;
    std::vector<std::uint32_t> children;
    for (const std::uint32_t tail : parses.tails(parses.best_edge(node))) children.push_back(numbers[tail]);
    sentence.add_rival_node(parses.node(node).label, numbers[parents[node]], std::move(children));
  }
  return numbers;
}

}  // namespace detail

GRAFT_DEFINITION void RuleSource::add_fallbacks(const Production& production, bool has_rules,
                                                Forest<Rule>& forest) const {
  const auto& [head, children, position, part] = production;
  if (children.empty()) {
    for (const auto& words : model_->surface.stand_ins(forest.sentence().word(position), has_rules)) {
      const std::vector<Symbol> target = forest.symbols(words);
      forest.add_edge(head, Rule(forest.arena(), {target, fallback_scores_, links_from_one(target.size())}),
                      {}, {.positions = {&position, 1}, .parse_part = part});
    }
  } else if (!has_rules) {
    std::vector<Symbol> target(children.size());
    for (std::uint32_t i = 0; i < children.size(); ++i) target[i] = Symbol::variable(i);
    forest.add_edge(head, Rule(forest.arena(), {target, fallback_scores_}), children, {.parse_part = part});
  }
}

GRAFT_DEFINITION Forest<RuleSource::Rule> RuleSource::build(const PhraseTree& input) const {
  const Tables& tables = model_->tables;
  PhraseTree read = binarise(input, tables.binarisation);
  Forest<Rule> forest(model_->language.words());
  if (read.empty()) return forest;
  if (lowercases()) read = lowercase_words(std::move(read));
  read = respell_words(std::move(read), tables.source_words);
  const PhraseTree& tree = *forest.set_sentence(SourceSentence(std::move(read))).phrases();
  detail::Matcher matcher(tables, tree);
  // All matches are found before any bundle is read, so that the bundles wait for memory together.
  Arena kept;
  std::vector<detail::FragmentMatch> matches;
  std::vector<std::size_t> ends(tree.size());
  for (NodeId node = 0; node < tree.size(); ++node) {
    matcher.match(node, [&](const detail::FragmentMatch& match) {
      matches.push_back({match.number, kept.copy(match.tails), kept.copy(match.positions), {}});
    });
    ends[node] = matches.size();
  }
  for (const detail::FragmentMatch& match : matches) tables.rules.prefetch(match.number);
  for (std::size_t first = 0; const std::size_t end : ends) {
    const NodeId node = forest.add_node();
    forest.set_tree_node(node, node);
    for (const detail::FragmentMatch& match : std::span(matches).subspan(first, end - first)) {
      forest.add_edge(node, forest.add_bundle(tables.rules.bundle(match.number), match.number), match.tails,
                      {match.positions});
    }
    add_fallbacks({node, tree.children(node), tree.span(node).begin}, end > first, forest);
    first = end;
  }
  return forest;
}

GRAFT_DEFINITION Forest<RuleSource::Rule> RuleSource::forest(const ParseForest& input) const {
  constexpr std::size_t most_matches = 2'000'000;
  const Tables& tables = model_->tables;
  if (parsing_.parses == ParseOptions::Parses::best) {
    const Sentence best = input.tree();
    const auto* dependencies = std::get_if<DependencyTree>(&best);
    return build(dependencies != nullptr ? phrase_view(*dependencies) : std::get<PhraseTree>(best));
  }
  ParseForest read = phrase_view(input, parsing_.trees);
  if (read.empty() || read.has_one_tree()) return build(std::get<PhraseTree>(read.tree()));
  read = binarise(read, tables.binarisation);
  if (lowercases()) read.rewrite_words(lowercase);
  read.rewrite_words([&](std::string_view word) { return known_spelling(word, tables.source_words); });

  Forest<Rule> built(model_->language.words());
  SourceSentence& sentence = built.set_sentence(SourceSentence(std::get<PhraseTree>(read.tree())));
  MatchedParses& matched = sentence.attach(MatchedParses(std::move(read)));
  const ParseForest& parses = matched.parses();
  const std::vector<std::uint32_t> tree_nodes = detail::show_parses(parses, sentence);
  detail::Matcher matcher(tables, parses);
  IdMap<BundleId> bundles;
  // An edge has rules only if a fragment matches whatever edges are chosen below it.
  std::vector<bool> has_rules(parses.edge_count());
  const auto is_only_edge = [&](std::uint32_t edge) {
    return parses.incoming(parses.head(edge)).size() == 1;
  };
  while (built.node_count() < parses.goal()) {
    const NodeId node = built.add_node();
    built.set_tree_node(node, tree_nodes[node]);
    matcher.match(node, [&](const detail::FragmentMatch& match) {
      if (built.edge_count() > most_matches)
        throw LimitError("rules match the forest in too many ways; prune it");
      const auto [bundle, is_new] = bundles.insert(match.number, {});
      if (is_new) bundle = built.add_bundle(tables.rules.bundle(match.number), match.number);
      built.add_edge(node, bundle, match.tails,
                     {.positions = match.positions, .parse_part = matched.add(match.edges)});
      if (std::ranges::all_of(match.edges.subspan(1), is_only_edge)) has_rules[match.edges.front()] = true;
    });
    for (const std::uint32_t edge : parses.incoming(node))
      add_fallbacks({node, parses.tails(edge), parses.node(node).position, matched.add({&edge, 1})},
                    has_rules[edge], built);
  }
  if (const auto roots = parses.incoming(parses.goal()); roots.size() > 1) {
    const NodeId goal = built.add_node();
    const BundleId pass_on = built.add_rule(Rule(built.arena(), {std::array{Symbol::variable(0)}}));
    for (const std::uint32_t edge : roots)
      built.add_edge(goal, pass_on, parses.tails(edge), {.parse_part = matched.add({&edge, 1})});
  }
  return built;
}

}  // namespace graft::tree_to_string

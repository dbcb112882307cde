// Builds one translation forest for many dependency parses of a sentence.
//
// It reads the likely_trees() of the parses. Translations recombine at every node of the parses, but a
// treelet of several words applies only if one of those trees has all its edges. What a model reads beyond a
// rule's own edges, it reads in the first tree that has the rule, and the context lexicon reads the best
// tree.
#pragma once

#include <array>
#include <concepts>
#include <cstddef>
#include <utility>

#include "graft/dependency/forest_builder.hpp"
#include "graft/parse/forest_views.hpp"
#include "graft/parse/matched_parses.hpp"
#include "graft/parse/parse_options.hpp"

namespace graft::dependency {

/// The other arguments are those of build_forest(). Throws UsageError for phrase trees.
template <std::invocable<SentenceParts&> MakeBuilder>
Forest<Rule> build_forest_of_parses(ParseForest input, const ParseOptions& options, const Tables& tables,
                                    const OrderModel* order, const Vocabulary& target_words,
                                    const MakeBuilder& make_builder, const SurfaceModel& surface = {},
                                    bool scores_swaps = false) {
  if (input.empty()) return Forest<Rule>(target_words);
  if (input.kind() != TreeKind::dependencies)
    throw UsageError("this is a forest of phrase trees, but the system needs dependency trees");
  DependencyTree best = std::get<DependencyTree>(input.tree());
  if (input.has_one_tree() || options.parses == ParseOptions::Parses::best)
    return build_forest(std::move(best), tables, order, target_words, make_builder, surface, scores_swaps);

  Forest<Rule> forest(target_words);
  ContextLexicon::Sentence in_best_tree(tables.context, word_contexts(best));
  SourceSentence& sentence = forest.set_sentence(SourceSentence(std::move(best)));
  ContextLexicon::Sentence& context = sentence.attach(std::move(in_best_tree));
  MatchedParses& matched = sentence.attach(MatchedParses(std::move(input)));
  const ParseForest& parses = matched.parses();
  SharedSubtrees shared(parses);
  PlacedWords placed(forest.arena());
  for (const ForestTree& chosen : likely_trees(parses, options.trees)) {
    const auto shape = std::get<DependencyTree>(parses.tree(chosen.edges));
    detail::require_few_children(shape);
    const SourceTree tree = tables.index(shape);
    shared.turn_to(chosen.edges);
    SentenceParts parts = detail::parts_for(tree, forest, order, context, surface);
    parts.is_rival_parse = forest.node_count() > 0;
    parts.writer.note_parses(matched, shared.edges());
    if (scores_swaps) parts.writer.note_placed_words(placed);
    make_builder(parts).build(shared);
  }

  const SourceTree tree = tables.index(*sentence.dependencies());
  RuleWriter writer(forest, tree, order);
  const NodeId goal = forest.add_node();
  for (const std::uint32_t edge : parses.incoming(parses.goal()))
    writer.write_choice(goal, shared.translation_of(parses.tails(edge).front()), matched.add({&edge, 1}));
  return forest;
}

}  // namespace graft::dependency

// Builds a sentence's forest bottom-up from the treelet pairs that match it. Where a target word of a pair
// has uncovered children, an arranger places them, and an editor may then vary the words at a subtree's
// edges. The treelet and template systems differ only in those two.
#pragma once

#include <concepts>
#include <utility>

#include <vector>

#include "graft/core/detail/sequence_map.hpp"
#include "graft/dependency/lattice_arranger.hpp"
#include "graft/dependency/matching.hpp"
#include "graft/dependency/shared_subtrees.hpp"
#include "graft/dependency/tables.hpp"

namespace graft::dependency {

/// Adds the edges that place the uncovered children of some heads, under the node `whole`.
template <class A>
concept Arranger =
    requires(A& arranger, std::span<const OpenHead> heads, NodeId whole) { arranger.arrange(heads, whole); };

/// A pair that is not in the table, with a 1 for this column.
struct DerivedMatch {
  Match match;
  std::size_t column;
};

/// Varies the words at a subtree's edges: trim() adds pairs for a word, and surround() rules above its node.
template <class E>
concept Editor = requires(E& editor, std::uint32_t word, std::span<const Match> matches, Stage stage) {
  { editor.trim(word, matches) } -> std::same_as<std::span<const DerivedMatch>>;
  editor.surround(word, stage);
};

/// The Editor that changes nothing.
struct NoEditor {
  static std::span<const DerivedMatch> trim(std::uint32_t /*word*/, std::span<const Match> /*matches*/) {
    return {};
  }
  static void surround(std::uint32_t /*word*/, Stage /*stage*/) {}
};

template <Arranger A, Editor E = NoEditor>
class ForestBuilder {
 public:
  ForestBuilder(SentenceParts& parts, const TreeletTable& table, const PruningOptions& pruning, A arranger,
                E editor = {})
      : parts_(parts),
        table_(table),
        arranger_(std::move(arranger)),
        editor_(std::move(editor)),
        matcher_(table, parts.context, parts.tree, pruning) {}

  void build() {
    for (const std::uint32_t word : parts_.tree.shape().bottom_up()) {
      SharedSubtrees::Subtree subtree;
      add_word(word, matcher_.at(word), true, subtree);
    }
    parts_.forest.set_root(parts_.subtrees[parts_.tree.shape().root()]);
  }

  /// Adds what this tree has and the earlier trees of its forest lack. It sets no root.
  void build(SharedSubtrees& shared) {
    matcher_.alone_scores().swap(shared.alone_scores());
    for (const std::uint32_t word : parts_.tree.shape().bottom_up()) {
      const SharedSubtrees::Seen seen = shared.visit(word, parts_.tree, table_);
      parts_.groups[word] = shared.groups(word);
      if (seen != SharedSubtrees::Seen::all) {
        // Whichever tree adds to a node of the parses uses that node's stages, so its alternatives share
        // beams.
        first_stage_ = shared.node(word) * stages_of_a_word;
        add_word(word, matcher_.at(word, [&](const Subgraph& source) { return shared.is_new(source); }),
                 seen == SharedSubtrees::Seen::nothing, shared.subtree(word));
        shared.groups(word) = parts_.groups[word];
      }
      parts_.subtrees[word] = shared.subtree(word).outer;
      parts_.likeliest_roots[word] = shared.subtree(word).likeliest_root;
    }
    matcher_.alone_scores().swap(shared.alone_scores());
  }

 private:
  /// A word takes three runs of stages: for its groups, its pairs and its editor.
  static constexpr Stage stages_of_a_word = 3 * (max_target_size + 1) * (LatticeArranger::stages + 1);

  /// Adds the matches under the subtree's nodes, which it makes if they are not there yet.
  void add_word(std::uint32_t word, std::span<const Match> matches, bool are_all,
                SharedSubtrees::Subtree& subtree) {
    auto placed = static_cast<NodeId>(parts_.forest.node_count());
    scratch_.clear();
    add_groups(word, matches);
    const Stage stage = begin_stages();
    if (subtree.inner == no_id) subtree.inner = parts_.forest.add_node(stage);
    parts_.writer.begin_subtree(subtree.inner, parts_.tree, word, parts_.subtrees);
    parts_.subtrees[word] = subtree.inner;
    add_pairs(word, matches, are_all);
    if (subtree.outer == no_id) {
      editor_.surround(word, begin_stages());
      subtree.outer = parts_.subtrees[word];
      subtree.likeliest_root = parts_.likeliest_roots[word];
    }
    for (; placed < parts_.forest.node_count(); ++placed) parts_.forest.set_tree_node(placed, word);
  }

  /// Target subtrees of one height share their stages, which follow those of lower ones.
  Stage stage_at(std::size_t height) const {
    return first_stage_ + (height + 1) * (LatticeArranger::stages + 1);
  }
  /// Returns the stage for the roots of the pairs that are added next.
  Stage begin_stages() {
    first_stage_ = stage_at(max_target_size);
    return stage_at(max_target_size);
  }

  static Columns columns_of(const Application& pair, const PairScores& scores) {
    Columns columns;
    columns.values[Columns::treelets] = 1;
    columns.values[Columns::wildcards] = pair.source().wildcard ? 1 : 0;
    columns.values[Columns::deletions] = pair.size() == 1 && pair.target().words[0] == gap_word ? 1 : 0;
    std::ranges::copy(scores.values, columns.values.begin() + Columns::pair_scores);
    return columns;
  }

  /// Arranges all below the pair's root. A subtree that another pair has too is arranged only once.
  const Application& apply(const Subgraph& source, TargetSide target, float gain) {
    Application& pair = scratch_.copy(std::array{Application(parts_.tree, source, target, scratch_)}).front();
    for (const std::uint32_t word : pair.bottom_up()) {
      if (word == pair.root()) break;
      if (!pair[word].open) {
        parts_.writer.settle(pair, word);
        continue;
      }
      pair.write_subtree_key(word, subtree_key_);
      const auto [node, fresh] = arranged_.insert(subtree_key_, no_id);
      if (fresh) {
        node = parts_.forest.add_node(stage_at(pair[word].height));
        const OpenHead head{.pair = &pair, .word = word, .gain = gain};
        arranger_.arrange(std::span(&head, 1), node);
      }
      pair[word].node = node;
    }
    return pair;
  }

  /// Adds the pairs under the word's node, and its stand-ins too if those pairs are all that match.
  void add_pairs(std::uint32_t word, std::span<const Match> matches, bool are_all) {
    const NodeId whole = parts_.subtrees[word];
    heads_.clear();
    const auto add = [&](const Application& pair, const Columns& columns, float gain) {
      if (pair[pair.root()].open) {
        heads_.push_back({&pair, pair.root(), columns, gain});
        return;
      }
      arrangement_.reset(&pair, {.word = pair.root()});
      for (const Side side : {left, right}) {
        pair.for_each_modifier(pair.root(), side == right,
                               [&](std::uint32_t own) { arrangement_.sides[side].push_back({.word = own}); });
      }
      parts_.writer.write(whole, arrangement_, columns.values);
    };
    bool known = false;
    float likeliest = 0;
    parts_.likeliest_roots[word] = {no_id, word};
    for (const Match& match : matches) {
      if (match.source->wildcard) continue;
      const Application& pair = apply(*match.source, match.target, match.gain);
      if (const float direct = match.pair->scores.values[PairScores::direct]; match.source->size == 1) {
        if (!known || direct > likeliest) parts_.likeliest_roots[word] = pair.target_word(pair.root());
        likeliest = known ? std::max(likeliest, direct) : direct;
        known = true;
      }
      add(pair, columns_of(pair, match.pair->scores), match.gain);
    }
    for (const auto& [match, column] : editor_.trim(word, matches)) {
      const Application& pair = apply(*match.source, match.target, match.gain);
      Columns columns = columns_of(pair, match.pair->scores);
      columns.values[column] = 1;
      add(pair, columns, match.gain);
    }
    if (!are_all) {
      arranger_.arrange(heads_, whole);
      return;
    }
    for (const auto& stand_in : parts_.surface.stand_ins(parts_.tree.shape().word(word), known)) {
      static constexpr std::array<TargetNode, WordGuesser::most_words> under_first{
          {{.links = 1}, {.parent = 0, .links = 1}, {.parent = 0, .links = 1}}};
      const auto words = scratch_.allocate<WordId>(stand_in.size());
      for (std::size_t i = 0; i < words.size(); ++i) words[i] = parts_.forest.word_id(stand_in[i]);
      const Subgraph& alone = scratch_.copy(std::array{Subgraph{.size = 1, .nodes = {word}}}).front();
      const Application& pair = apply(alone, {words, std::span(under_first).first(words.size())}, 0);
      Columns columns = columns_of(pair, {});
      columns.values[Columns::unknown] = 1;
      add(pair, columns, 0);
    }
    arranger_.arrange(heads_, whole);
  }

  void add_groups(std::uint32_t head, std::span<const Match> matches) {
    const Stage stage = begin_stages();
    for (const Match& match : matches) {
      if (!match.source->wildcard) continue;
      const Application& pair = apply(*match.source, match.target, match.gain);
      // The children of an unlinked word would belong to the wildcard, which is not this pair's to order.
      if (pair[pair.root()].open || pair.size() == 1) continue;
      const BothSides<bool> sides{pair.root() > 0, pair.root() + 1 < pair.size()};
      const SentenceParts::Group& group = group_for(head, *match.source, sides, stage);
      const Columns columns = columns_of(pair, match.pair->scores);
      std::span<const float> scores = columns.values;
      for (const Side side : {left, right}) {
        if (sides[side])
          parts_.writer.write_group(group.nodes[side], pair, side == right, std::exchange(scores, {}));
      }
    }
  }

  /// Pairs on one side are rivals in one node. The halves of a pair on both sides must stay together.
  const SentenceParts::Group& group_for(std::uint32_t head, const Subgraph& source, BothSides<bool> sides,
                                        Stage stage) {
    const auto children = parts_.tree.children(head);
    BothSides<ItemSet> items{};
    for (std::uint32_t index = 1; index < source.size; ++index) {
      if (source.parents[index] != 0) continue;
      const bool on_right = sides[right] && (!sides[left] || source.nodes[index] > head);
      items[on_right ? right : left] |=
          ItemSet{1} << (std::ranges::find(children, source.nodes[index]) - children.begin());
    }
    auto& groups = parts_.groups[head];
    for (const auto& group : groups) {
      if (sides[left] != sides[right] && group.children == items &&
          (group.nodes[left] == no_id || group.nodes[right] == no_id)) {
        return group;
      }
    }
    const auto node_if = [&](bool wanted) { return wanted ? parts_.forest.add_node(stage) : no_id; };
    return groups.emplace_back(SentenceParts::Group{items, {node_if(sides[left]), node_if(sides[right])}});
  }

  SentenceParts& parts_;
  const TreeletTable& table_;
  A arranger_;
  E editor_;
  Matcher matcher_;
  Stage first_stage_ = 0;
  /// Holds the pairs at the word in hand.
  Arena scratch_;
  std::vector<OpenHead> heads_;
  graft::detail::SequenceMap<std::uint32_t, NodeId> arranged_;
  std::vector<std::uint32_t> subtree_key_;
  Arrangement arrangement_;
};

namespace detail {

inline void require_few_children(const DependencyTree& tree) {
  for (std::uint32_t node = 0; node < tree.size(); ++node)
    graft::detail::check_limit(tree.children(node).size(), max_items, "children under one word");
}

inline SentenceParts parts_for(const SourceTree& tree, Forest<Rule>& forest, const OrderModel* order,
                               ContextLexicon::Sentence& context, const SurfaceModel& surface) {
  return {tree,
          forest,
          RuleWriter(forest, tree, order),
          context,
          std::vector(tree.size(), no_id),
          std::vector<std::vector<SentenceParts::Group>>(tree.size()),
          surface};
}

}  // namespace detail

/// `make_builder` returns a ForestBuilder. `order` is null to leave the order model out. `scores_swaps` gives
/// the rules their tail_words.
template <std::invocable<SentenceParts&> MakeBuilder>
Forest<Rule> build_forest(DependencyTree input, const Tables& tables, const OrderModel* order,
                          const Vocabulary& target_words, const MakeBuilder& make_builder,
                          const SurfaceModel& surface = {}, bool scores_swaps = false) {
  detail::require_few_children(input);
  Forest<Rule> forest(target_words);
  if (input.empty()) return forest;
  SourceSentence& sentence = forest.set_sentence(SourceSentence(std::move(input)));
  const SourceTree tree = tables.index(*sentence.dependencies());
  auto& context = sentence.attach(ContextLexicon::Sentence(tables.context, word_contexts(tree.shape())));
  SentenceParts parts = detail::parts_for(tree, forest, order, context, surface);
  PlacedWords placed(forest.arena());
  if (scores_swaps) parts.writer.note_placed_words(placed);
  make_builder(parts).build();
  return forest;
}

}  // namespace graft::dependency

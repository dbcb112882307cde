// Spells an arrangement of a head and its modifiers as a rule, and adds its edge to the forest.
#pragma once

#include <array>
#include <vector>

#include "graft/dependency/application.hpp"
#include "graft/dependency/columns.hpp"
#include "graft/dependency/placed_words.hpp"
#include "graft/dependency/rule.hpp"
#include "graft/parse/matched_parses.hpp"
#include "graft/search/forest.hpp"

namespace graft::dependency {

/// A head with modifiers on either side, which RuleWriter makes one rule of.
struct Arrangement {
  /// A target word of the pair with its subtree, or else a forest node.
  struct Piece {
    std::uint32_t word = no_id;
    NodeId node = no_id;
    /// The uncovered child that the node translates, where the arranger needs to know.
    std::uint32_t child = no_id;
  };

  const Application* pair = nullptr;
  /// A word here is the head word alone.
  Piece head;
  /// Left and right, each from the head outwards.
  std::array<std::vector<Piece>, 2> sides;
  bool completes = true;
  std::uint32_t narrowing = 1;

  void reset(const Application* of, Piece around) {
    pair = of;
    head = around;
    for (auto& side : sides) side.clear();
    completes = true;
    narrowing = 1;
  }
};

class RuleWriter {
 public:
  /// Without an order model, places score 0.
  RuleWriter(Forest<Rule>& forest, const SourceTree& tree, const OrderModel* order)
      : forest_(forest), order_(order), sentence_(forest.arena().copy(tree.words())) {}

  /// From now on, a rule that translates words has their edges as its part of the parses. `edges` is by word.
  /// Both arguments must outlive the writer.
  void note_parses(MatchedParses& matched, std::span<const std::uint32_t> edges) {
    matched_ = &matched;
    parse_edges_ = edges;
  }

  /// From now on, rules have their tail_words. `placed` must outlive the writer.
  void note_placed_words(PlacedWords& placed) { placed_ = &placed; }
  /// Says that a node will translate this word and all below it. `subtrees` has the node of each child.
  void begin_subtree(NodeId node, const SourceTree& tree, std::uint32_t word,
                     std::span<const NodeId> subtrees) {
    if (placed_ == nullptr) return;
    tails_.clear();
    for (const std::uint32_t child : tree.children(word)) tails_.push_back(subtrees[child]);
    placed_->settle(node, {&word, 1}, tails_);
  }

  /// The order model's log probability of a modifier at this place: -1 is the nearest on the left.
  float order_score(TargetWord head, TargetWord modifier, int place) {
    if (order_ == nullptr || head.word == no_id) return 0;
    // The fields are fixed, so two questions have the same key with a chance of 2^-63.
    const std::uint64_t question =
        hash_values(pack_pair(head.word, modifier.word), pack_pair(head.source, modifier.source));
    const auto [answer, fresh] = answers_.insert(question >> 1U, nullptr);
    if (fresh) answer = order_->log_probabilities(OrderModel::question(sentence_, head, modifier)).data();
    return answer[OrderModel::class_of(place)];
  }

  /// Scores the order within a closed word's subtree, after those of its modifiers.
  void settle(Application& pair, std::uint32_t head) {
    HeadState state = HeadState::of(pair.target_word(head));
    for (const bool right : {false, true}) {
      pair.for_each_modifier(head, right, [&](std::uint32_t word) {
        pair[head].settled_order += pair[word].settled_order + place(state, pair.target_word(word), right);
      });
    }
  }

  void write(NodeId node, const Arrangement& arrangement, std::span<const float> columns) {
    pair_ = arrangement.pair;
    begin_rule(arrangement.head.word == no_id, arrangement.completes);
    if (rule_.extends) {
      tails_.push_back(arrangement.head.node);
    } else {
      rule_.start = HeadState::of(pair_->target_word(arrangement.head.word));
    }
    const std::size_t first_left = tails_.size();
    attach(arrangement.sides[0], false);
    std::size_t next_left = tails_.size();
    std::size_t next_right = tails_.size();
    attach(arrangement.sides[1], true);

    for (std::size_t i = arrangement.sides[0].size(); i-- > 0;) {
      const auto& piece = arrangement.sides[0][i];
      spell(piece, piece.word == no_id && next_left > first_left ? --next_left : 0);
    }
    if (rule_.extends) {
      symbols_.push_back(Symbol::variable(0));
    } else {
      spell_word(arrangement.head.word);
    }
    for (const auto& piece : arrangement.sides[1]) spell(piece, piece.word == no_id ? next_right++ : 0);
    add_edge(node, columns, details(columns, arrangement.narrowing));
  }

  /// One side of a wildcard pair. To the order model it is one modifier, headed by the nearest of its words.
  void write_group(NodeId node, const Application& pair, bool right, std::span<const float> columns) {
    pair_ = &pair;
    begin_rule(false, true);
    pair.for_each_modifier(pair.root(), right, [&](std::uint32_t word) {
      if (rule_.start.word == no_id) rule_.start = HeadState::of(pair.target_word(word));
      rule_.settled_order += pair[word].settled_order;
    });
    spell_span(right ? pair.root() + 1 : 0, right ? pair.size() : pair.root());
    add_edge(node, columns, details(columns, 1));
  }

  /// Unlinked words around a whole subtree, which stands at the gap among them. The order model ignores them.
  void write_around(NodeId node, std::uint32_t head, NodeId inner, std::span<const WordId> words,
                    std::span<const float> columns) {
    begin_rule(true, true);
    tails_.push_back(inner);
    for (const WordId word : words) {
      if (word != gap_word) link(implied_, 1);
      symbols_.push_back(word == gap_word ? Symbol::variable(0) : Symbol::word(word));
    }
    const std::uint32_t count = implied_.empty() ? 0 : 1;
    add_edge(node, columns, {.positions = {&head, count}, .borrowed = count});
  }

  /// A rule that only passes on a subtree, as the choice of one root among several does.
  void write_choice(NodeId node, NodeId inner, std::uint32_t parse_part) {
    begin_rule(true, true);
    tails_.push_back(inner);
    symbols_.push_back(Symbol::variable(0));
    add_edge(node, {}, {.parse_part = parse_part});
  }

 private:
  void begin_rule(bool extends, bool completes) {
    rule_ = {.sentence = sentence_, .extends = extends, .completes = completes};
    symbols_.clear();
    links_.clear();
    implied_.clear();
    attachments_.clear();
    tails_.clear();
  }

  float place(HeadState& state, TargetWord modifier, bool right) {
    if (order_ == nullptr || state.word == no_id) return 0;
    return order_score(state.head(), modifier, state.take_place(right));
  }

  // A modifier's place is known now if the head is, and no tail comes between them.
  void attach(const std::vector<Arrangement::Piece>& pieces, bool right) {
    bool known = !rule_.extends;
    for (const auto& piece : pieces) {
      known = known && piece.word != no_id;
      if (piece.word == no_id) {
        attachments_.push_back({static_cast<std::uint32_t>(tails_.size()), {}, right});
        tails_.push_back(piece.node);
        continue;
      }
      rule_.settled_order += (*pair_)[piece.word].settled_order;
      if (known) {
        rule_.settled_order += place(rule_.start, pair_->target_word(piece.word), right);
      } else {
        attachments_.push_back({no_id, pair_->target_word(piece.word), right});
      }
    }
  }

  void spell(const Arrangement::Piece& piece, std::size_t tail) {
    if (piece.word == no_id) {
      symbols_.push_back(Symbol::variable(static_cast<std::uint32_t>(tail)));
    } else {
      spell_span((*pair_)[piece.word].first, (*pair_)[piece.word].end);
    }
  }

  // The largest subtree that starts at a word and has a node of its own becomes a variable.
  void spell_span(std::uint32_t first, std::uint32_t end) {
    const Application& pair = *pair_;
    for (std::uint32_t word = first; word < end;) {
      std::uint32_t packed = no_id;
      for (std::uint32_t top = word; top < end && pair[top].first == word;
           top = pair.target().nodes[top].parent) {
        if (pair[top].node != no_id && pair[top].end <= end) packed = top;
      }
      if (packed == no_id) {
        spell_word(word++);
        continue;
      }
      symbols_.push_back(Symbol::variable(static_cast<std::uint32_t>(tails_.size())));
      tails_.push_back(pair[packed].node);
      word = pair[packed].end;
    }
  }

  void spell_word(std::uint32_t word) {
    const TargetSide& target = pair_->target();
    if (target.words[word] == gap_word) return;
    const TargetNode node = target.nodes[word];
    link(links_, node.links);
    if (node.links == 0 && node.parent < target.nodes.size()) {
      const unsigned above = target.nodes[node.parent].links;
      link(implied_, above & -above);
    }
    symbols_.push_back(Symbol::word(target.words[word]));
  }

  /// From each source word whose bit is set, to the symbol that comes next.
  void link(Links& links, unsigned sources) const {
    for (; sources != 0; sources &= sources - 1) {
      links.push_back({static_cast<std::uint16_t>(std::countr_zero(sources)),
                       static_cast<std::uint16_t>(symbols_.size())});
    }
  }

  /// Of a pair's several rules, the one that carries its scores translates its words.
  EdgeDetails details(std::span<const float> columns, std::uint32_t narrowing) const {
    const bool owns = columns.size() > Columns::treelets && columns[Columns::treelets] != 0;
    if (!owns && links_.empty() && implied_.empty()) return {.narrowing = narrowing};
    const Subgraph& source = pair_->source();
    return {source.positions(), narrowing, owns ? source.first_word() : std::uint32_t{source.size},
            owns && matched_ != nullptr ? part_of(source) : no_id};
  }

  std::uint32_t part_of(const Subgraph& source) const {
    std::array<std::uint32_t, max_treelet_size + 1> edges{};
    for (std::uint32_t i = 0; i < source.word_count(); ++i)
      edges[i] = parse_edges_[source.nodes[source.first_word() + i]];
    return matched_->add(std::span(edges).first(source.word_count()));
  }

  void add_edge(NodeId node, std::span<const float> columns, const EdgeDetails& details) {
    Arena& arena = forest_.arena();
    rule_.symbols = arena.copy(symbols_);
    rule_.word_links = arena.copy(links_);
    rule_.implied_word_links = arena.copy(implied_);
    rule_.columns = arena.copy(columns);
    rule_.attachments = arena.copy(attachments_);
    rule_.tail_count = static_cast<std::uint16_t>(tails_.size());
    if (placed_ != nullptr) {
      rule_.tail_words = placed_->of_each(tails_);
      linked_words_.clear();
      for (const Link link : links_) {
        if (link.source < details.positions.size()) linked_words_.push_back(details.positions[link.source]);
      }
      placed_->settle(node, linked_words_, tails_);
    }
    forest_.add_edge(node, rule_, tails_, details);
  }

  Forest<Rule>& forest_;
  const OrderModel* order_;
  /// The order model's, by the hash of a head and a modifier.
  IdMap<const float*> answers_;
  std::span<const SourceWord> sentence_;
  MatchedParses* matched_ = nullptr;
  std::span<const std::uint32_t> parse_edges_;
  PlacedWords* placed_ = nullptr;
  std::vector<std::uint32_t> linked_words_;
  const Application* pair_ = nullptr;
  Rule rule_;
  std::vector<Symbol> symbols_;
  Links links_;
  Links implied_;
  std::vector<Attachment> attachments_;
  std::vector<NodeId> tails_;
};

}  // namespace graft::dependency

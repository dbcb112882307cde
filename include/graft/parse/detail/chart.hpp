// Fills the chart of one input, from short spans to long, and writes it into a forest.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <string>
#include <vector>

#include "graft/parse/chart_rules.hpp"
#include "graft/parse/detail/chart_input.hpp"
#include "graft/parse/detail/unary_closure.hpp"

namespace graft::detail {

template <ChartRules G>
class Chart {
 public:
  /// parse() throws LimitError as soon as work() passes `most_work`, or the chart passes its max_size.
  Chart(const G& rules, const ChartInput& input, const ChartOptions& options, const ChartStyle& style,
        std::size_t most_work, Forest<typename G::Rule>& forest)
      : rules_(rules),
        input_(input),
        options_(options),
        style_(style),
        most_work_(most_work),
        forest_(forest),
        sentence_(rules.sentence(input.longest_path(), forest.arena())),
        last_(input.last_state()),
        width_(input.width()),
        ids_(input.words().size(), no_id),
        spans_(std::size_t{last_} * width_),
        prefixes_(last_ + 1, no_id),
        items_(rules.grammar(), last_) {}

  /// Estimates the time that the chart has taken and that the search will take, in look-ups of the grammar.
  std::size_t work() const {
    constexpr std::size_t per_edge = 4;
    constexpr std::size_t per_rule = 8;
    return items_.lookup_count() + visits_ + per_edge * forest_.edge_count() + per_rule * matched_rules_;
  }

  /// Whether the input has a derivation.
  bool parse() {
    for (std::uint32_t size = 1; size <= last_; ++size) {
      for (std::uint32_t begin = 0; size <= width_ && begin + size <= last_; ++begin) {
        if (input_.is_span(begin, begin + size)) fill(begin, begin + size);
      }
      if (glues_goal(0) && !input_.is_span(0, size) && can_extend_prefix(size))
        extend_prefix(prefixes_[size] = forest_.add_node(), size);
    }
    if (style_.goal == no_id) glue_any_pieces();
    if (prefixes_[last_] != no_id) forest_.set_root(prefixes_[last_]);
    return prefixes_[last_] != no_id;
  }

 private:
  using Sentence = decltype(std::declval<const G&>().sentence({}, std::declval<Arena&>()));
  static_assert(
      !requires { &Sentence::admits; } || requires(Sentence& made) { made.admits(0U, 0U); },
      "graft: admits() would never be called; it takes a span's begin and end");
  static_assert(
      !requires { &Sentence::scores_cells; } || requires(Sentence& made) { made.scores_cells(); },
      "graft: scores_cells() would never be called; it takes nothing");
  using Items = DottedItems<SidesOf<G>>;
  static constexpr std::array variables{Symbol::variable(0), Symbol::variable(1)};
  static constexpr ChartRange start{Items::start, Items::start + 1};
  /// Stands for the bundle of the rule goal -> piece.
  static constexpr std::uint32_t first_piece = no_id;

  struct Span {
    ChartRange items;
    ChartRange cells;
  };
  /// A word of the input, and one translation of it that is in no table.
  struct Copy {
    std::uint32_t position;
    std::vector<std::string> words;
  };

  Span& span(std::uint32_t begin, std::uint32_t end) { return spans_[begin * width_ + (end - begin - 1)]; }
  std::span<const ChartCell> cells(std::uint32_t begin, std::uint32_t end) {
    const ChartRange range = end - begin <= width_ ? span(begin, end).cells : ChartRange{};
    return std::span(cells_).subspan(range.first, range.end - range.first);
  }

  BundleId bundle(std::uint32_t number) {
    const auto [id, fresh] = bundles_.insert(number, {});
    if (!fresh) return id;
    if constexpr (UnpacksBundles<G>) {
      id = forest_.add_bundle(rules_.bundle(number, forest_.arena()), number);
    } else {
      id = forest_.add_bundle(rules_.bundle(number), number);
    }
    matched_rules_ += forest_.bundle(id).size;
    return id;
  }
  BundleId step(ChartStep::Kind kind, std::span<const Symbol> target, std::uint32_t begin,
                std::uint32_t end) {
    return forest_.add_rule(sentence_.rule({kind, target, input_.column(begin), input_.column(end)}));
  }

  void fill(std::uint32_t begin, std::uint32_t end) {
    const std::uint32_t first_match = items_.size();
    const auto first_cell = static_cast<std::uint32_t>(cells_.size());
    copies_.clear();
    // The items of lone arcs are kept apart from the span's own, so that no longer span extends them.
    if (const auto lone_arcs = input_.lone_arcs(begin, end); !lone_arcs.empty()) {
      items_.open_span();
      for (const ChartInput::Arc& arc : lone_arcs) read_first_word(arc.position);
    }
    items_.open_span();
    const std::uint32_t first_item = items_.size();
    [[maybe_unused]] bool is_one_word = false;
    const auto arcs = input_.arcs_to(end);
    for (const auto& [from, to, position] : arcs) {
      if (from < begin) continue;
      if (from == begin) {
        is_one_word = true;
        read_first_word(position);
      } else {
        items_.read_word(span(begin, from).items, ids_[position], position);
        check_size();
      }
    }
    for (std::uint32_t split = begin + 1; split < end; ++split) {
      items_.read_cells(span(begin, split).items, cells(split, end));
    }
    items_.complete_items();
    visits_ += arcs.size() + (end - begin);
    ChartRange complete{first_match, items_.size()};
    if constexpr (requires { sentence_.admits(begin, end); }) {
      if (!is_one_word && !sentence_.admits(input_.column(begin), input_.column(end))) complete = {};
    }
    add_cells(complete, begin, end);
    span(begin, end).cells = {first_cell, static_cast<std::uint32_t>(cells_.size())};
    items_.read_cells(start, cells(begin, end));
    items_.complete_items();
    span(begin, end).items = {first_item, items_.size()};
    for (const ChartCell& cell : cells(begin, end)) {
      if (begin == 0 && cell.category == style_.goal) prefixes_[end] = cell.node;
    }
    check_size();
  }

  /// Each arc comes here once, before any longer span reads its word.
  void read_first_word(std::uint32_t position) {
    const std::string_view word = input_.words()[position];
    const WordId id = ids_[position] = rules_.source_words().find(word);
    items_.read_word(start, id, position);
    for (auto& words : stand_ins(word, !is_copied(id))) copies_.push_back({position, std::move(words)});
  }

  void check_size() const {
    if (forest_.edge_count() + items_.way_count() > options_.max_size || work() > most_work_)
      throw_too_large();
  }
  [[noreturn]] void throw_too_large() const {
    if (work() > most_work_) throw LimitError("the lattice's chart passes lattice-effort");
    throw LimitError("the sentence's chart passes max-chart, " + std::to_string(options_.max_size) +
                     "; split the sentence or lower max-span");
  }

  bool is_copied(WordId word) const {
    if (style_.copies != Copies::unknown) return style_.copies == Copies::all;
    bool is_known = false;
    if (word == no_id) return true;
    if (const auto side = rules_.grammar().next({}, Symbol::word(word)))
      rules_.grammar().for_each_production(*side, [&](Category, std::uint32_t) { is_known = true; });
    return !is_known;
  }

  std::vector<std::vector<std::string>> stand_ins(std::string_view word, bool has_rules) const {
    if constexpr (requires { rules_.surface().stand_ins(word, has_rules); }) {
      return rules_.surface().stand_ins(word, has_rules);
    } else {
      return std::vector<std::vector<std::string>>(has_rules ? 0 : 1, {std::string(word)});
    }
  }

  void add_cells(ChartRange items, std::uint32_t begin, std::uint32_t end) {
    const bool is_glued = glues_goal(begin) && can_extend_prefix(end);
    find_categories(items, begin, is_glued);
    // The nodes of each turn have the derivations that close at most that many cycles.
    NodeId first_node = no_id;
    for (std::uint32_t turn = 0; turn <= std::min(closure_.cycle_count(), style_.cycle_turns); ++turn) {
      const NodeId turn_before = std::exchange(first_node, static_cast<NodeId>(forest_.node_count()));
      const Stage stage = forest_.next_stage();
      for (const auto& member : closure_.members()) forest_.add_node(stage + member.level);
      add_matches(items, first_node, begin, end);
      if (is_glued) extend_prefix(first_node + closure_.add(style_.goal), end);
      add_unary_rules(first_node, turn_before, end);
    }
    const std::size_t first_cell = cells_.size();
    for (const auto& member : closure_.members()) cells_.push_back({member.category, first_node++});
    score_cells(std::span(cells_).subspan(first_cell), begin, end);
  }

  void find_categories(ChartRange items, std::uint32_t begin, bool is_glued) {
    const auto& grammar = rules_.grammar();
    closure_.clear();
    for (std::uint32_t item = items.first; item < items.end; ++item) {
      grammar.for_each_production(items_.prefix(item),
                                  [&](Category head, [[maybe_unused]] std::uint32_t number) {
                                    closure_.add(head);
                                    if constexpr (requires { rules_.prefetch(number); })
                                      rules_.prefetch(number);
                                  });
    }
    if (!copies_.empty()) closure_.add(rules_.unknown_category());
    if (is_glued) closure_.add(style_.goal);
    closure_.close([&](Category tail) {
      if (glues_goal(begin) && is_piece(tail)) closure_.add_rule(tail, style_.goal, first_piece);
      if (const auto side = grammar.next({}, Symbol::variable(tail))) {
        grammar.for_each_production(
            *side, [&](Category head, std::uint32_t number) { closure_.add_rule(tail, head, number); });
      }
    });
  }

  void add_matches(ChartRange items, NodeId first_node, std::uint32_t begin, std::uint32_t end) {
    for (const auto& [position, words] : copies_) {
      forest_.add_edge(first_node + closure_.add(rules_.unknown_category()),
                       step(ChartStep::copy, forest_.symbols(words), begin, end), {},
                       {std::span(&position, 1)});
    }
    for (std::uint32_t item = items.first; item < items.end; ++item) {
      rules_.grammar().for_each_production(items_.prefix(item), [&](Category category, std::uint32_t number) {
        const NodeId head = first_node + closure_.add(category);
        const BundleId rules = bundle(number);
        items_.for_each_match(item, options_.max_splits,
                              [&](std::span<const NodeId> tails, std::span<const std::uint32_t> positions) {
                                forest_.add_edge(head, rules, tails, {positions});
                                check_size();
                              });
      });
    }
  }

  void add_unary_rules(NodeId first_node, NodeId turn_before, std::uint32_t end) {
    for (std::uint32_t member = 0; member < closure_.members().size(); ++member) {
      for (const auto& rule : closure_.rules(closure_.members()[member])) {
        if (rule.closes_cycle && turn_before == no_id) continue;
        const BundleId rules = rule.bundle == first_piece
                                   ? step(ChartStep::first_piece, std::span(variables).first(1), 0, end)
                                   : bundle(rule.bundle);
        forest_.add_edge(first_node + rule.head, rules,
                         std::array{(rule.closes_cycle ? turn_before : first_node) + member});
      }
    }
  }

  void score_cells([[maybe_unused]] std::span<ChartCell> made, [[maybe_unused]] std::uint32_t begin,
                   [[maybe_unused]] std::uint32_t end) {
    if constexpr (requires { sentence_.scores_cells(); }) {
      if (made.empty() || !sentence_.scores_cells()) return;
      const BundleId rule = step(ChartStep::cell, std::span(variables).first(1), begin, end);
      const Stage stage = forest_.next_stage();
      for (ChartCell& cell : made) {
        const NodeId tail = std::exchange(cell.node, forest_.add_node(stage));
        forest_.add_edge(cell.node, rule, std::span(&tail, 1));
      }
    }
  }

  bool glues_goal(std::uint32_t begin) const {
    return begin == 0 && style_.goal != no_id && options_.glue == Glue::always;
  }
  bool is_piece(Category category) const {
    return style_.goal == no_id || category == rules_.unknown_category();
  }

  /// Calls visit(prefix, piece) for each way to end a glued prefix at this state.
  template <std::invocable<NodeId, NodeId> Visit>
  void for_each_extension(std::uint32_t end, const Visit& visit) {
    for (std::uint32_t begin = end > width_ ? end - width_ : 1; begin < end; ++begin) {
      for (const ChartCell& cell : cells(begin, end)) {
        if (prefixes_[begin] != no_id && is_piece(cell.category)) visit(prefixes_[begin], cell.node);
      }
    }
  }
  bool can_extend_prefix(std::uint32_t end) {
    bool found = false;
    for_each_extension(end, [&](NodeId, NodeId) { found = true; });
    return found;
  }
  void extend_prefix(NodeId head, std::uint32_t end) {
    const BundleId next = step(ChartStep::next_piece, variables, 0, end);
    for_each_extension(
        end, [&](NodeId prefix, NodeId piece) { forest_.add_edge(head, next, std::array{prefix, piece}); });
  }

  void glue_any_pieces() {
    const bool whole = options_.glue == Glue::fallback && !cells(0, last_).empty();
    for (std::uint32_t end = whole ? last_ : 1; end <= last_; ++end) {
      if (cells(0, end).empty() && !can_extend_prefix(end)) continue;
      prefixes_[end] = forest_.add_node();
      if (end <= width_) {
        const BundleId first = step(ChartStep::first_piece, std::span(variables).first(1), 0, end);
        for (const ChartCell& cell : cells(0, end))
          forest_.add_edge(prefixes_[end], first, std::span(&cell.node, 1));
      }
      if (!whole) extend_prefix(prefixes_[end], end);
    }
  }

  const G& rules_;
  const ChartInput& input_;
  const ChartOptions& options_;
  ChartStyle style_;
  std::size_t most_work_;
  Forest<typename G::Rule>& forest_;
  Sentence sentence_;
  std::uint32_t last_;
  std::uint32_t width_;
  /// By position.
  std::vector<WordId> ids_;
  std::vector<Span> spans_;
  std::vector<ChartCell> cells_;
  /// By state, the node for all the input before it.
  std::vector<NodeId> prefixes_;
  /// These belong to the span in hand.
  std::vector<Copy> copies_;
  Items items_;
  UnaryClosure closure_;
  IdMap<BundleId> bundles_;
  /// The arcs and splits that spans have looked at, and the rules of the bundles that have matched.
  std::size_t visits_ = 0;
  std::size_t matched_rules_ = 0;
};

}  // namespace graft::detail

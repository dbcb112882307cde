// A rule source for string input: it parses the tokens bottom-up with a synchronous context-free grammar.
//
// The forest has a node for each span and category, and the categories of a span share a beam. Rules may have
// any length, and unary rules may form cycles. The root joins cells from left to right as pieces, and a word
// that no rule covers alone is copied, so every sentence has a translation. A piece may be of any category.
//
// The rules come from a type of yours:
//
//   struct MyRules {
//     using Rule = MyRule;
//     const ChartGrammar& grammar() const;
//     const Vocabulary& source_words() const;
//     const Vocabulary& target_words() const;
//     auto bundle(std::uint32_t number) const;         // a range of Rule, the same at every call
//     Category unknown_category() const;               // of a copied word
//     auto sentence(std::span<const std::string_view> words, Arena&) const;
//     bool lowercases() const;                         // optional: whether the input is to be lower-cased
//   };
//
// What sentence() returns makes the rules that are in no table: `Rule rule(const ChartStep&)`. Optionally it
// has `bool admits(begin, end)`, to keep longer spans from having cells, and `bool scores_cells()`, to have a
// ChartStep::cell rule above every cell, which can carry the scores of its span.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "graft/core/letter_case.hpp"
#include "graft/core/settings.hpp"
#include "graft/parse/detail/chart_items.hpp"

namespace graft {

/// Whether pieces compete with whole parses, or serve only where there is none.
enum class Glue { always, fallback };

/// How much of a sentence's chart is built.
struct ChartOptions {
  std::size_t max_span = 30;
  std::size_t max_splits = 32;
  std::size_t max_size = 20'000'000;
  Glue glue = Glue::always;

  void describe(SettingList& list) {
    list.number("max-span", max_span, 1, 1000, "most words under one rule; longer sentences are glued");
    list.number("max-splits", max_splits, 1, 1'000'000'000,
                "most ways that one source side matches one span");
    list.number("max-chart", max_size, 1, 1'000'000'000, "most edges and partial matches for a sentence");
    list.choice("glue", glue, {"always", "fallback"},
                "whether glued pieces compete with whole parses, or serve only where there is none");
  }
};

/// A rule that the parser needs. `target` is valid only during the call.
struct ChartStep {
  enum Kind { copy, cell, first_piece, next_piece };
  Kind kind;
  std::span<const Symbol> target;
  /// The words under the rule.
  std::uint32_t begin;
  std::uint32_t end;
};

/// The rules of a ChartParser, as above.
template <class G>
concept ChartRules =
    Rule<typename G::Rule> && requires(const G& rules, std::span<const std::string_view> words, Arena& arena,
                                       const ChartStep& step, std::uint32_t number) {
      { rules.grammar() } -> std::same_as<const ChartGrammar&>;
      { rules.source_words() } -> std::same_as<const Vocabulary&>;
      { rules.target_words() } -> std::same_as<const Vocabulary&>;
      { rules.bundle(number) } -> RangeOf<typename G::Rule>;
      { rules.unknown_category() } -> std::convertible_to<Category>;
      { rules.sentence(words, arena).rule(step) } -> std::convertible_to<typename G::Rule>;
    };

namespace detail {

template <ChartRules G>
class Chart {
 public:
  Chart(const G& rules, std::span<const std::string_view> words, const ChartOptions& options,
        Forest<typename G::Rule>& forest)
      : rules_(rules),
        words_(words),
        options_(options),
        forest_(forest),
        sentence_(rules.sentence(words, forest.arena())),
        length_(static_cast<std::uint32_t>(words.size())),
        width_(static_cast<std::uint32_t>(std::min(options.max_span, words.size()))),
        spans_(std::size_t{length_} * width_),
        items_(rules.grammar()) {
    for (const std::string_view word : words) ids_.push_back(rules.source_words().find(word));
  }

  void parse() {
    for (std::uint32_t size = 1; size <= width_; ++size) {
      for (std::uint32_t begin = 0; begin + size <= length_; ++begin) fill(begin, begin + size);
    }
    glue();
  }

 private:
  using Sentence = decltype(std::declval<const G&>().sentence({}, std::declval<Arena&>()));
  static_assert(
      !requires { &Sentence::admits; } || requires(Sentence& made) { made.admits(0U, 0U); },
      "graft: admits() would never be called; it takes a span's begin and end");
  static_assert(
      !requires { &Sentence::scores_cells; } || requires(Sentence& made) { made.scores_cells(); },
      "graft: scores_cells() would never be called; it takes nothing");
  static constexpr std::array variables{Symbol::variable(0), Symbol::variable(1)};
  static constexpr ChartRange start{DottedItems::start, DottedItems::start + 1};

  struct Span {
    ChartRange items;
    ChartRange cells;
  };

  Span& span(std::uint32_t begin, std::uint32_t end) { return spans_[begin * width_ + (end - begin - 1)]; }
  std::span<const ChartCell> cells(std::uint32_t begin, std::uint32_t end) {
    const ChartRange range = span(begin, end).cells;
    return std::span(cells_).subspan(range.first, range.end - range.first);
  }

  BundleId bundle(std::uint32_t number) {
    const auto [id, fresh] = bundles_.insert(number, {});
    if (fresh) id = forest_.add_bundle(rules_.bundle(number), number);
    return id;
  }
  BundleId step(ChartStep::Kind kind, std::span<const Symbol> target, std::uint32_t begin,
                std::uint32_t end) {
    return forest_.add_rule(sentence_.rule({kind, target, begin, end}));
  }

  void fill(std::uint32_t begin, std::uint32_t end) {
    items_.open_span();
    const std::uint32_t first_item = items_.size();
    const auto first_cell = static_cast<std::uint32_t>(cells_.size());
    items_.read_word(end - begin == 1 ? start : span(begin, end - 1).items, ids_[end - 1], end - 1);
    for (std::uint32_t split = begin + 1; split < end; ++split) {
      items_.read_cells(span(begin, split).items, cells(split, end));
    }
    bool admitted = true;
    if constexpr (requires { sentence_.admits(begin, end); }) {
      admitted = end - begin == 1 || sentence_.admits(begin, end);
    }
    if (admitted) add_cells({first_item, items_.size()}, begin, end);
    span(begin, end).cells = {first_cell, static_cast<std::uint32_t>(cells_.size())};
    items_.read_cells(start, cells(begin, end));
    span(begin, end).items = {first_item, items_.size()};
    if (forest_.edge_count() + items_.way_count() > options_.max_size) {
      throw LimitError("the sentence's chart passes max-chart, " + std::to_string(options_.max_size) +
                       "; split the sentence or lower max-span");
    }
  }

  void add_cells(ChartRange items, std::uint32_t begin, std::uint32_t end) {
    const ChartGrammar& grammar = rules_.grammar();
    closure_.clear();
    for (std::uint32_t item = items.first; item < items.end; ++item) {
      grammar.for_each_production(items_.prefix(item),
                                  [&](Category head, std::uint32_t) { closure_.add(head); });
    }
    const bool unknown = end - begin == 1 && closure_.members().empty();
    if (unknown) closure_.add(rules_.unknown_category());
    closure_.close(grammar);

    const auto first_node = static_cast<NodeId>(forest_.node_count());
    const std::size_t first_cell = cells_.size();
    const Stage stage = forest_.next_stage();
    for (const auto& member : closure_.members()) {
      cells_.push_back({member.category, forest_.add_node(stage + member.level)});
    }
    if (unknown) {
      const std::array copy{Symbol::word(forest_.word_id(words_[begin]))};
      forest_.add_edge(first_node, step(ChartStep::copy, copy, begin, end), {}, {std::span(&begin, 1)});
    }
    for (std::uint32_t item = items.first; item < items.end; ++item) {
      grammar.for_each_production(items_.prefix(item), [&](Category category, std::uint32_t number) {
        const NodeId head = first_node + closure_.add(category);
        const BundleId rules = bundle(number);
        items_.for_each_match(item, options_.max_splits,
                              [&](std::span<const NodeId> tails, std::span<const std::uint32_t> positions) {
                                forest_.add_edge(head, rules, tails, {positions});
                              });
      });
    }
    NodeId tail = first_node;
    for (const auto& member : closure_.members()) {
      for (const auto& rule : closure_.rules(member)) {
        if (rule.head != no_id)
          forest_.add_edge(first_node + rule.head, bundle(rule.bundle), std::span(&tail, 1));
      }
      ++tail;
    }
    score_cells(std::span(cells_).subspan(first_cell), begin, end);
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

  void glue() {
    const bool whole = options_.glue == Glue::fallback && length_ == width_ && !cells(0, length_).empty();
    std::vector<NodeId> prefixes(length_ + 1);
    for (std::uint32_t end = whole ? length_ : 1; end <= length_; ++end) {
      prefixes[end] = forest_.add_node();
      if (end <= width_) {
        const BundleId first = step(ChartStep::first_piece, std::span(variables).first(1), 0, end);
        for (const ChartCell& cell : cells(0, end))
          forest_.add_edge(prefixes[end], first, std::span(&cell.node, 1));
      }
      if (whole) return;
      const BundleId next = step(ChartStep::next_piece, variables, 0, end);
      for (std::uint32_t begin = end > width_ ? end - width_ : 1; begin < end; ++begin) {
        for (const ChartCell& cell : cells(begin, end)) {
          forest_.add_edge(prefixes[end], next, std::array{prefixes[begin], cell.node});
        }
      }
    }
  }

  const G& rules_;
  std::span<const std::string_view> words_;
  const ChartOptions& options_;
  Forest<typename G::Rule>& forest_;
  Sentence sentence_;
  std::uint32_t length_;
  std::uint32_t width_;
  std::vector<WordId> ids_;
  std::vector<Span> spans_;
  std::vector<ChartCell> cells_;
  DottedItems items_;
  UnaryClosure closure_;
  IdMap<BundleId> bundles_;
};

}  // namespace detail

template <ChartRules G>
class ChartParser {
 public:
  using Rule = typename G::Rule;
  /// Positions in word links have 16 bits.
  static constexpr std::size_t max_words = UINT16_MAX;

  explicit ChartParser(G rules, const ChartOptions& options = {})
      : rules_(std::move(rules)), options_(options) {
    if (options.max_span == 0 || options.max_splits == 0) {
      throw UsageError("max-span and max-splits must be at least 1");
    }
  }

  const G& rules() const { return rules_; }
  [[nodiscard]] bool lowercases() const {
    if constexpr (requires { rules_.lowercases(); }) {
      return rules_.lowercases();
    } else {
      return false;
    }
  }

  /// Empty for an empty sentence. Throws LimitError past max_words or ChartOptions::max_size.
  template <TokenRange Tokens>
  [[nodiscard]] Forest<Rule> forest(const Tokens& tokens) const {
    const auto count = static_cast<std::size_t>(std::ranges::distance(tokens));
    if (count > max_words) throw LimitError("the sentence has more than 65535 words; split it");
    std::vector<std::string> copies;  // The range may make its strings on demand.
    copies.reserve(count);
    for (const auto& token : tokens) copies.emplace_back(std::string_view(token));
    if (lowercases()) std::ranges::transform(copies, copies.begin(), lowercase);
    const std::vector<std::string_view> words(copies.begin(), copies.end());
    Forest<Rule> forest(rules_.target_words());
    forest.set_sentence(SourceSentence(words));
    if (!words.empty()) detail::Chart<G>(rules_, words, options_, forest).parse();
    return forest;
  }

 private:
  G rules_;
  ChartOptions options_;
};

/// Whether one cell covers the whole input of a forest that a ChartParser made.
template <Rule R>
bool has_whole_parse(const Forest<R>& forest) {
  for (auto edge = static_cast<EdgeId>(forest.edge_count()); edge-- > 0;) {
    if (forest.edge(edge).head != forest.root()) break;
    if (forest.edge(edge).arity == 1) return true;
  }
  return false;
}

}  // namespace graft

// A rule source for strings and lattices: it parses them bottom-up with a synchronous context-free grammar,
// whose rules come from a type of yours; see parse/chart_rules.hpp.
//
// The forest has a node for each span and category, and the categories of a span share a beam. Rules may have
// any length, and unary rules may form cycles. The root joins cells from left to right as pieces, and a word
// that no rule covers alone is copied, so every input has a translation. In a lattice, a span's length is
// that of its shortest path.
#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "graft/core/letter_case.hpp"
#include "graft/parse/detail/chart.hpp"
#include "graft/tree/penn_escapes.hpp"

namespace graft {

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
    for (std::string& word : copies) word = respell(word);
    const std::vector<std::string_view> words(copies.begin(), copies.end());
    return parse({words, options_.max_span}, SourceSentence(words));
  }

  /// The forest's sentence has the WordLattice attached.
  template <Lattice L>
  [[nodiscard]] Forest<Rule> forest(const L& input) const {
    const auto lattice = std::make_shared<WordLattice>(input);
    if (lattice->empty()) return forest(tokens(*lattice));
    lattice->rewrite_words([&](std::string_view word) { return respell(word); });
    SourceSentence sentence(tokens(*lattice));
    sentence.attach_shared<WordLattice>(lattice);
    return parse({*lattice, options_.max_span}, std::move(sentence));
  }

 private:
  std::string respell(std::string_view word) const {
    return known_spelling(lowercases() ? lowercase(word) : word, rules_.source_words());
  }

  Forest<Rule> parse(const detail::ChartInput& input, SourceSentence sentence) const {
    ChartStyle style;
    if constexpr (requires {
                    { rules_.style() } -> std::same_as<ChartStyle>;
                  })
      style = rules_.style();
    Forest<Rule> forest(rules_.target_words());
    if (!input.words().empty() && !detail::Chart<G>(rules_, input, options_, style, forest).parse()) {
      forest = Forest<Rule>(rules_.target_words());
      style = {no_id, style.copies == Copies::none ? Copies::unknown : style.copies, style.cycle_turns};
      detail::Chart<G>(rules_, input, options_, style, forest).parse();
    }
    forest.set_sentence(std::move(sentence));
    return forest;
  }

  G rules_;
  ChartOptions options_;
};

/// Whether one cell covers the whole input of a forest that a ChartParser made without a goal.
template <Rule R>
bool has_whole_parse(const Forest<R>& forest) {
  for (auto edge = static_cast<EdgeId>(forest.edge_count()); edge-- > 0;) {
    if (forest.edge(edge).head != forest.root()) break;
    if (forest.edge(edge).arity == 1) return true;
  }
  return false;
}

}  // namespace graft

// Features that only refine the ranking, and so are asked about few rules.
#include "graft/core/tokens.hpp"
#include "graft/search/detail/feature_slot.hpp"
#include "search/toy_features.hpp"
#include "support/every_hook.hpp"

namespace lazy_ranking_tests {

using namespace graft;
using namespace graft::testing;

const Vocabulary alphabet = letters(26);

/// It gives a word a value that depends on its position, and refuses one word at each position.
template <bool Refines>
struct Whim {
  static constexpr bool refines_ranking = Refines;
  static constexpr std::array names{Refines ? "refining" : "firm"};
  std::size_t* calls = nullptr;

  void score(const ToyRule& rule, FeatureValues& values, const OwnWords& place) const {
    if (place.words().empty()) return;
    if (calls != nullptr) ++*calls;
    const WordId word = rule.symbols.front().id();
    if (word == place.words().front()) values.refuse();
    values.add(0, static_cast<double>(hash_values(word, place.words().front(), Refines) % 1000) / 1000);
  }
};

struct LastLetter {
  static constexpr std::array names{"last"};
  static void score(const ToyRule& rule, FeatureValues& values, const OwnWords& /*place*/) {
    values.add(0, static_cast<double>(std::ranges::count(rule.symbols, Symbol::word(25))));
  }
};

/// It gives a word a value that depends on where its edge's tail starts.
struct TailWhim {
  static constexpr bool refines_ranking = true;
  static constexpr std::array names{"tail"};

  static void score(const ToyRule& rule, FeatureValues& values, const Place& place) {
    if (place.words().empty() || place.arity() == 0) return;
    const std::uint64_t hash = hash_values(rule.symbols.front().id(), place.tail_span(0).begin);
    values.add(0, static_cast<double>(hash % 1000) / 1000);
  }
};

/// Each position has the same bundle of rules, in which the later letters score less, and one rule joins them
/// all. Those rules have a tail without words, and the forest has many useless edges, as ranking would
/// otherwise be whole.
Forest<ToyRule> choices(std::uint32_t positions, std::uint32_t rule_count) {
  Forest<ToyRule> forest(alphabet);
  const std::array nothing{forest.add_node()};
  const BundleId empty = forest.add_rule({});
  forest.add_edge(nothing[0], empty);
  for (const NodeId useless = forest.add_node(); forest.edge_count() < 1000;) forest.add_edge(useless, empty);
  std::vector<ToyRule> rules;
  rules.reserve(rule_count);
  for (WordId word = 0; word < rule_count; ++word)
    rules.push_back({{Symbol::word(word), Symbol::variable(0)}, {-0.1 * word, 0}});
  const BundleId bundle = forest.add_bundle(rules);
  ToyRule join;
  std::vector<NodeId> tails;
  for (std::uint32_t position = 0; position < positions; ++position) {
    forest.add_edge(tails.emplace_back(forest.add_node()), bundle, nothing, {std::span(&position, 1)});
    join.symbols.push_back(Symbol::variable(position));
  }
  forest.add_edge(forest.add_node(), join, tails);
  forest.set_sentence(SourceSentence(std::vector<std::string>(positions, "word")));
  return forest;
}

/// The root has several edges that apply one bundle to the first word, each with another word as its tail.
Forest<ToyRule> one_word_with_many_tails(std::uint32_t tail_count) {
  Forest<ToyRule> forest(alphabet);
  const BundleId leaf = forest.add_rule({{Symbol::word(25)}});
  for (const NodeId useless = forest.add_node(); forest.edge_count() < 1000;) forest.add_edge(useless, leaf);
  for (std::uint32_t position = 1; position <= tail_count; ++position)
    forest.add_edge(forest.add_node(), leaf, {}, {std::span(&position, 1)});
  std::vector<ToyRule> rules;
  rules.reserve(20);
  for (WordId word = 0; word < 20; ++word)
    rules.push_back({{Symbol::word(word), Symbol::variable(0)}, {-0.1 * word, 0}});
  const BundleId bundle = forest.add_bundle(rules);
  const NodeId root = forest.add_node();
  for (NodeId tail = 1; tail < root; ++tail)
    forest.add_edge(root, bundle, std::array{tail}, {std::array{0U}});
  forest.set_sentence(SourceSentence(std::vector<std::string>(tail_count + 1, "word")));
  return forest;
}

template <class... F>
std::vector<Translation> decoded(const Forest<ToyRule>& forest, const SearchOptions& options,
                                 const NamedWeights& weights, std::size_t count, const F&... features) {
  auto decoder = toy_features_decoder(options, features...);
  decoder.set_named_weights(weights);
  return decoder.decode(forest, {.size = count});
}

TEST_CASE("without pruning, lazy ranking finds every derivation that whole ranking does") {
  const auto forest = choices(GENERATE(1, 2), GENERATE(1, 2, 3, 10, 26));
  const NamedWeights weights{{"refining", 3}, {"firm", 0.7}};
  SearchOptions plain = SearchOptions::unpruned();
  plain.pruning = Pruning::plain;
  std::vector<double> scores;
  for (const Translation& one : decoded(forest, plain, weights, 1000, Whim<true>{}, Whim<false>{}))
    scores.push_back(one.score);
  require_scores(decoded(forest, SearchOptions::unpruned(), weights, 1000, Whim<true>{}, Whim<false>{}),
                 scores);
}

TEST_CASE("a narrow search asks a refining feature about few rules, and any other about all") {
  std::size_t refining = 0;
  std::size_t firm = 0;
  const auto best = decoded(choices(3, 26), {.beam = 2, .pop_limit = 2}, {{"last", 10}}, 1,
                            Whim<true>{&refining}, Whim<false>{&firm}, LastLetter{});
  CHECK(join_tokens(best.at(0).words) == "z z z");
  CHECK(firm >= 78);
  CHECK(refining < 45);
}

TEST_CASE("under lazy ranking, neither the slot nor a feature without weight changes a list") {
  const auto forest = choices(4, 26);
  const SearchOptions narrow{.beam = 3, .pop_limit = 4};
  const auto listed = decoded(forest, narrow, {{"refining", 3}}, 20, Whim<true>{}, LastLetter{});
  graft::detail::FeatureSlot<ToyRule> slot;
  slot.add(graft::detail::erase_scorer<ToyRule>(graft::detail::FeatureScorer<Whim<true>>({})));
  slot.add(graft::detail::erase_scorer<ToyRule>(graft::detail::FeatureScorer<LastLetter>({})));
  require_same_lists(decoded(forest, narrow, {{"refining", 3}}, 20, slot), listed);
  const auto alone = decoded(forest, narrow, {{"refining", 3}}, 20, Whim<true>{});
  CHECK(std::ranges::equal(alone, listed, {}, &Translation::words, &Translation::words));
  CHECK(alone.size() > 1);
}

TEST_CASE("edges with the same words share those words' scores, and each keeps the scores of its place") {
  const auto forest = one_word_with_many_tails(5);
  const NamedWeights weights{{"refining", 3}, {"tail", 2}};
  SearchOptions plain = SearchOptions::unpruned();
  plain.pruning = Pruning::plain;
  std::size_t whole_calls = 0;
  std::size_t lazy_calls = 0;
  std::vector<double> scores;
  for (const Translation& one : decoded(forest, plain, weights, 1000, Whim<true>{&whole_calls}, TailWhim{}))
    scores.push_back(one.score);
  require_scores(
      decoded(forest, SearchOptions::unpruned(), weights, 1000, Whim<true>{&lazy_calls}, TailWhim{}), scores);
  CHECK(whole_calls - lazy_calls == 4 * 20);

  const SearchOptions narrow{.beam = 3, .pop_limit = 6};
  const auto shared = decoded(forest, narrow, weights, 20, Whim<true>{}, TailWhim{});
  const auto unshared = decoded(forest, narrow, weights, 20, Whim<true>{}, TailWhim{}, LastLetter{});
  CHECK(std::ranges::equal(shared, unshared, {}, &Translation::score, &Translation::score));
  CHECK(shared.size() > 1);
}

}  // namespace lazy_ranking_tests

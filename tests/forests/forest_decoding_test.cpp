// Translating a forest of parses, against translating each of its trees.
#include <limits>

#include "forests/random_parses.hpp"
#include "graft/parse/forest_views.hpp"
#include "graft/systems/template/decoder.hpp"
#include "graft/systems/template/train.hpp"
#include "graft/systems/tree_to_string/decoder.hpp"
#include "graft/systems/tree_to_string/train.hpp"
#include "graft/systems/treelet/decoder.hpp"
#include "graft/systems/treelet/train.hpp"
#include "support/catch.hpp"

namespace forest_tests {

constexpr std::size_t every_tree = 100'000;
constexpr float unlimited = std::numeric_limits<float>::infinity();

constexpr ParseOptions whole_forest{.parses = ParseOptions::Parses::forest, .trees = every_tree};

TrainingJob small_job() { return {.language = {.order = 2, .classes = 0}, .threads = 1}; }

/// The decoder must not prune, and its features must read no more of a tree than their rule matched.
template <class Tree>
void check_against_each_tree(const auto& decoder, const ParseForest& parses) {
  const double parse_weight = decoder.named_weights().at("parse");
  const auto score_of = [&](const Tree& tree) { return decoder.translate(tree).at(0).score; };
  double best = -unlimited;
  for (const ForestTree& tree : likely_trees(parses, every_tree)) {
    const double shortfall = tree.score - parses.best_score(parses.goal());
    best = std::max(best, score_of(std::get<Tree>(parses.tree(tree.edges))) + parse_weight * shortfall);
  }
  const auto forest = decoder.forest(parses);
  const Translation found = decoder.decode(forest).at(0);
  REQUIRE(found.score == Approx(best).margin(1e-3));

  const auto* matched = forest.sentence().template find<MatchedParses>();
  if (matched == nullptr) return;
  const auto& names = decoder.feature_names();
  const double parse = found.features[std::ranges::find(names, "parse") - names.begin()];
  const Tree winner = std::get<Tree>(matched->parse_of(forest, found.steps));
  REQUIRE(score_of(winner) + parse_weight * parse == Approx(best).margin(1e-3));
}

void check_forest_of_one_tree(const auto& decoder, const DependencyTree& tree) {
  const auto of_tree = decoder.translate(tree, {.size = 5});
  const auto of_forest = decoder.translate(to_parse_forest(tree), {.size = 5});
  REQUIRE(std::ranges::equal(of_tree, of_forest, [](const Translation& one, const Translation& other) {
    return one.words == other.words && one.features == other.features && one.alignment == other.alignment;
  }));
}

/// Counts the rules whose node does not have the children that their sentence says it has.
struct OrphanCount {
  static constexpr std::array names{"orphans", "rivals"};
  static void score(const TableRule& /*rule*/, FeatureValues& values, const Place& place) {
    const SourceSentence& sentence = place.sentence();
    if (place.node() == no_id) return;
    const bool is_leaf = sentence.label(place.node()) == "NN" || sentence.label(place.node()) == "VB";
    values.add(0, is_leaf == sentence.children(place.node()).empty() ? 0 : 1);
    values.add(1, place.node() >= sentence.phrases()->size() ? 1 : 0);
  }
};

TEST_CASE("tree-to-string finds the best translation over all trees of a forest") {
  std::mt19937 random(4);
  const Corpus<DependencyTree> treebank = random_treebank(random);
  Corpus<PhraseTree> corpus;
  for (std::size_t i = 0; i < treebank.size(); ++i)
    corpus.add(phrase_view(treebank.source[i]), treebank.target[i], treebank.links[i]);
  const auto model = tree_to_string::train(corpus, {.context = {.passes = 0}}, small_job());
  auto decoder = tree_to_string::make_decoder(
      model, {.search = SearchOptions::unpruned(), .parsing = whole_forest}, OrphanCount{});
  // A forest offers the fall-back where some of its trees need it, which must not tempt the others.
  decoder.set_named_weights({{"unk", -50}});
  double rivals = 0;
  for (int trial = 0; trial < 25; ++trial) {
    const ParseForest parses = random_parses(random);
    check_against_each_tree<PhraseTree>(decoder, phrase_view(parses, every_tree));
    const Translation best = decoder.translate(parses).at(0);
    REQUIRE(best.features.tail(2)[0] == 0);
    rivals += best.features.tail(2)[1];
    check_forest_of_one_tree(decoder, std::get<DependencyTree>(parses.tree()));
  }
  CHECK(rivals > 0);
}

TEST_CASE("treelets find the best translation over all trees of a forest") {
  std::mt19937 random(5);
  const auto model = treelet::train(random_treebank(random), {.context = {.passes = 0}}, small_job());
  auto decoder = treelet::make_decoder(model, {.search = SearchOptions::unpruned(),
                                               .pruning = dependency::PruningOptions::none(),
                                               .ordering = {.threshold = unlimited, .width = 1000},
                                               .parsing = whole_forest});
  decoder.set_named_weights({{"order", 0}, {"precedence", 0}, {"inside", 0}});
  for (int trial = 0; trial < 25; ++trial) {
    const ParseForest parses = random_parses(random);
    check_against_each_tree<DependencyTree>(decoder, parses);
    check_forest_of_one_tree(decoder, std::get<DependencyTree>(parses.tree()));
  }
  const auto of_best = treelet::make_decoder(model);
  const ParseForest parses = random_parses(random);
  CHECK_FALSE(of_best.features().knows("parse"));
  CHECK(of_best.forest(parses).edge_count() ==
        of_best.forest(std::get<DependencyTree>(parses.tree())).edge_count());
  CHECK(decoder.translate(ParseForest()).empty());
  CHECK_THROWS_AS(decoder.translate(phrase_view(random_parses(random), 1)), UsageError);
}

TEST_CASE("order templates find the best translation over all trees of a forest") {
  std::mt19937 random(6);
  const auto model =
      order_template::train(random_treebank(random), {.treelets = {.context = {.passes = 0}}}, small_job());
  const auto decoder =
      order_template::make_decoder(model, {.search = SearchOptions::unpruned(),
                                           .pruning = dependency::PruningOptions::none(),
                                           .unification = {.orders = 1000,
                                                           .ratio = 0,
                                                           .fallback = order_template::Fallback::source_order,
                                                           .joint_margin = unlimited},
                                           .insertions = {.enabled = false},
                                           .parsing = whole_forest});
  for (int trial = 0; trial < 25; ++trial) {
    const ParseForest parses = random_parses(random);
    check_against_each_tree<DependencyTree>(decoder, parses);
    check_forest_of_one_tree(decoder, std::get<DependencyTree>(parses.tree()));
  }
}

}  // namespace forest_tests

#include "graft/systems/treelet/decoder.hpp"
#include "graft/systems/treelet/train.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "treelet/toy_corpus.hpp"

using namespace graft;
using namespace graft::testing;

namespace {

const treelet::DecodeOptions everything{SearchOptions::unpruned(), treelet::PruningOptions::none(),
                                        treelet::OrderingOptions::unpruned()};
const TrainingJob small_job{.language = {.order = 3, .classes = 4}, .threads = 1};

std::set<std::string> pairs_of(const ToyPair& pair, const treelet::ExtractionOptions& options) {
  const auto corpus = toy_corpus({pair});
  const DependencyTree& shape = corpus.source[0];
  Vocabulary words;
  const dependency::SourceTree tree(shape, [&](std::string_view text) { return words.add(text); });
  const std::vector<WordId> target = words.add_all(corpus.target[0]);
  std::set<std::string> pairs;
  dependency::detail::extract_pairs(
      {tree, target, corpus.links[0], project(shape, target.size(), corpus.links[0], rightmost_head)},
      options, [&](const auto& source, const dependency::TargetSide& side) {
        std::vector<std::string_view> text;
        for (const auto node : std::set(source.positions().begin(), source.positions().end())) {
          text.push_back(source.wildcard && node == source.nodes[0] ? "*" : shape.word(node));
        }
        text.emplace_back(">");
        for (const WordId word : side.words)
          text.push_back(word == dependency::gap_word ? "*" : words.spell(word));
        pairs.insert(join_tokens(text));
      });
  return pairs;
}

const ToyPair negation{"i/P/4 do/V/4 not/R/4 sleep/V/0", "je ne dors pas", "0-0 2-1 2-3 3-2"};

// The paper's figure 4: "installed on your computer" is one pair, and the rest comes from other sentences.
treelet::Model installed_model(const treelet::TrainOptions& options = {}) {
  return treelet::train(toy_corpus({{"installed/V/0 on/P/1 your/D/4 computer/N/2",
                                     "installés sur votre ordinateur", "0-0 1-1 2-2 3-3"},
                                    {"software/N/0", "logiciels", "0-0"},
                                    {"is/V/0", "sont", "0-0"}}),
                        options, small_job);
}

}  // namespace

TEST_CASE("extraction finds gapped, wildcard and empty pairs up to the size") {
  CHECK(pairs_of(negation, {.max_size = 1}) ==
        std::set<std::string>{"i > je", "do > *", "sleep > dors", "not * > ne * pas"});
  const auto larger = pairs_of(negation, {.max_size = 2});
  CHECK(larger.contains("i sleep > je dors"));
  CHECK(larger.contains("do not * > ne * pas"));
  CHECK(!larger.contains("i not sleep > je ne dors pas"));
  CHECK(!pairs_of(negation, {.contiguous_only = true}).contains("i sleep > je dors"));
  CHECK(!pairs_of(negation, {.wildcards = false}).contains("not * > ne * pas"));
}

TEST_CASE("a link that leaves a treelet blocks it, and unlinked target words come along") {
  CHECK(pairs_of({"credit/N/2 card/N/0", "la carte", "0-1 1-1"}, {}) ==
        std::set<std::string>{"credit card > la carte"});
}

TEST_CASE("the paper's treelet and two uncovered subtrees give 12 orderings") {
  const treelet::Model model = installed_model();
  const DependencyTree input = parsed("software/N/3 is/V/3 installed/V/0 on/P/3 your/D/6 computer/N/4");
  const auto list = [&](const treelet::DecodeOptions& options) {
    const auto decoder = treelet::make_decoder(model, options);
    auto translations = decoder.translate(input, {.size = 5000, .distinct = false});
    std::erase_if(translations,
                  [&](const Translation& one) { return value_of(decoder, one, "treelets") > 3; });
    return texts(translations);
  };
  const auto all = list(everything);
  CHECK(all.size() == 12);
  CHECK(std::set(all.begin(), all.end()).size() == 12);
  CHECK(all.contains("logiciels sont installés sur votre ordinateur"));
  CHECK(all.contains("installés logiciels sur votre ordinateur sont"));

  CHECK(list({.search = SearchOptions::unpruned(), .ordering = {treelet::Ordering::monotone}}) ==
        std::multiset<std::string>{"logiciels sont installés sur votre ordinateur"});
  CHECK(list({.search = SearchOptions::unpruned(), .ordering = {treelet::Ordering::greedy}}).size() == 1);
  CHECK(list({.search = SearchOptions::unpruned(), .ordering = {.budget = 0}}) ==
        list({.search = SearchOptions::unpruned(), .ordering = {treelet::Ordering::greedy}}));
}

TEST_CASE("the paper preset has the paper's features, its 12 orderings, and a greedy one for each split") {
  const treelet::Model model = installed_model(treelet::TrainOptions::paper_preset());
  CHECK(treelet::make_decoder(model).feature_names() ==
        std::vector<std::string>{"lm", "lmunk", "words", "order", "treelets", "direct", "inverse", "model1",
                                 "model1inverse"});
  const auto list = [&](const Settings& settings) {
    auto options = with_settings(treelet::DecodeOptions::paper_preset(), settings);
    options.search = SearchOptions::unpruned();
    const auto decoder = treelet::make_decoder(model, options);
    auto translations =
        decoder.translate(parsed("software/N/3 is/V/3 installed/V/0 on/P/3 your/D/6 computer/N/4"),
                          {.size = 5000, .distinct = false});
    std::erase_if(translations,
                  [&](const Translation& one) { return value_of(decoder, one, "treelets") > 3; });
    return texts(translations);
  };
  const auto all = list({});
  CHECK(all.size() == 12);
  CHECK(all.contains("logiciels sont installés sur votre ordinateur"));
  const auto greedy = list({{"ordering", "greedy"}});
  CHECK(greedy.size() == 3);
  CHECK(std::ranges::includes(all, greedy));
  CHECK(list({{"order-budget", "0"}}) == greedy);
}

TEST_CASE("the paper's greedy ordering fills each place by the order model") {
  std::vector<ToyPair> pairs(40, {"a/D/3 red/A/3 car/N/0", "x z y", "0-0 1-2 2-1"});
  pairs.resize(80, {"big/B/3 a/D/3 car/N/0", "x w z", "0-1 1-0 2-2"});
  auto training = treelet::TrainOptions::paper_preset();
  training.extraction = {.max_size = 1, .wildcards = false};
  auto model = treelet::train(toy_corpus(pairs), training, small_job);
  model.decoding = {{"ordering", "greedy"}};
  const auto orders =
      texts(treelet::make_decoder(model).translate(parsed("red/A/4 big/B/4 a/D/4 car/N/0"), {.size = 50}));
  CHECK(orders.size() == 4);
  CHECK(orders.contains("x w z y"));
}

TEST_CASE("a corpus with little reordering stores a narrower search") {
  const auto options_for = [](const std::string& links) {
    const std::vector<ToyPair> pairs(1000, {"a/D/2 b/N/0", "x y", links});
    return stored_options<treelet::DecodeOptions>(
        treelet::train(toy_corpus(pairs), {.context = {.passes = 0}}, small_job));
  };
  CHECK(options_for("0-0 1-1").search.threshold == 2);
  CHECK(std::isinf(options_for("0-1 1-0").search.threshold));
}

TEST_CASE("a wildcard puts ne and pas around a verb that was never negated") {
  const auto model = treelet::train(
      toy_corpus({negation, negation, {"i/P/2 eat/V/0", "je mange", "0-0 1-1"}}), {}, small_job);
  const Translation best =
      treelet::make_decoder(model).translate(parsed("i/P/4 do/V/4 not/R/4 eat/V/0")).at(0);
  CHECK(join_tokens(best.words) == "je ne mange pas");
  CHECK(best.alignment == parse_links("0-0 2-1 2-3 3-2"));
}

TEST_CASE("channel scores are relative frequencies, and pruning keeps the likelier pairs") {
  const ToyPair chat{"cat/N/0", "chat", "0-0"};
  const auto model = treelet::train(
      toy_corpus({chat, chat, chat, {"cat/N/0", "minou", "0-0"}, {"kitty/N/0", "minou", "0-0"}}),
      {.scoring = {.discount = 0}}, small_job);
  const auto decoder = treelet::make_decoder(model, everything);
  const auto both = decoder.translate(parsed("cat/N/0"), {.size = 5});
  REQUIRE(both.size() == 2);
  CHECK(value_of(decoder, both[0], "direct") == Approx(std::log(0.75)));
  CHECK(value_of(decoder, both[1], "inverse") == Approx(std::log(0.5)));
  const auto pruning =
      GENERATE(treelet::PruningOptions{.min_probability = 0.9}, treelet::PruningOptions{.ratio = 0.5},
               treelet::PruningOptions{.margin = 0}, treelet::PruningOptions{.top_k = 1});
  CHECK(texts(treelet::make_decoder(model, {.pruning = pruning}).translate(parsed("cat/N/0"), {.size = 5})) ==
        std::multiset<std::string>{"chat"});
}

TEST_CASE("pairs of several words can be pruned harder, and the top be taken by gain") {
  std::vector<ToyPair> pairs(5, {"hot/J/2 dog/N/0", "chien chaud", "0-1 1-0"});
  pairs.push_back({"hot/J/2 dog/N/0", "saucisse", "0-0 1-0"});
  pairs.push_back({"dog/N/0", "cabot", "0-0"});
  const auto model = treelet::train(toy_corpus(pairs), {.scoring = {.discount = 0}}, small_job);
  const auto outputs = [&](const treelet::PruningOptions& pruning) {
    const auto decoder = treelet::make_decoder(model, {.pruning = pruning});
    return texts(decoder.translate(parsed("hot/J/2 dog/N/0"), {.size = 20}));
  };
  // Each rare pair has a fifth of the probability of its source's best.
  CHECK(outputs({.ratio = 0.1, .margin = 50}).contains("saucisse"));
  const auto tight = outputs({.ratio = 0.1, .margin = 50, .tightening = 1});
  CHECK(!tight.contains("saucisse"));
  CHECK(tight.contains("cabot chaud"));
  CHECK(outputs({.margin = 50, .top_k = 2, .top_by = treelet::TopBy::size}).contains("saucisse"));
  CHECK(!outputs({.margin = 50, .top_k = 2, .top_by = treelet::TopBy::gain}).contains("saucisse"));
}

TEST_CASE("the order feature is the order model's score of the whole target tree") {
  const ToyPair pair{"a/D/4 big/J/4 red/J/4 car/N/0", "une grande voiture rouge", "0-0 1-1 2-3 3-2"};
  const auto model = treelet::train(toy_corpus({pair, pair, pair}), {}, small_job);
  const DependencyTree input = parsed(pair.source);
  const dependency::SourceTree tree = model.tables.index(input);
  const auto decoder = treelet::make_decoder(model, everything);
  int checked = 0;
  for (const Translation& translation : decoder.translate(input, {.size = 1000, .distinct = false})) {
    if (value_of(decoder, translation, "wildcards") > 0) continue;
    const auto word = [&](Link link) {
      return treelet::TargetWord{model.language.words().find(translation.words[link.target]), link.source};
    };
    const Link head = translation.alignment.at(3);
    double expected = 0;
    for (const Link link : std::span(translation.alignment).first(3)) {
      expected += model.tables.order.log_probabilities(dependency::OrderModel::question(
          tree.words(), word(head), word(link)))[dependency::OrderModel::class_of(link.target - head.target)];
    }
    REQUIRE(value_of(decoder, translation, "order") == Approx(expected).margin(1e-4));
    ++checked;
  }
  CHECK(checked > 24);
}

TEST_CASE("unknown words are copied, wide heads translate, and wider ones are refused") {
  const treelet::Model model = installed_model();
  const auto decoder = treelet::make_decoder(model);
  std::string wide = "software/N/0";
  for (int child = 0; child < 64; ++child) wide += " <s>/X/1";
  const Translation best = decoder.translate(parsed(wide)).at(0);
  CHECK(std::ranges::count(best.words, "<s>") == 64);
  CHECK(value_of(decoder, best, "unknown") == 64);
  CHECK_THROWS_AS(decoder.translate(parsed(wide + " more/X/1")), LimitError);
  CHECK(decoder.translate(DependencyTree()).empty());
}

TEST_CASE("a model of random links translates random trees, the same after saving") {
  std::mt19937 random(3);
  std::vector<ToyPair> pairs(200);
  for (ToyPair& pair : pairs) pair = random_pair(random);
  const auto model = treelet::train(toy_corpus(pairs), {}, small_job);
  const ScratchFolder folder;
  model.save(folder / "model");
  const auto opened = treelet::Model::open(folder / "model");
  const auto decoder = treelet::make_decoder(model, {.search = {.beam = 5}});
  const auto reopened = treelet::make_decoder(opened, {.search = {.beam = 5}});
  for (int round = 0; round < 30; ++round) {
    const DependencyTree input = parsed(random_pair(random).source);
    const auto translations = decoder.translate(input, {.size = 3});
    REQUIRE(!translations.empty());
    REQUIRE(translations[0].score == Approx(decoder.weights().dot(translations[0].features)).margin(1e-4));
    REQUIRE(texts(reopened.translate(input, {.size = 3})) == texts(translations));
  }
}

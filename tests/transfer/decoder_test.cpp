#include "graft/systems/transfer/decoder.hpp"

#include <cmath>
#include <numbers>
#include <set>

#include "bus.hpp"
#include "graft/core/tokens.hpp"
#include "graft/systems/transfer/train.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace transfer_test {
using namespace graft;

struct Result {
  std::string text;
  double score;
  NamedWeights features;
  transfer::ParseTrees trees;
};

std::vector<Result> translate_all(const transfer::Model& model, const std::string& input, Glue glue,
                                  std::size_t count) {
  const auto decoder = transfer::make_decoder(model, {.chart = {.glue = glue}});
  const auto forest = decoder.forest(split_tokens(input));
  std::vector<Result> results;
  for (const Translation& translation : decoder.decode(forest, {.size = count, .distinct = false})) {
    NamedWeights features;
    Eigen::Index index = 0;
    for (const std::string& name : decoder.feature_names()) features[name] = translation.features[index++];
    CHECK(translation.score == Approx(translation.features.dot(decoder.weights())));
    results.push_back({join_tokens(translation.words), translation.score, features,
                       transfer::parse_trees(model.tables, forest, translation)});
    CHECK(join_tokens(tokens(results.back().trees.source)) == input);
    CHECK(join_tokens(tokens(results.back().trees.target)) == results.back().text);
  }
  return results;
}

Result translate(const transfer::Model& model, const std::string& input, Glue glue = Glue::fallback) {
  return translate_all(model, input, glue, 1).at(0);
}

transfer::TrainOptions primitive_rules() {
  auto options = transfer::TrainOptions::paper();
  options.extraction.flat_phrases = false;
  return options;
}

TEST_CASE("'12 ji ni de' gives 'leave at 12 o'clock', with and without flat phrases") {
  const auto flat = transfer::train(bus_corpus(), transfer::TrainOptions::paper());
  CHECK(translate(flat, "12 ji ni de").text == "leave at 12 o'clock");
  CHECK(translate(transfer::train(bus_corpus()), "12 ji ni de", Glue::always).text == "leave at 12 o'clock");

  const auto primitive = transfer::train(bus_corpus(), primitive_rules());
  const Result best = translate(primitive, "12 ji ni de");
  CHECK(format_brackets(best.trees.source) == "(ROOT (VP (PP (NP (NUM 12) (NOUN ji)) (P ni)) (V de)))");
  CHECK(format_brackets(best.trees.target) ==
        "(ROOT (VP (VB leave) (PP (IN at) (NP (CD 12) (NN o'clock)))))");
  CHECK(best.trees.parsed);
  CHECK(best.trees.pieces == 1);
  // The VP, the PP and the NP can each be flat.
  CHECK(translate_all(primitive, "12 ji ni de", Glue::fallback, 10).size() == 1);
  CHECK(translate_all(flat, "12 ji ni de", Glue::fallback, 10).size() == 4);
}

TEST_CASE("the paper preset gives the paper's example, by its five models") {
  const auto model = transfer::train(bus_corpus(), transfer::TrainOptions::paper_preset());
  const auto decoder = transfer::make_decoder(model);
  CHECK(join_tokens(decoder.translate(split_tokens("12 ji ni de")).at(0).words) == "leave at 12 o'clock");
  CHECK(std::ranges::count_if(decoder.named_weights(), [](const auto& one) { return one.second != 0; }) == 5);
  CHECK_FALSE(decoder.features().knows("direct"));
  CHECK_FALSE(decoder.features().knows("classlm"));
}

TEST_CASE("equation 11 divides by all nodes with the label, aligned or not") {
  TreeCorpus corpus;
  add_pair(corpus, "(NP (N a) (N n))", "(NP (N x))", "1-0");
  auto options = transfer::TrainOptions::paper_preset();
  CHECK(translate(transfer::train(corpus, options), "n").features.at("sourcetree") == Approx(std::log(0.5)));
  options.extraction.label_counts = transfer::LabelCounts::pairs;
  CHECK(translate(transfer::train(corpus, options), "n").features.at("sourcetree") == Approx(0).margin(1e-6));
}

TEST_CASE("a unary rule inserts the article") {
  const auto model = transfer::train(bus_corpus(), primitive_rules());
  const Result best = translate(model, "basu wa 12 ji ni de masu ka");
  CHECK(best.text == "will the bus leave at 12 o'clock");
  CHECK_THAT(format_brackets(best.trees.target), mentions("(SQ (_ will) (NP (_ the) (NN bus))"));
}

TEST_CASE("the score is equation 10 by relative frequency, times the language model") {
  TreeCorpus corpus;
  add_pair(corpus, "(NP (A a) (N n))", "(NP (N x) (A y))", "0-1 1-0");
  add_pair(corpus, "(NP (A a) (N n))", "(NP (N x) (A y))", "0-1 1-0");
  add_pair(corpus, "(NP (A a) (N m))", "(NP (A z) (N x))", "0-0 1-1");
  const auto model = transfer::train(corpus, primitive_rules());
  const Result best = translate(model, "a n");
  REQUIRE(best.text == "x y");
  const double two_thirds = std::log(2.0 / 3);
  CHECK(best.features.at("sourcetree") == Approx(two_thirds));      // N -> n
  CHECK(best.features.at("targettree") == Approx(2 * two_thirds));  // NP -> N A, A -> y
  CHECK(best.features.at("forward") == Approx(2 * two_thirds));     // The swap, and y given a
  CHECK(best.features.at("backward") == Approx(two_thirds));        // n given x
  CHECK(best.score == Approx(6 * two_thirds + std::numbers::ln10 * best.features.at("lm")));
}

TEST_CASE("where no parse covers the input, pieces are joined and counted") {
  const auto model = transfer::train(bus_corpus(), primitive_rules());
  const Result best = translate(model, "de 12 ji ni");
  CHECK(best.text == "leave at 12 o'clock");
  CHECK_FALSE(best.trees.parsed);
  CHECK(best.trees.pieces >= 2);
  CHECK(best.features.at("pieces") == best.trees.pieces - 1);

  const Result unknown = translate(model, "( ||| <s>");
  CHECK(unknown.text == "( ||| <s>");
  CHECK(unknown.features.at("unknown") == 3);
  CHECK(transfer::make_decoder(model).translate(Tokens{}).empty());
  CHECK_THROWS_AS(transfer::make_decoder(model).translate(Tokens(1001, "de")), LimitError);
}

TEST_CASE("an unknown word parses as the rare words do") {
  const auto model = transfer::train(bus_corpus(), primitive_rules());
  const Result best = translate(model, "12 fun ni de");
  CHECK(best.text == "leave at 12 fun");
  CHECK(best.trees.parsed);
}

TEST_CASE("soft labels parse what strict ones cannot, and count the mismatch") {
  auto options = primitive_rules();
  CHECK_FALSE(translate(transfer::train(bus_corpus(), options), "12 de").trees.parsed);
  options.extraction.labels = transfer::Labels::soft;
  const auto model = transfer::train(bus_corpus(), options);
  const Result odd = translate(model, "12 de");
  CHECK(odd.trees.parsed);
  CHECK(odd.features.at("sourcemismatch") >= 1);
  CHECK(odd.features.at("targetmismatch") >= 1);
  const Result usual = translate(model, "12 ji");
  CHECK(usual.text == "12 o'clock");
  CHECK(usual.features.at("sourcemismatch") + usual.features.at("targetmismatch") == 0);
}

TEST_CASE("a rule's labelling is found among any number of them") {
  for (std::uint16_t count = 0; count < 12; ++count) {
    // The usual one, and then those of odd labels.
    std::vector<transfer::LabelPair> labels{{7, 7}, {7, 7}, {99, 0}};
    for (std::uint16_t i = 0; i < count; ++i) {
      const auto odd = [](int number) { return static_cast<std::uint16_t>(2 * number + 1); };
      labels.insert(labels.end(), {{odd(i / 3), 0}, {0, odd(i % 3)}, {i, 0}});
    }
    const std::vector<transfer::TreeScores> scores(count + 1);
    const transfer::Labellings all(labels, scores, 2);
    for (std::uint16_t first = 0; first < 10; ++first) {
      for (std::uint16_t second = 0; second < 7; ++second) {
        const std::array<transfer::LabelPair, 2> below{{{first, 0}, {0, second}}};
        const int index = first / 2 * 3 + second / 2;
        const bool is_there = first % 2 == 1 && second % 2 == 1 && index < count;
        CHECK(all.find([&](std::size_t i) { return below[i]; }).head.source == (is_there ? index : 99));
      }
    }
  }
}

TEST_CASE("lean rules keep variables side by side only where they change places") {
  // The word "a" has no link, so the sentence's primitive rule is "a X X".
  const auto has_rule = [](const char* target, const char* links, bool lean) {
    TreeCorpus corpus;
    add_pair(corpus, "(S (A a) (B b) (C c))", target, links);
    for (int i = 0; i < 1000; ++i) add_pair(corpus, "(S (A d) (B e))", "(S (A v) (B w))", "0-0 1-1");
    const auto model = transfer::train(corpus, {.scoring = {.lean = lean}, .context_words = 0});
    const auto forest = transfer::make_decoder(model).forest(split_tokens("a b c"));
    for (EdgeId edge = 0; edge < forest.edge_count(); ++edge) {
      if (forest.edge(edge).arity == 2 && std::ranges::equal(forest.positions(edge), std::array{0U}))
        return true;
    }
    return false;
  };
  CHECK(has_rule("(S (B y) (C z))", "1-0 2-1", false));
  CHECK_FALSE(has_rule("(S (B y) (C z))", "1-0 2-1", true));
  CHECK(has_rule("(S (C z) (B y))", "1-1 2-0", true));
}

TEST_CASE("a transfer model of a corpus with little reordering stores a narrower search") {
  const auto tolerance_for = [](const char* links) {
    TreeCorpus corpus;
    for (int i = 0; i < 1000; ++i) add_pair(corpus, "(S (A a) (B b))", "(S (A x) (B y))", links);
    return stored_options<transfer::DecodeOptions>(transfer::train(corpus, {.context_words = 0}))
        .search.tolerance;
  };
  CHECK(tolerance_for("0-0 1-1") < SearchOptions().tolerance);
  CHECK(tolerance_for("0-1 1-0") == SearchOptions().tolerance);
}

TEST_CASE("min-constituent takes the cells of long inner spans, and leaves a whole parse") {
  TreeCorpus corpus;
  for (int i = 0; i < 200; ++i) {
    add_pair(corpus, "(S (A a) (T (B b) (C c) (D d) (E e) (F f)) (G g) (H h))",
             "(S (A p) (T (B q) (C r) (D s) (E t) (F u)) (G v) (H w))", "0-0 1-1 2-2 3-3 4-4 5-5 6-6 7-7");
  }
  const auto model = transfer::train(corpus, {.extraction = {.composed = transfer::Variables::all}});
  using Spans = std::set<std::pair<std::uint32_t, std::uint32_t>>;
  const auto cells_at = [&](double min_constituent) {
    const auto forest = transfer::make_decoder(model, {.min_constituent = min_constituent})
                            .forest(split_tokens("a b c d e f g h"));
    CHECK(has_whole_parse(forest));
    Spans spans;
    for (EdgeId edge = 0; edge < forest.edge_count(); ++edge) {
      const transfer::Occasion* made = forest.rules(forest.edge(edge).bundle)[0].occasion();
      if (made != nullptr && made->kind == ChartStep::cell) spans.emplace(made->span.begin, made->span.end);
    }
    return spans;
  };
  Spans expected = cells_at(0);
  REQUIRE(expected.size() == 36);
  expected.erase({1, 7});
  expected.erase({2, 7});
  CHECK(cells_at(0.5) == expected);
}

TEST_CASE("context scores depend on the order and the links, not on the rules that gave them") {
  TreeCorpus corpus;
  for (int i = 0; i < 4; ++i) {
    add_pair(corpus, "(S (NP (A a) (N n)) (V v))", "(S (V w) (NP (N x) (A y)))", "0-2 1-1 2-0");
  }
  add_pair(corpus, "(S (NP (A a) (N n)) (V v))", "(S (V w) (NP (N z) (A y)))", "0-2 1-1 2-0");
  const auto results = translate_all(transfer::train(corpus), "a n v", Glue::always, 400);
  int agreeing = 0;
  int others = 0;
  const auto rarer = std::ranges::find(results, "w z y", &Result::text);
  REQUIRE(rarer != results.end());
  CHECK(rarer->features.at("context") < -0.5);
  for (const Result& result : results) {
    const bool is_rarer = result.text.find('z') != std::string::npos;
    CHECK(result.features.at("context") == Approx(is_rarer ? rarer->features.at("context") : 0).margin(1e-4));
    if (result.text == "w x y" || result.text == "w z y") {
      CHECK(result.features.at("order") == Approx(0).margin(1e-6));
      ++agreeing;
    } else {
      CHECK(result.features.at("order") < -0.1);
      ++others;
    }
  }
  CHECK(agreeing > 3);
  CHECK(others > 0);
}

TEST_CASE("a stored model translates as the trained one does") {
  const testing::ScratchFolder folder;
  const auto trained = transfer::train(bus_corpus());
  trained.save(folder / "model");
  const Result before = translate(trained, "basu wa 12 fun ni de");
  const Result after = translate(transfer::Model::open(folder / "model"), "basu wa 12 fun ni de");
  CHECK(after.features == before.features);
  CHECK(after.trees.target == before.trees.target);
}

}  // namespace transfer_test

#include "graft/tune/tune.hpp"
#include "graft/tune/detail/candidate_pool.hpp"
#include "graft/tune/detail/round_lists.hpp"

#include "graft/core/detail/random.hpp"
#include "graft/search/decoder.hpp"
#include "support/catch.hpp"

namespace tune_test {
using namespace graft;

struct Choice {
  std::vector<Symbol> symbols;
  std::array<double, 4> values;
  std::size_t arity() const { return count_variables(symbols); }
  const std::vector<Symbol>& target() const { return symbols; }
};

struct ChoiceValues {
  static constexpr std::array names{"hint", "smallhint", "noise", "constant"};
  void score(const Choice& rule, FeatureValues& values) const {
    for (std::size_t i = 0; i < 4; ++i) values.add(i, rule.values[i]);
  }
};

/// Each of five words is "right" or "wrong". Two features of very different scales hint at which, and only
/// together do they always tell.
struct Guesses {
  using Rule = Choice;
  std::shared_ptr<std::atomic<int>> built = std::make_shared<std::atomic<int>>(0);
  Vocabulary words;

  Forest<Choice> forest(int input) const {
    if (input < 0) throw LimitError("it is too long");
    ++*built;
    Forest<Choice> forest(words);
    detail::SeededRandom random(input);
    for (NodeId node = 0; node < 5; ++node) {
      forest.add_node();
      for (const bool right : {false, true}) {
        const double blur = random.symmetric();
        Choice choice{{}, {0.5 * right + blur, (0.5 * right - blur) / 100, 10 * random.symmetric(), 1}};
        const std::vector<NodeId> tails(node > 0 ? 1 : 0, node - 1);
        if (node > 0) choice.symbols.push_back(Symbol::variable(0));
        choice.symbols.push_back(Symbol::word(forest.word_id(right ? "right" : "wrong")));
        forest.add_edge(node, std::move(choice), tails);
      }
    }
    return forest;
  }
};

struct Problem {
  Decoder<Guesses, FeatureSet<ChoiceValues>> decoder{
      {}, FeatureSet(ChoiceValues{}), {{"hint", 1}, {"noise", 0.1}, {"constant", -7}}};
  std::vector<int> inputs{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
  std::vector<std::string> reference = std::vector<std::string>(12, "right right right right right");
  TuneOptions options{.rounds = 3, .nbest = 12, .mert = {.restarts = 2}, .mira = {.max_step = 0.05}};
  std::string log;

  TuneResult run(std::size_t threads = 1) {
    const auto keep = [&](std::string_view message) { log.append(message).append("\n"); };
    const References references({std::vector<std::string>(reference.size(), "something else"), reference});
    return tune(decoder, inputs, references, options, threads, {keep, keep});
  }
};

/// Rewards a word that repeats the last, which a greedy search does not foresee.
struct LastWord {
  static constexpr std::array names{"last"};
  using State = WordId;
  static State score(const Choice& rule, std::span<const State> tails, FeatureValues& values) {
    if (!tails.empty() && tails[0] == rule.symbols.back().id()) values.add(0, 1);
    return rule.symbols.back().id();
  }
};

TEST_CASE("a threshold decides tuning's first translation, and does not shorten its lists") {
  Decoder decoder(Guesses{}, FeatureSet(ChoiceValues{}, LastWord{}), {{"hint", 1}, {"last", 2}},
                  {.threshold = 0});
  const std::vector inputs{0, 1, 2, 3, 4, 5, 6, 7};
  const TuningTarget target = tuning_target(decoder, inputs, 1);
  int search_errors = 0;
  for (const int input : inputs) {
    const auto narrow = decoder.translate(input, {.size = 20});
    const auto list = target.translate(input, 20);
    CHECK(narrow.size() < 20);
    REQUIRE(list.size() == 20);
    CHECK(list[0].words == narrow.at(0).words);
    search_errors += list[1].score > list[0].score ? 1 : 0;
  }
  CHECK(search_errors > 0);
}

TEST_CASE("both optimisers find the weights, at the old scale, the same at any thread count") {
  Problem problem;
  problem.options.optimizer = GENERATE(Optimizer::mert, Optimizer::mira);
  const TuneResult result = problem.run();
  CHECK(result.round_bleu.front() < 50);
  CHECK(result.bleu() > 95);
  CHECK(result.bleu() == std::ranges::max(result.round_bleu));
  CHECK(problem.decoder.weights() == result.weights);
  CHECK(result.weights[0] == Approx(1).margin(0.4));
  CHECK(result.weights[3] == -7);
  CHECK(*problem.decoder.source().built == 12);
  CHECK_THAT(problem.log, mentions("round 0: BLEU") && mentions("round 3: BLEU") && mentions("kept round"));

  Problem again;
  again.options = problem.options;
  again.options.forest_megabytes = 0;
  CHECK(again.run(3).weights == result.weights);
  CHECK(*again.decoder.source().built == 4 * 12);

  Problem reseeded;
  reseeded.options = with_settings(problem.options, {{"seed", "2"}});
  CHECK(reseeded.run().weights != result.weights);
}

struct WordNames {
  static constexpr std::string_view sparse_prefix = "word";
  static void score(const Choice& rule, FeatureValues& values, const OwnWords& place) {
    values.add(place.spell(rule.symbols.back().id()), 1);
    values.add({"noise", std::to_string(static_cast<int>(rule.values[2]))}, 100);
  }
};

struct Noise {
  static constexpr std::array names{"noise"};
  static void score(const Choice& rule, FeatureValues& values) { values.add(0, rule.values[2]); }
};

TEST_CASE("MIRA tunes sparse weights, the same at any thread count, and MERT says that it cannot") {
  const Problem problem;
  const auto run = [&](std::size_t threads, Optimizer optimizer) {
    Decoder decoder(Guesses{}, FeatureSet(Noise{}, WordNames{}), {{"noise", 0.1}, {"word_unseen", 3}});
    const TuneResult result =
        tune(decoder, problem.inputs, References({problem.reference}),
             {.optimizer = optimizer, .nbest = 12, .mira = {.max_step = 0.05}}, threads);
    CHECK((result.round_bleu.front() < 50 && result.bleu() > 95));
    CHECK(decoder.sparse_weights() == result.sparse_weights);
    return decoder.named_weights();
  };
  const NamedWeights weights = run(1, Optimizer::mira);
  CHECK((weights.at("word_right") > 0 && weights.at("word_wrong") < 0 && weights.at("word_unseen") == 3));
  CHECK(run(3, Optimizer::mira) == weights);
  CHECK_THROWS_WITH(run(1, Optimizer::mert), mentions("MERT cannot tune sparse features"));
}

TEST_CASE("sparse values and weights pass between ranks") {
  const auto passed = []<class T>(const T& object) {
    std::string bytes;
    detail::pack_in_parts(object, [&](const std::string& part) { bytes += part; });
    return detail::unpack_from_parts<T>([&](std::string& part) { part = bytes; });
  };
  const detail::TunedWeights weights{Eigen::Vector2d(1, 2), {{"a_b", 3}, {"a_c", -4}}};
  CHECK((passed(weights).sparse == weights.sparse && passed(weights).dense == weights.dense));
  const detail::SentenceList list{{{{"x"}, 0, {1, 0}, {}, {}, {{"a_b", 2}}}}, ""};
  CHECK(passed(list).translations.at(0).sparse == list.translations[0].sparse);
}

TEST_CASE("a sentence past a limit is skipped with one warning") {
  Problem problem;
  problem.inputs[2] = -1;
  CHECK(problem.run().bleu() > 95);
  CHECK(problem.log.starts_with("sentence 3 is skipped: it is too long\n"));
  CHECK(problem.log.rfind("skipped") == problem.log.find("skipped"));
}

TEST_CASE("a degenerate run throws and leaves the weights alone") {
  Problem problem;
  SECTION("no candidate is better than another") { problem.reference.assign(12, "unrelated"); }
  SECTION("nothing is translated") { problem.inputs.assign(12, -1); }
  SECTION("all weights are zero") { problem.decoder.set_weights(Eigen::VectorXd::Zero(4)); }
  const Eigen::VectorXd before = problem.decoder.weights();
  CHECK_THROWS_AS(problem.run(), TuningError);
  CHECK(problem.decoder.weights() == before);
}

TEST_CASE("the pool merges rounds without duplicates, and a failure in a later round restores the weights") {
  const References references({{"a b c d"}});
  const Translation bad{{"a", "b", "c", "x"}, 0, Eigen::Vector2d(1, 0), {}, {}};
  const Translation good{{"a", "b", "c", "d"}, 0, Eigen::Vector2d(0, 1), {}, {}};
  detail::CandidatePool pool(references, 2);
  pool.add(0, detail::to_plain(std::vector{bad, bad}));
  CHECK_FALSE(pool.has_variety());
  pool.add(0, detail::to_plain(std::vector{good, bad}));
  CHECK(pool.size() == 2);

  const Eigen::VectorXd start = Eigen::Vector2d(1, 0.5);
  Eigen::VectorXd held = start;
  const TuningTarget target{[&](const Eigen::VectorXd& weights) { held = weights; },
                            [&](std::size_t, std::size_t) {
                              if (held != start) throw Error("broken");
                              return std::vector{bad, good};
                            }};
  CHECK_THROWS_WITH(tune_weights(target, start, references), "broken");
  CHECK(held == start);
}

TEST_CASE("tuning does not weaken a guard, though BLEU would gain by it") {
  const References references({{"a b c d"}});
  const Translation bad{{"a", "b", "c", "x"}, 0, Eigen::Vector3d(1, 0, 0), {}, {}};
  const Translation good{{"a", "b", "c", "d"}, 0, Eigen::Vector3d(0, 1, 1), {}, {}};
  const Eigen::VectorXd start = Eigen::Vector3d(1, 0.5, -0.01);
  Eigen::VectorXd held = start;
  TuningTarget target{[&](const Eigen::VectorXd& weights) { held = weights; },
                      [&](std::size_t, std::size_t) {
                        return held.dot(good.features - bad.features) > 0 ? std::vector{good, bad}
                                                                          : std::vector{bad, good};
                      }};
  CHECK(tune_weights(target, start, references).weights[2] > start[2]);
  target.guards = detail::guards_among(std::vector<std::string>{"lm", "words", "unpairedmarks"});
  const TuneResult guarded = tune_weights(target, start, references);
  CHECK(guarded.bleu() == Approx(100));
  CHECK(guarded.weights[2] == start[2]);
  target.guards = {3};
  CHECK_THROWS_AS(tune_weights(target, start, references), UsageError);
}

}  // namespace tune_test

// The reordering model: what it is taught, what it learns, and how a translation is scored by it.
#include <random>

#include "graft/extract/reordering_trainer.hpp"
#include "graft/extract/span_trainer.hpp"
#include "graft/io/sentence_reader.hpp"
#include "hiero/imported.hpp"
#include "support/catch.hpp"

namespace hiero_test::reordering {

/// Sentences of a subject, an object of one or two words and a verb, whose translations have the verb second.
struct VerbFinal {
  VerbFinal() {
    std::mt19937 random(3);
    for (int pair = 0; pair < 300; ++pair) {
      const auto word = [&](const char* ending) {
        return static_cast<char>('a' + random() % 20) + std::string(ending);
      };
      Tokens words{word("-ga"), word("-no"), word("-wo"), word("-ru")};
      if (pair % 2 == 0) words.erase(words.begin() + 1);
      const auto verb = static_cast<std::uint16_t>(words.size() - 1);
      Links& own = links.emplace_back(Links{{0, 0}});
      for (std::uint16_t i = 1; i < verb; ++i) own.push_back({i, static_cast<std::uint16_t>(i + 1)});
      own.push_back({verb, 1});
      bitext.add(words, words);
    }
  }

  Bitext bitext;
  std::vector<Links> links;
};

const ReorderingModel& verb_final_model() {
  static const ReorderingModel model = [] {
    const VerbFinal corpus;
    return train_reordering_model(corpus.bitext, corpus.links, {.width = 16});
  }();
  return model;
}

TEST_CASE("the units that a reordering model is taught are the sides of phrase pairs") {
  std::mt19937 random(8);
  constexpr std::uint16_t size = 7;
  for (int trial = 0; trial < 200; ++trial) {
    Links links(random() % 8);
    for (Link& link : links)
      link = {static_cast<std::uint16_t>(random() % size), static_cast<std::uint16_t>(random() % size)};
    const graft::detail::LinkedOrder order(size, size, links);
    for (std::size_t first = 0; first < size; ++first) {
      std::vector<float> units(size - first);
      order.find_units(first, units);
      for (std::size_t last = first; last < size; ++last) {
        const auto is_inside = [&](Link link) { return link.source >= first && link.source <= last; };
        std::vector<int> targets;
        for (const Link link : links) {
          if (is_inside(link)) targets.push_back(link.target);
        }
        const bool is_unit = !targets.empty() && std::ranges::all_of(links, [&](Link link) {
          return is_inside(link) || link.target < std::ranges::min(targets) ||
                 link.target > std::ranges::max(targets);
        });
        REQUIRE(units[last - first] == (is_unit ? 1 : 0));
      }
    }
  }
}

TEST_CASE("a reordering model knows by their endings how unknown words move") {
  const SentenceReordering answers = verb_final_model().read(split_tokens("w-ga x-no y-wo z-ru"), 4);
  CHECK(answers.swap_odds(1, 3) > 2);
  CHECK(answers.swap_odds(2, 3) > 2);
  CHECK(answers.swap_odds(0, 3) < -2);
  CHECK(answers.swap_odds(1, 2) < -2);
  CHECK(answers.unit_log_probability(1, 4) > std::log(0.8));
  CHECK(answers.unit_log_probability(0, 3) < std::log(0.2));
}

TEST_CASE("a span model tells a unit from a span that the verb breaks into") {
  const VerbFinal corpus;
  const SpanModel model = train_span_model(corpus.bitext, corpus.links, 10, 10'000);
  const TaggedWords words = model.read(corpus.bitext.source[1]);
  CHECK(model.log_probability(words, 1, 4) > std::log(0.5));
  CHECK(model.log_probability(words, 0, 3) < std::log(0.5));
}

TEST_CASE("a reordering model refuses what is outside its sentence, its reach or its corpus") {
  const SentenceReordering answers = verb_final_model().read(split_tokens("w-ga x-no y-wo z-ru"), 3);
  CHECK_THROWS_AS(answers.swap_odds(0, 3), UsageError);
  CHECK_THROWS_AS(answers.swap_odds(3, 4), UsageError);
  CHECK_THROWS_AS(answers.unit_log_probability(2, 2), UsageError);
  VerbFinal corpus;
  CHECK(train_reordering_model(corpus.bitext, corpus.links, {.words = 0}).empty());
  CHECK_THROWS_AS(train_reordering_model(corpus.bitext, corpus.links, {.width = 0}), UsageError);
  corpus.links[5].push_back({9, 0});
  CHECK_THROWS_AS(train_reordering_model(corpus.bitext, corpus.links), UsageError);
}

TEST_CASE("the swap feature sums over the swapped pairs within its reach, for a sentence or its lattice") {
  const auto model = imported(R"([X] ||| a-ga ||| A ||| p=1 ||| 0-0
[X] ||| b-no ||| B ||| p=1 ||| 0-0
[X] ||| c-wo ||| C ||| p=1 ||| 0-0
[X] ||| d-ru ||| D ||| p=1 ||| 0-0
[X] ||| c-wo d-ru ||| D C ||| p=1 ||| 0-1 1-0
[X] ||| [X] d-ru ||| D [1] ||| p=1 ||| 1-0
[X] ||| [X] b-no [X] ||| [2] B [1] ||| p=1 ||| 1-1
[X] ||| a-ga [X] d-ru ||| D [1] A ||| p=1 ||| 0-2 2-0
)",
                              "p 1");
  const std::size_t reach = GENERATE(2, 4, 20);
  const auto decoder = hiero::make_decoder(model, {.search = SearchOptions::unpruned()},
                                           SwapFeature(verb_final_model(), reach));
  const auto words = split_tokens("a-ga b-no c-wo b-no c-wo d-ru");
  const SentenceReordering answers = verb_final_model().read(words, reach);
  const NbestOptions all{.size = 1000, .distinct = false};
  const auto found =
      GENERATE(true, false)
          ? decoder.translate(words, all)
          : decoder.translate(
                parse_plf(
                    "((('a-ga',1),),(('b-no',1),),(('c-wo',1),),(('b-no',1),),(('c-wo',1),),(('d-ru',1),),)"),
                all);
  REQUIRE(found.size() > 10);
  for (const Translation& translation : found) {
    double expected = 0;
    for (const Link first : translation.alignment) {
      for (const Link last : translation.alignment) {
        const int distance = last.source - first.source;
        if (distance > 0 && std::cmp_less(distance, reach) && first.target > last.target)
          expected += answers.swap_odds(first.source, last.source) / std::sqrt(distance);
      }
    }
    const auto values = translation.features.tail(SwapFeature::names.size());
    REQUIRE(values[0] + values[3] == Approx(expected).margin(1e-3));
  }
}

}  // namespace hiero_test::reordering

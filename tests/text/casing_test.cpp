// The model of case, and the small tables in which it and the model of spacing are stored.
#include <cmath>

#include "graft/core/memory_limit.hpp"
#include "graft/text/raw_text.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace casing_test {
using namespace graft;
using Pairs = std::vector<std::pair<std::string, std::string>>;

RawText learnt_once(const Pairs& pairs) {
  RawTextTrainer trainer;
  for (const auto& [source, target] : pairs) trainer.add(source, target);
  return trainer.train();
}

std::string recased(const RawText& raw, const std::string& target, const std::string& source = "文。") {
  return raw.finish(raw.target_words(target), raw.source_tokens(source));
}

/// Each line stands once for each of eight stems, which takes the place of its # or, with a capital, its @.
Pairs with_stems(const Pairs& patterns) {
  Pairs pairs;
  for (const std::string stem : {"bal", "cor", "dim", "fen", "gut", "hol", "jar", "kes"}) {
    for (auto [source, target] : patterns) {
      if (const std::size_t at = target.find_first_of("#@"); at != std::string::npos)
        target.replace(at, 1, target[at] == '#' ? stem : Language().capitalised(stem));
      pairs.emplace_back(source, target);
    }
  }
  return pairs;
}

TEST_CASE("a new word is cased by its ending and by its neighbours on both sides") {
  const RawText raw = learnt_once(with_stems({{"文。", "We saw @mura there."},
                                              {"文。", "We saw #ings there."},
                                              {"文。", "It is @o River now."},
                                              {"文。", "It is #u water now."}}));
  for (const std::string line :
       {"We saw Zopmura there.", "We saw zopings there.", "It is Wex River now.", "It is wex water now."})
    CHECK(recased(raw, line) == line);
}

TEST_CASE("each part of a new compound has its own case") {
  const RawText raw = learnt_once(with_stems({{"文。", "We saw @-ji there."},
                                              {"文。", "It is anti-Kyoto now."},
                                              {"文。", "We saw McCoy and NHK there."}}));
  for (const std::string line : {"We saw Zop-ji there.", "We saw McCoy-ji and NHK2 there."})
    CHECK(recased(raw, line) == line);
}

TEST_CASE("the source shows the case of a part of a token, and of a translated word after a mark") {
  const RawText raw = learnt_once(with_stems({{"Note: The end", "Nota: El fin"},
                                              {"Note: the end", "Nota: el fin"},
                                              {"See the end", "Vea el fin"},
                                              {"車DE10。", "Un tren DE 10 aquí"},
                                              {"車10。", "Un tren de 10 aquí"},
                                              {"車。", "Un tren de vapor"}}));
  CHECK(recased(raw, "nota: el tren", "Note: A train") == "Nota: El tren");
  CHECK(recased(raw, "nota: el tren", "Note: a train") == "Nota: el tren");
  CHECK(recased(raw, "un tren de 50", "車DE50。") == "Un tren DE 50");
  CHECK(recased(raw, "un tren de 50", "車50。") == "Un tren de 50");
}

struct RandomPatternWeights {
  static detail::ByPattern scores(FeatureHashes features) {
    detail::SeededRandom random(features[0]);
    detail::ByPattern scores{};
    for (float& score : std::span(scores).subspan(1)) score = static_cast<float>(3 * random.symmetric() - 1);
    return scores;
  }
};

TEST_CASE("the chain of case agrees with a sum and a search over all sequences") {
  constexpr std::size_t length = 4;
  const int seed = GENERATE(range(0, 5));
  std::vector<detail::CaseFeatures::Question> questions(length);
  for (std::size_t i = 0; i < length; ++i) {
    questions[i].own.add(seed, i, 0);
    questions[i].after_capital.add(seed, i, 1);
  }
  std::array<detail::CaseChain::Posterior, length> sums{};
  std::vector<detail::CasePattern> best;
  float total = 0;
  float best_mass = 0;
  for (std::size_t code = 0; code < 1U << (2 * length); ++code) {
    const auto pattern = [&](std::size_t i) { return (code >> (2 * i)) & 3U; };
    const auto follows_capital = [&](std::size_t i) { return i > 0 && pattern(i - 1) != 0; };
    float mass = 1;
    for (std::size_t i = 0; i < length; ++i) {
      mass *= std::exp(RandomPatternWeights::scores(questions[i].own.hashes())[pattern(i)]);
      if (follows_capital(i))
        mass *= std::exp(RandomPatternWeights::scores(questions[i].after_capital.hashes())[pattern(i)]);
    }
    total += mass;
    std::vector<detail::CasePattern> patterns(length);
    for (std::size_t i = 0; i < length; ++i) {
      patterns[i] = static_cast<detail::CasePattern>(pattern(i));
      sums[i].all[pattern(i)] += mass;
      sums[i].after_capital[pattern(i)] += follows_capital(i) ? mass : 0;
    }
    if (mass > best_mass) best = patterns;
    best_mass = std::max(best_mass, mass);
  }
  detail::CaseChain chain;
  CHECK(chain.best(questions, RandomPatternWeights()) == best);
  const auto posteriors = chain.posteriors(questions, RandomPatternWeights());
  for (std::size_t i = 0; i < length; ++i) {
    for (std::size_t p = 0; p < detail::case_pattern_count; ++p) {
      CHECK(std::abs(posteriors[i].all[p] - sums[i].all[p] / total) < 1e-4);
      CHECK(std::abs(posteriors[i].after_capital[p] - sums[i].after_capital[p] / total) < 1e-4);
    }
  }
}

TEST_CASE("a table of fingerprints gives each hash its own cells") {
  PagedVector<detail::FingerprintTable::Cell> cells;
  for (int key = 0; key < 256; ++key) {
    for (int column = 0; column < key % 9; ++column)
      cells.push_back({hash_values(key), static_cast<std::uint8_t>(column), static_cast<std::uint8_t>(key)});
  }
  const detail::FingerprintTable table(cells);
  PagedVector<detail::FingerprintTable::Cell> found;
  for (int key = 0; key < 1000; ++key) {
    table.for_each(hash_values(key), [&](std::size_t column, std::uint8_t value) {
      found.push_back({hash_values(key), static_cast<std::uint8_t>(column), value});
    });
  }
  CHECK(found == cells);
}

TEST_CASE("online weights keep the features that matter, however many others pass through the table") {
  const detail::OnlineSchedule schedule{0.3F, 0.3F, 1e6F, 1, 10'000, 256, 2};
  detail::OnlineWeights<2> weights(schedule, 2000);
  weights.for_each_turn(2000, [&](std::size_t line) {
    const std::array features{hash_values(line % 2), hash_values(line, 0)};
    const float yes = 1 / (1 + std::exp(-weights.scores(features)[1]));
    weights.descend(features, {0, yes - static_cast<float>(line % 2)});
  });
  const detail::ByteWeights<2> kept = weights.rounded();
  CHECK(kept.scores(std::array{hash_values(0)})[1] < -2);
  CHECK(kept.scores(std::array{hash_values(1)})[1] > 2);
  for (int line = 0; line < 2000; ++line) REQUIRE(kept.scores(std::array{hash_values(line, 0)})[1] == 0);
}

TEST_CASE("a model of case and spacing is the same under a memory limit, and when it is opened again") {
  const testing::ScratchFolder folder;
  const Pairs pairs = with_stems({{"文。", "We saw @-ji (McCoy) there."}});
  save_binary(learnt_once(pairs), folder / "free.bin");
  {
    const MemoryLimit limit(std::size_t{1} << 34U, folder / ".");
    save_binary(learnt_once(pairs), folder / "limited.bin");
  }
  CHECK(testing::read_file(folder / "free.bin") == testing::read_file(folder / "limited.bin"));
  const std::string line = "We saw Zop-ji (McCoy) there.";
  CHECK(recased(open_binary<RawText>(folder / "free.bin"), line) == line);
}

TEST_CASE("each stored version of case and spacing works, also when it is saved again") {
  const testing::ScratchFolder folder;
  const std::string version = GENERATE("v1", "v2", "v3");
  save_binary(RawText::open(GRAFT_SOURCE_DIR "/tests/models/" + version + "/hiero-raw").value(),
              folder / "raw.bin");
  const std::string line = "Le chat voit McGregor.";
  CHECK(recased(open_binary<RawText>(folder / "raw.bin"), line, "The cat sees McGregor.") == line);
}

TEST_CASE("casing refuses sides of different lengths, and without a corpus it only copies") {
  Packed<Casing::Words> source;
  source.push_back({"A"});
  CHECK_THROWS_AS(Casing(source, {}, {}, {}), UsageError);
  CHECK(Casing().apply(Casing::Words{"le", "zork", ""}, Casing::Words{"Zork"}) ==
        Casing::Words{"le", "Zork", ""});
}

}  // namespace casing_test

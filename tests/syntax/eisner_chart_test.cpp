// The chart against a list of all projective trees.
#include "graft/syntax/eisner_chart.hpp"
#include "graft/core/detail/random.hpp"
#include "graft/graph/inside_outside.hpp"
#include "graft/syntax/detail/sentence_pieces.hpp"
#include "support/catch.hpp"

namespace graft::eisner_tests {

using Heads = std::vector<std::uint32_t>;
constexpr double ruled_out = -std::numeric_limits<double>::infinity();

bool descends_from(const Heads& heads, std::uint32_t word, std::uint32_t ancestor) {
  for (std::size_t step = 0; step <= heads.size() && word != ancestor && word != no_id; ++step)
    word = heads[word];
  return word == ancestor;
}

bool is_projective_forest(const Heads& heads, const ArcTable& scores) {
  for (std::uint32_t word = 0; word < heads.size(); ++word) {
    if (!descends_from(heads, word, no_id)) return false;
    const auto [first, end] = scores.piece_of(word);
    const bool is_root = heads[word] == no_id;
    const std::uint32_t from = is_root ? first : std::min(word, heads[word]);
    const std::uint32_t to = is_root ? end : std::max(word, heads[word]);
    for (std::uint32_t between = from; between < to; ++between) {
      if (!descends_from(heads, between, is_root ? word : heads[word])) return false;
    }
  }
  return true;
}

/// Tries every head for every word, and returns the trees with their scores, best first.
std::vector<std::pair<double, Heads>> all_trees(const ArcTable& scores) {
  std::vector<std::pair<double, Heads>> partial{{0, {}}};
  for (std::uint32_t word = 0; word < scores.word_count(); ++word) {
    for (const auto& [score, heads] : std::exchange(partial, {})) {
      for (std::uint32_t other = scores.piece_of(word).first; other < scores.piece_of(word).end; ++other) {
        const std::uint32_t head = other == word ? no_id : other;
        partial.emplace_back(score + scores(head, word), heads).second.push_back(head);
      }
    }
  }
  std::erase_if(partial, [&](const auto& tree) {
    return tree.first == ruled_out || !is_projective_forest(tree.second, scores);
  });
  std::ranges::sort(partial, std::greater());
  return partial;
}

/// Some arcs are ruled out, but never those of the tree in which each word depends on the one before it.
ArcTable random_scores(const Heads& lengths, detail::SeededRandom& random) {
  ArcTable scores(lengths);
  for (std::uint32_t word = 0; word < scores.word_count(); ++word) {
    for (std::uint32_t other = scores.piece_of(word).first; other < scores.piece_of(word).end; ++other) {
      const bool is_kept = other + 1 == word || other == word || random.below(5) > 0;
      scores(other == word ? no_id : other, word) = is_kept ? 3 * random.symmetric() : ruled_out;
    }
  }
  return scores;
}

TEST_CASE("Eisner's chart gives the best tree, the k best and the arcs' posteriors as brute force does") {
  const Heads lengths =
      GENERATE(Heads{1}, Heads{2}, Heads{3}, Heads{4}, Heads{5}, Heads{3, 1, 2}, Heads{2, 4});
  detail::SeededRandom random(GENERATE(1, 2, 3));
  const EisnerChart chart(random_scores(lengths, random));
  const auto trees = all_trees(chart.scores());
  CHECK(chart.best_heads() == trees.front().second);
  CHECK(chart.best_score(chart.goal()) == Approx(trees.front().first));

  KBest kbest(chart);
  double total = 0;
  ArcTable shares(lengths);
  for (std::size_t rank = 0; rank < trees.size(); ++rank) {
    const auto& [score, heads] = trees[rank];
    const Derivation derivation = kbest.get(chart.goal(), rank).value();
    REQUIRE(derivation.score == Approx(score));
    REQUIRE(derived_heads(chart, kbest, derivation) == heads);
    total += std::exp(score / 2);
    for (std::uint32_t word = 0; word < heads.size(); ++word)
      shares(heads[word], word) += std::exp(score / 2);
  }
  const auto beyond = kbest.get(chart.goal(), trees.size());
  CHECK((!beyond || beyond->score == ruled_out));

  const ArcTable posteriors = chart.arc_posteriors(0.5);
  for (std::uint32_t word = 0; word < shares.word_count(); ++word) {
    for (std::uint32_t other = shares.piece_of(word).first; other < shares.piece_of(word).end; ++other) {
      const std::uint32_t head = other == word ? no_id : other;
      REQUIRE(posteriors(head, word) == Approx(shares(head, word) / total).margin(1e-12));
    }
  }
}

TEST_CASE("Eisner's chart has one derivation for each projective tree") {
  // With one root, n words have C(3n - 2, n - 1) / n projective trees.
  const std::array counts{1, 2, 7, 30, 143, 728, 3876, 21318};
  for (std::uint32_t words = 1; words <= counts.size(); ++words) {
    const EisnerChart chart{ArcTable(Heads{words})};
    CHECK(InsideOutside(chart, chart.goal(), CountingSemiring{}).total() == counts[words - 1]);
  }
}

TEST_CASE("a chart refuses a sentence that can have no tree") {
  CHECK_THROWS_AS(EisnerChart(ArcTable()), UsageError);
  CHECK_THROWS_AS(ArcTable(Heads{2, 0}), UsageError);
  CHECK_THROWS_AS(ArcTable(Heads{600, 401}), LimitError);
  ArcTable scores(Heads{2});
  scores(no_id, 0) = scores(no_id, 1) = ruled_out;
  CHECK_THROWS_AS(EisnerChart(scores).best_heads(), UsageError);
}

TEST_CASE("only a long line is cut into pieces, and at the ends of its sentences") {
  const auto pieces = [](std::size_t words, const std::map<std::size_t, float>& endings) {
    std::vector<float> shares(words);
    for (const auto& [word, share] : endings) shares[word] = share;
    return detail::piece_lengths(shares);
  };
  CHECK(pieces(120, {{9, 0.9F}}) == Heads{120});
  CHECK(pieces(121, {{9, 0.9F}, {120, 0.9F}}) == Heads{10, 111});
  CHECK(pieces(130, {{19, 0.9F}, {20, 0.8F}, {99, 0.9F}}) == Heads{21, 79, 30});
  CHECK(pieces(150, {{5, 0.3F}, {69, 0.1F}}) == Heads{70, 80});
  CHECK(std::ranges::max(pieces(1000, {})) <= detail::longest_parsed_piece);
}

}  // namespace graft::eisner_tests

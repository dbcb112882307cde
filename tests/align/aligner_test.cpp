#include "graft/align/aligner.hpp"

#include <Eigen/Core>
#include <map>
#include <set>

#include "align/toy_bitext.hpp"
#include "graft/core/detail/random.hpp"
#include "graft/io/links.hpp"
#include "support/catch.hpp"

namespace aligner_test {
using namespace graft;
using detail::Jumps;

/// The HMM by its definition, a path at a time.
struct EveryPath {
  const std::vector<Jumps::Weights>& weights;
  const Eigen::ArrayXXd& emissions;
  double null_probability;
  int words = static_cast<int>(emissions.rows()) - 1;
  Eigen::ArrayXXd choices = Eigen::ArrayXXd::Zero(emissions.rows(), emissions.cols());
  Eigen::ArrayXXd jumps = Eigen::ArrayXXd::Zero(Jumps::kinds, words + 1);
  Eigen::ArrayXXd transitions = Eigen::ArrayXXd::Zero(words + 1, words + 2);

  static Eigen::Index kind(int jump) {
    return jump < -Jumps::reach  ? Jumps::far_left
           : jump > Jumps::reach ? Jumps::far_right
                                 : jump + Jumps::reach;
  }
  std::map<Eigen::Index, int> destinations(int from) const {
    std::map<Eigen::Index, int> by_kind;
    for (int to = 1; to <= words + 1; ++to) ++by_kind[kind(to - from)];
    return by_kind;
  }
  double weight_on_offer(int from) const {
    double sum = 0;
    for (const auto& entry : destinations(from)) sum += weights[from][entry.first];
    return sum;
  }
  double transition(int from, int to) {
    double& known = transitions(from, to);
    if (known == 0)
      known = weights[from][kind(to - from)] / weight_on_offer(from) / destinations(from)[kind(to - from)];
    return known;
  }
  /// Returns the probability of the rest of the path.
  double walk(int step, int from, double before) {
    if (step == emissions.cols()) {
      jumps(kind(words + 1 - from), from) += before * transition(from, words + 1);
      return transition(from, words + 1);
    }
    double rest = 0;
    for (int to = 0; to <= words; ++to) {
      const double own =
          emissions(to, step) * (to == 0 ? null_probability : (1 - null_probability) * transition(from, to));
      const double through = own * walk(step + 1, to == 0 ? from : to, before * own);
      choices(to, step) += before * through;
      if (to > 0) jumps(kind(to - from), from) += before * through;
      rest += through;
    }
    return rest;
  }
};

TEST_CASE("forward-backward equals the sum over every path") {
  using Wanted = detail::HmmLattice::Wanted;
  // One lattice serves all lengths, so what a longer sentence leaves behind must not reach a shorter one.
  detail::HmmLattice lattice;
  detail::PrefetchQueue queue;
  for (const int words : {25, 1, 14, 6, 7, 8, 15, 4}) {
    CAPTURE(words);
    detail::SeededRandom random(words);
    std::vector<Jumps::Weights> weights(words + 1);
    std::vector<const Jumps::Weights*> by_position;
    for (Jumps::Weights& each : weights) {
      for (float& weight : each) weight = 1.1 + random.symmetric();
      by_position.push_back(&each);
    }
    constexpr int steps = 3;
    Eigen::ArrayXXd emissions(words + 1, steps);
    for (double& emission : emissions.reshaped()) emission = 1.1 + random.symmetric();
    EveryPath paths{weights, emissions, 0.3};
    const double total = paths.walk(0, 0, 1);

    const std::vector<float> from_null(emissions.row(0).begin(), emissions.row(0).end());
    for (const Wanted wanted : {Wanted::links, Wanted::links_and_jumps}) {
      detail::PaddedRows table;
      table.reset(steps, words + 2);
      const auto row = [&](int step) { return Eigen::Map<Eigen::ArrayXf>(table[step] + 1, words); };
      for (int step = 0; step < steps; ++step) row(step) = emissions.col(step).tail(words).cast<float>();
      lattice.infer(by_position, 0.3F, from_null, table, wanted, queue);
      CHECK(lattice.log_likelihood() == Approx(std::log(total)));
      for (int step = 0; step < steps; ++step)
        CHECK(row(step).cast<double>().isApprox(paths.choices.col(step).tail(words) / total, 1e-5));
    }
    for (int from = 0; from <= words; ++from) {
      detail::JumpCounts counts;
      lattice.count_jumps(from, counts);
      Eigen::ArrayXd taken(Jumps::kinds);
      Eigen::ArrayXd offered(Jumps::kinds);
      Eigen::ArrayXd possible = Eigen::ArrayXd::Zero(Jumps::kinds);
      for (Eigen::Index kind = 0; kind < Jumps::kinds; ++kind) {
        taken[kind] = detail::from_fixed(counts.taken[kind]);
        offered[kind] = detail::from_fixed(counts.offered(kind));
      }
      for (const auto& entry : paths.destinations(from)) possible[entry.first] = 1;
      CHECK(taken.isApprox(paths.jumps.col(from) / total, 1e-4));
      CHECK(offered.isApprox(possible * taken.sum() / paths.weight_on_offer(from), 1e-4));
    }
  }
}

TEST_CASE("forward-backward stays finite on a long pair whose words are nearly impossible") {
  constexpr int words = 120;
  Jumps::Weights weights;
  weights.fill(1e-4F);
  weights[Jumps::reach + 1] = 1;
  const std::vector<const Jumps::Weights*> by_position(words + 1, &weights);
  detail::PaddedRows table;
  table.reset(words, words + 2);
  // Every other word has one partner, in reverse order, and the rest have none.
  for (int step = 0; step < words; ++step) {
    std::fill_n(table[step] + 1, words, detail::least_word_probability);
    if (step % 2 == 0) table[step][words - step] = 1;
  }
  detail::HmmLattice lattice;
  detail::PrefetchQueue queue;
  lattice.infer(by_position, 0.1F, std::vector(words, detail::least_word_probability), table,
                detail::HmmLattice::Wanted::links_and_jumps, queue);
  CHECK(std::isfinite(lattice.log_likelihood()));
  for (int step = 0; step < words; step += 2) CHECK(table[step][words - step] == Approx(1).epsilon(1e-3));
}

TEST_CASE("the aligner learns a reversing language with a particle, the same at any thread count") {
  detail::SeededRandom random(1);
  Bitext bitext;
  std::vector<Links> truth;
  for (int pair = 0; pair < 150; ++pair) {
    const std::size_t length = 2 + random.below(4);
    std::vector<std::string> source(length);
    Links& links = truth.emplace_back();
    for (std::uint16_t i = 0; i < static_cast<std::uint16_t>(length); ++i) {
      source[i] = std::to_string(random.below(12));  // Words repeat, so order must decide.
      links.push_back({i, static_cast<std::uint16_t>(length - 1 - i)});
    }
    std::vector<std::string> target(source.rbegin(), source.rend());
    if (pair % 2 == 0) target.emplace_back("particle");
    bitext.add(source, target);
  }
  const AlignerOptions options{.model1 = {.iterations = 3}, .hmm_iterations = 3};
  const OneWayLinks links = align_words(bitext, options, 1);
  CHECK(symmetrize(links, Symmetrization::in_both) == truth);
  const OneWayLinks again = align_words(bitext, options, 3);
  CHECK(again.forward == links.forward);
  CHECK(again.reverse == links.reverse);
}

TEST_CASE("a pair with an empty or overlong side gets no links and a warning") {
  const Bitext bitext = testing::toy_bitext({{"a", "x"}, {"", "x"}, {"b", "y"}, {"a b a", "x"}, {"b", ""}});
  std::string log;
  const auto links = align_words(bitext, {.max_length = 2}, 1, {[&](std::string_view text) { log += text; }});
  CHECK(symmetrize(links) == std::vector<Links>{{{0, 0}}, {}, {{0, 0}}, {}, {}});
  CHECK_THAT(log, mentions("empty side: 2 of 5, first pair 2") && mentions("1 of 5, first pair 4"));
  CHECK(align_words(Bitext{}).forward.empty());
}

TEST_CASE("Model 1 alone links the words that occur together") {
  const Bitext bitext = testing::toy_bitext({{"a b", "y x"}, {"", "z"}, {"a c", "x z"}, {"c b", "y z"}});
  CHECK(symmetrize(align_words(bitext, {.hmm_iterations = 0})) ==
        std::vector<Links>{{{0, 1}, {1, 0}}, {}, {{0, 0}, {1, 1}}, {{0, 1}, {1, 0}}});
}

TEST_CASE("a set of word pairs numbers its members, whether their words are frequent or rare") {
  constexpr WordId sources = 70;
  constexpr WordId targets = 45;
  const WordId frequent_words = GENERATE(1, 32, 40, 100);
  detail::SeededRandom random(frequent_words);
  std::vector<std::pair<WordId, WordId>> listed(900);
  for (auto& pair : listed) pair = {random.below(sources), random.below(targets)};
  const auto list = [&](const auto& visit) {
    for (const auto& [source, target] : listed) visit(source, target);
  };
  const detail::WordPairs pairs(sources, targets, list, frequent_words);

  std::set<std::pair<WordId, WordId>> members;
  std::vector<std::uint32_t> expected(sources * targets, detail::WordPairs::absent);
  std::vector<std::uint32_t> numbers;
  pairs.for_each([&](WordId source, WordId target, std::uint32_t number) {
    members.emplace(source, target);
    numbers.push_back(expected[target * sources + source] = number);
  });
  CHECK(members == std::set(listed.begin(), listed.end()));
  REQUIRE(pairs.limit() == members.size() + 1);
  std::vector<std::uint32_t> ids(std::max<std::size_t>(sources, members.size() + 1));
  std::iota(ids.begin(), ids.end(), 0);
  CHECK(std::ranges::equal(numbers, std::span(ids).subspan(1, members.size())));
  pairs.find(std::span(ids).first(sources), std::span(ids).first(targets), numbers);
  CHECK(numbers == expected);
}

}  // namespace aligner_test

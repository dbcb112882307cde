#include "graft/align/aligner.hpp"

#include <map>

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

  static Eigen::Index kind(int jump) {
    return jump < -Jumps::reach  ? Jumps::far_left
           : jump > Jumps::reach ? Jumps::far_right
                                 : jump + Jumps::reach;
  }
  double transition(int from, int to) const {
    std::map<Eigen::Index, int> destinations;
    for (int other = 1; other <= words + 1; ++other) ++destinations[kind(other - from)];
    double sum = 0;
    for (const auto& entry : destinations) sum += weights[from][entry.first];
    return weights[from][kind(to - from)] / sum / destinations[kind(to - from)];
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
  const int words = GENERATE(1, 4, 7, 8, 12);
  detail::SeededRandom random(words);
  std::vector<Jumps::Weights> weights(words + 1);
  std::vector<const Jumps::Weights*> by_position;
  for (Jumps::Weights& each : weights) {
    for (double& weight : each) weight = 1.1 + random.symmetric();
    by_position.push_back(&each);
  }
  Eigen::ArrayXXd emissions(words + 1, 3);
  for (double& emission : emissions.reshaped()) emission = 1.1 + random.symmetric();
  EveryPath paths{weights, emissions, 0.3};
  const double total = paths.walk(0, 0, 1);

  detail::HmmLattice lattice;
  Eigen::ArrayXXd posteriors = emissions;
  CHECK(lattice.infer(by_position, 0.3, posteriors) == Approx(std::log(total)));
  CHECK(posteriors.isApprox(paths.choices / total, 1e-9));
  for (int position = 0; position <= words; ++position) {
    detail::JumpCounts counts;
    lattice.count_jumps(position, counts);
    CHECK(counts.taken.unaryExpr(&detail::from_fixed).isApprox(paths.jumps.col(position) / total, 1e-5));
  }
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

TEST_CASE("word pairs have the same numbers whether they are kept or looked up") {
  const Bitext bitext = testing::toy_bitext({{"a b", "x y"}, {"b c", "y"}});
  detail::WordPairs pairs(bitext, GENERATE(0, 4, 6));
  pairs.add(0);
  pairs.add(1);
  std::vector<std::uint32_t> scratch;
  CHECK(std::ranges::equal(pairs.ids(0, scratch), std::vector{0U, 1U, 2U, 3U}));
  CHECK(std::ranges::equal(pairs.ids(1, scratch), std::vector{3U, 4U}));
}

}  // namespace aligner_test

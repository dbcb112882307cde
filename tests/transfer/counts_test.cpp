#include <map>
#include <random>
#include <set>

#include "bus.hpp"
#include "graft/core/tokens.hpp"
#include "graft/systems/transfer/decoder.hpp"
#include "graft/systems/transfer/train.hpp"
#include "support/catch.hpp"

namespace transfer_counts_test {
using namespace graft;
using namespace graft::transfer;

TEST_CASE("rules that are too rare to keep still count in the totals") {
  struct Seen {
    std::uint32_t count = 0;
    bool is_minimal = false;
  };
  std::mt19937 random(GENERATE(1, 2, 3));
  const auto pick = [&](unsigned count) { return static_cast<std::uint16_t>(random() % count); };
  std::map<WordId, std::map<WordId, Seen>> by_source;
  std::map<WordId, std::map<WordId, std::uint32_t>> by_target;
  std::map<std::pair<WordId, std::uint16_t>, std::uint32_t> source_labels;
  std::map<std::pair<WordId, std::uint16_t>, std::uint32_t> target_labels;
  KeyCounter counter(300);
  for (int i = 0; i < 400; ++i) {
    const WordId from = pick(12);
    const WordId to = pick(20);
    const LabelPair labels{pick(3), pick(3)};
    const bool composed = pick(8) > 0;
    transfer::detail::count_rule(
        {{Symbol::word(from)}, {Symbol::word(to)}, Links(pick(2)), {labels}, pick(2) == 0, composed},
        counter);
    ++by_source[from][to].count;
    by_source[from][to].is_minimal |= !composed;
    ++by_target[to][from];
    ++source_labels[{from, labels.source}];
    ++target_labels[{to, labels.target}];
  }

  transfer::detail::RuleCounts counts(graft::detail::merge_runs(std::move(counter).finish()), 3);
  std::size_t sources = 0;
  counts.for_each_source([&](const transfer::detail::SourceRules& rules) {
    ++sources;
    const WordId from = rules.source.at(0).id();
    std::map<WordId, std::uint32_t> wanted;
    std::uint32_t total = 0;
    for (const auto& [to, seen] : by_source.at(from)) {
      total += seen.count;
      if (seen.count >= 3 || seen.is_minimal) wanted[to] = seen.count;
    }
    CHECK(rules.total.count == total);
    CHECK(rules.total.partners == by_source.at(from).size());

    std::map<WordId, std::uint32_t> found;
    for (const auto& one : rules.wanted) {
      const WordId to = counts.targets[one.target][0].id();
      const LabelPair labels = counts.labels[one.labels][0];
      ++found[to];
      std::uint32_t target_total = 0;
      for (const auto& entry : by_target.at(to)) target_total += entry.second;
      CHECK(counts.by_target[one.target].count == target_total);
      CHECK(counts.by_target[one.target].partners == by_target.at(to).size());
      CHECK(counts.target_rule_count(one) == target_labels.at({to, labels.target}));
      CHECK(rules.by_source_labels.get(counts.halves[one.labels].source, 0) ==
            source_labels.at({from, labels.source}));
    }
    CHECK(found == wanted);
  });
  CHECK(sources == by_source.size());
}

TEST_CASE("the tree models score a prepared rule as they score the rule itself") {
  std::mt19937 random(4);
  const auto label = [&] { return std::string(1, static_cast<char>('A' + random() % 4)); };
  transfer_test::TreeCorpus corpus;
  for (int i = 0; i < 300; ++i) {
    const std::string source = "(" + label() + " (" + label() + " a) (" + label() + " b))";
    const std::string target = "(" + label() + " (" + label() + " x) (" + label() + " y))";
    transfer_test::add_pair(corpus, source.c_str(), target.c_str(), i % 3 == 0 ? "0-1 1-0" : "0-0 1-1");
  }
  const transfer::Model model = train(corpus, {.context_words = 0});
  const auto forest = make_decoder(model).forest(split_tokens("a b"));
  TreeModels models(model.tables);
  const std::array<double, TreeModels::names.size()> weights{};
  Arena arena;
  std::set<std::array<double, weights.size()>> distinct;
  for (int i = 0; i < 20'000; ++i) {
    const auto rules = forest.rules(forest.edge(random() % forest.edge_count()).bundle);
    const transfer::Rule& rule = rules[random() % rules.size()];
    std::vector<LabelPair> tails(rule.arity());
    for (LabelPair& tail : tails)
      tail = {static_cast<std::uint16_t>(random() % 6), static_cast<std::uint16_t>(random() % 6)};
    std::array<double, weights.size()> direct{};
    std::array<double, weights.size()> prepared{};
    FeatureValues to_direct(weights.data(), direct.data());
    FeatureValues to_prepared(weights.data(), prepared.data());
    const bool same_head = std::as_const(models).score(rule, tails, to_direct) ==
                           models.score(models.prepare(rule, arena, to_prepared), tails, to_prepared);
    if (!same_head || direct != prepared) FAIL("they differ at turn " << i);
    distinct.insert(direct);
  }
  CHECK(distinct.size() > 50);
}

}  // namespace transfer_counts_test

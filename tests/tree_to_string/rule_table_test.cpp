#include "graft/features/rule_table.hpp"

#include <random>

#include "graft/features/filter.hpp"
#include "graft/model/binary_file.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace rule_table_tests {

using namespace graft;

struct StoredRules {
  static constexpr std::string_view file_kind = "rules";
  static constexpr std::uint32_t file_version = 1;
  RuleTable table{{"a", "b", "c"}};
  void serialize(auto& archive) { archive(table); }
};

StoredRules random_rules() {
  std::mt19937 random(4);
  StoredRules rules;
  for (int bundle = 0; bundle < 50; ++bundle) {
    for (auto count = 1 + random() % 5; count > 0; --count) {
      const std::array target{Symbol::word(random() % 100'000), Symbol::variable(0)};
      const std::array scores{-static_cast<float>(random() % 9000) / 1000, static_cast<float>(random() % 40),
                              0.0F};
      rules.table.add_rule({target, scores, std::array{Link{static_cast<std::uint16_t>(random() % 30), 0}}});
    }
    rules.table.close_bundle();
  }
  return rules;
}

TEST_CASE("a packed table has the same rules, also when stored or added to") {
  const Precision precision = GENERATE(Precision::exact, Precision::rounded);
  const RuleTable plain = random_rules().table;
  StoredRules packed = random_rules();
  packed.table.pack(precision);
  const testing::ScratchFolder folder;
  save_binary(packed, folder / "packed");
  RuleTable grown = packed.table;
  grown.add_rule({grown.rule(0).target()});
  grown.close_bundle();
  CHECK(grown.rule_count() == plain.rule_count() + 1);
  for (const RuleTable& table : {packed.table, open_binary<StoredRules>(folder / "packed").table, grown}) {
    CHECK(table.bundle(49).size() == plain.bundle(49).size());
    for (std::uint32_t i = 0; i < plain.rule_count(); ++i) {
      const TableRule rule = table.rule(i);
      CHECK(std::ranges::equal(rule.target(), plain.rule(i).target()));
      CHECK(std::ranges::equal(rule.links(), plain.rule(i).links()));
      CHECK(std::ranges::equal(rule.scores().subspan(1), plain.rule(i).scores().subspan(1)));
      CHECK(std::abs(rule.scores()[0] - plain.rule(i).scores()[0]) <=
            (precision == Precision::exact ? 0 : 0.101));
    }
  }
  save_binary(random_rules(), folder / "plain");
  CHECK(file_size(folder / "packed") < file_size(folder / "plain") * 2 / 3);
}

TEST_CASE("a filter keeps the named scores of a rule") {
  Arena arena;
  const TableRule rule(arena, {.scores = std::array{1.0F, 2.0F, 3.0F, 4.0F}});
  const RuleScores kept = FeatureFilter{"b", "d"}(RuleScores({"b", "c", "d"}, 1));
  CHECK(kept.names() == std::vector<std::string>{"b", "d"});
  const std::array weights{10.0, 100.0};
  FeatureValues values(weights.data());
  kept.score(rule, values);
  CHECK(values.total() == 420);
}

TEST_CASE("appended tables keep their rules, and stay packed if all are") {
  const auto table_of = [](WordId first_word, bool packed) {
    RuleTable table({"p"});
    for (WordId word = first_word; word < first_word + 3; ++word) {
      table.add_rule({std::array{Symbol::word(word)}, std::array{-0.5F}});
      if (word != first_word) table.close_bundle();
    }
    if (packed) table.pack(Precision::exact);
    return table;
  };
  for (const auto& [first, second] : {std::pair(true, true), {true, false}, {false, true}, {false, false}}) {
    RuleTable all({"p"});
    all.append(table_of(0, first));
    all.append(table_of(3, second));
    CHECK(all.is_packed() == (first && second));
    REQUIRE(all.bundle_count() == 4);
    CHECK(all.bundle(2).size() == 2);
    for (WordId word = 0; word < 6; ++word) CHECK(all.rule(word).target()[0] == Symbol::word(word));
  }
  CHECK_THROWS_AS(RuleTable({"q"}).append(table_of(0, true)), UsageError);
}

}  // namespace rule_table_tests

// Which marks pair, and the feature that keeps them in pairs.
#include "graft/features/marks.hpp"

#include <random>

#include "align/linked_text.hpp"
#include "graft/features/rule_scores.hpp"
#include "graft/features/rule_table.hpp"
#include "graft/search/decoder.hpp"
#include "graft/surface/mark_trainer.hpp"
#include "support/catch.hpp"

namespace graft::marks_tests {

/// The source's corner brackets become straight quotes, and its `'` is an apostrophe.
LinkedText quoting_text() {
  LinkedText text;
  for (int i = 0; i < 10; ++i) {
    text.add("「 a 」", "\" x \"", "0-0 1-1 2-2");
    text.add("（ a ）", "( x )", "0-0 1-1 2-2");
    text.add("a ' a", "x ' x", "0-0 1-1 2-2");
    text.add("【 a 】", "x", "1-0");
  }
  return text;
}

TEST_CASE("the corpus says which marks pair, and what a source pair becomes") {
  LinkedText text = quoting_text();
  for (int i = 0; i < 10; ++i) {
    text.add("“ a ”", "„ x “", "0-0 1-1 2-2");
    text.add("a", "x }");
  }
  const PairedMarks marks = train_paired_marks(text.bitext, text.links);
  const auto& [source, target] = marks;
  CHECK(target.of("\"").role() == PairedMark::either);
  CHECK(source.of("「").is_closed_by(target.of("\"")));
  CHECK(source.of("（").is_closed_by(target.of(")")));
  CHECK(!source.of("（").is_closed_by(target.of("\"")));
  CHECK(target.of("„").is_closed_by(target.of("“")));
  CHECK(!target.of("“").may_open());
  CHECK(source.of("“").byte() == target.of("„").byte());
  // An unseen bracket is copied, and so it pairs on both sides.
  CHECK(source.of("⟦").is_closed_by(target.of("⟧")));
  for (const std::string token : {"'", "}", "«", "x"}) CHECK(!target.of(token));
  for (const std::string token : {"'", "【", "a"}) CHECK(!source.of(token));
}

/// Each word has the given translations, of which the first scores best. Neighbours are joined from the left.
struct ListedRules {
  using Rule = TableRule;
  const Vocabulary* words;
  std::vector<std::vector<std::string>> translations;
  bool may_swap = false;

  Forest<Rule> forest(const Tokens& input) const {
    Forest<Rule> built(*words);
    NodeId whole = no_id;
    for (std::uint32_t position = 0; position < input.size(); ++position) {
      const NodeId node = built.add_node();
      float score = 0;
      for (const std::string& text : translations.at(position)) {
        built.add_edge(node, Rule(built.arena(), {built.symbols(split_tokens(text)), std::array{score--}}),
                       {}, {std::array{position}});
      }
      const NodeId left = std::exchange(whole, node);
      if (left == no_id) continue;
      whole = built.add_node();
      for (std::uint32_t first = 0; first < (may_swap ? 2U : 1U); ++first) {
        const std::array both{Symbol::variable(first), Symbol::variable(1 - first)};
        built.add_edge(whole, Rule(built.arena(), {both}), std::array{left, node});
      }
    }
    return built;
  }
};

/// Takes out neighbours that pair until none are left.
std::size_t count_unpaired(const Tokens& words) {
  std::string marks;
  for (const std::string& word : words) marks += word == "x" ? "" : word;
  for (std::size_t before = SIZE_MAX; std::exchange(before, marks.size()) > marks.size();) {
    for (const char* pair : {"()", "[]", "\"\""}) {
      if (const std::size_t at = marks.find(pair); at != std::string::npos) marks.erase(at, 2);
    }
  }
  return marks.size();
}

TEST_CASE("unpaired marks are counted in the whole translation, however rules share and reorder them") {
  const LinkedText text = quoting_text();
  const PairedMarks marks = train_paired_marks(text.bitext, text.links);
  const Vocabulary& words = text.bitext.target_words;
  const Tokens choices{"x", "(", ")", "[", "]", "\""};
  std::mt19937 random(1);
  for (int turn = 0; turn < 20; ++turn) {
    ListedRules rules{&words, {3, {"", ""}}, true};
    for (auto& translations : rules.translations) {
      for (std::string& one : translations)
        one = join_tokens(Tokens{choices[random() % choices.size()], choices[random() % choices.size()]});
    }
    const Decoder decoder(rules, FeatureSet(MarkFeature(marks, words)), {{"unpairedmarks", -1}},
                          {.beam = 100});
    const auto all = decoder.translate(Tokens{"（", "a", "）"}, {.size = 100, .distinct = false});
    REQUIRE(all.size() == 32);
    for (const Translation& translation : all) {
      CHECK(translation.features[0] == count_unpaired(translation.words));
      CHECK(translation.score == Approx(-translation.features[0]));
    }
  }
}

/// The search keeps one hypothesis for each node, so only the feature's estimates can lead it.
std::string greedy_translation(const std::string& input, std::vector<std::vector<std::string>> translations) {
  const LinkedText text = quoting_text();
  const SurfaceModel model{{}, {}, train_paired_marks(text.bitext, text.links)};
  const Vocabulary& words = text.bitext.target_words;
  const Decoder decoder(ListedRules{&words, std::move(translations)},
                        FeatureSet(MarkFeature::of(model, words), RuleScores({"rank"})),
                        MarkFeature::with_defaults(model, {{"rank", 1}}), {.beam = 1});
  const auto tokens = split_tokens(input);
  const Translation best = decoder.translate(Tokens(tokens.begin(), tokens.end())).at(0);
  return join_tokens(best.words) + (best.features[0] == 0 ? "" : " is charged");
}

TEST_CASE("a narrow search opens a mark where the input does") {
  CHECK(greedy_translation("（ a ）", {{"", "("}, {"x )", "x"}, {")"}}) == "( x )");
  CHECK(greedy_translation("「 a 」", {{"(", "\""}, {"x"}, {")", "\""}}) == "\" x \"");
  CHECK(greedy_translation("a a", {{"( x", "x"}, {"x"}}) == "x x");
  CHECK(greedy_translation("a", {{"( x"}}) == "( x is charged");
}

TEST_CASE("a mark that the input leaves unpaired may be kept or dropped") {
  CHECK(greedy_translation("a ）", {{"x"}, {")", ""}}) == "x )");
  CHECK(greedy_translation("a ）", {{"x"}, {"", ")"}}) == "x");
  CHECK(greedy_translation("a ）", {{"x"}, {"(", ") )", ")"}}) == "x )");
  CHECK(greedy_translation("「 a", {{"\"", ""}, {"x"}}) == "\" x");
}

TEST_CASE("an input with more marks than the state holds keeps them all") {
  for (const auto& [unit, closing] : {std::pair{"( ", ") "}, {"( ) ", ""}, {") ", ""}}) {
    std::string input;
    for (int i = 0; i < 40; ++i) input.insert(0, unit).append(closing);
    std::vector<std::vector<std::string>> translations;
    for (const std::string_view token : split_tokens(input)) translations.push_back({std::string(token), ""});
    CHECK(greedy_translation(input, translations) == trim(input));
  }
}

}  // namespace graft::marks_tests

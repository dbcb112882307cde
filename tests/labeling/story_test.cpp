#include <cstdlib>
#include <map>

#include "cases.hpp"
#include "graft/systems/labeling/decisions.hpp"
#include "graft/systems/labeling/source.hpp"
#include "graft/tree/binarise.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace graft::labeling_tests {

using namespace labeling;

std::string spell(const Decision& decision, const PhraseTree& tree, const Vocabulary& words) {
  const std::string node = '(' + std::string(tree.label(decision.node)) + ')';
  const std::string answer = decision.yes ? " YES" : " NO";
  if (decision.kind == DecisionKind::rule) return "RULE" + node + answer;
  if (decision.kind != DecisionKind::target_template) {
    return "VAR " + std::to_string(decision.variable + 1) +
           (decision.kind == DecisionKind::push_left ? " LEFT" : " RIGHT") + node + answer;
  }
  std::string text = "TEMPLATE" + node;
  for (const Symbol symbol : decision.target_template)
    text.append(" ").append(symbol.is_word() ? words.spell(symbol.id()) : "X");
  return text;
}

TEST_CASE("the slides' example gives the slides' decisions") {
  const PhraseTree tree =
      parse_brackets("(ROOT (NP I) (VP1 (VP2 (AUX am) (VP3 (RB not) (VB going))) (ADJP today)))");
  Vocabulary words;
  const auto target = words.add_all(split_tokens("aujourd'hui , je ne vais pas"));
  const Labeling labeling = label_tree(tree, target, parse_links("0-2 2-3 2-5 3-4 4-0"));
  std::vector<std::string> story;
  for (const Decision& decision : to_decisions(tree, labeling)) story.push_back(spell(decision, tree, words));
  CHECK(story == std::vector<std::string>{"RULE(ROOT) YES",        "RULE(NP) YES",
                                          "RULE(VP1) NO",          "RULE(VP2) YES",
                                          "RULE(AUX) NO",          "RULE(VP3) YES",
                                          "RULE(RB) NO",           "RULE(VB) YES",
                                          "RULE(ADJP) YES",        "TEMPLATE(ROOT) X , X",
                                          "VAR 1 RIGHT(ROOT) YES", "VAR 2 LEFT(ROOT) NO",
                                          "VAR 3 LEFT(ROOT) YES",  "VAR 3 LEFT(ROOT) YES",
                                          "VAR 3 LEFT(ROOT) YES",  "TEMPLATE(NP) je",
                                          "TEMPLATE(VP2) X",       "TEMPLATE(VP3) ne X pas",
                                          "TEMPLATE(VB) vais",     "TEMPLATE(ADJP) aujourd'hui"});
  CHECK(target_words(tree, labeling) == target);
}

bool survives_the_story(const PhraseTree& tree, std::span<const WordId> target, const Links& links,
                        Attachment attachment) {
  const Labeling labeling = label_tree(tree, target, links, attachment);
  return from_decisions(tree, to_decisions(tree, labeling)) == labeling &&
         std::ranges::equal(target_words(tree, labeling), target);
}

TEST_CASE("tree to story to tree is the identity on random pairs") {
  std::mt19937 random(7);
  Corpus<PhraseTree> corpus;
  for (std::size_t pair = 0; pair < 600; ++pair) add_random_pair(random, 1 + pair % 10, corpus);
  const Bitext bitext = make_bitext(corpus);
  for (std::size_t pair = 0; pair < corpus.size(); ++pair) {
    REQUIRE(survives_the_story(corpus.source[pair], bitext.target[pair], corpus.links[pair],
                               static_cast<Attachment>(pair % 3)));
  }
}

TEST_CASE("tree to story to tree is the identity on every training pair of en-de") {
  const auto folder = testing::corpus_file("data/en-de");
  if (!folder) return;
  const testing::ScratchFolder scratch;
  const auto unpacked = [&](const std::string& name) {
    const std::string command =
        "gzip -dc '" + (*folder / (name + ".gz")).string() + "' >'" + (scratch / name).string() + '\'';
    REQUIRE(std::system(command.c_str()) == 0);
    return LineReader(scratch / name);
  };
  BracketReader trees(unpacked("train.en.ptb"));
  LineReader targets = unpacked("train.de.txt");
  LineReader links = unpacked("train.align");
  Vocabulary words;
  std::size_t survivors = 0;
  while (const auto tree = trees.next()) {
    const auto target = words.add_all(split_tokens(targets.next().value_or("")));
    survivors +=
        survives_the_story(*tree, target, parse_links(links.next().value_or("")), Attachment::top) ? 1 : 0;
  }
  CHECK(survivors == 29000);
}

void list_placements(Placement& placement, std::map<std::vector<Symbol>, int>& targets) {
  if (placement.finished()) {
    std::vector<Symbol> target;
    placement.fill(target);
    ++targets[target];
    return;
  }
  REQUIRE((placement.allows(false) || placement.allows(true)));
  for (const bool push : {false, true}) {
    if (!placement.allows(push)) continue;
    const Placement::Mark mark = placement.answer(push);
    list_placements(placement, targets);
    placement.undo(mark);
  }
}

TEST_CASE("the allowed answers give each way to fill a template exactly once") {
  const Symbol word = Symbol::word(9);
  const auto count = [](const std::vector<Symbol>& target_template, std::size_t variables) {
    Placement placement;
    placement.start(target_template, variables);
    std::map<std::vector<Symbol>, int> targets;
    list_placements(placement, targets);
    std::vector<Symbol> own;
    for (const auto& [target, times] : targets) {
      make_template(target, own);
      REQUIRE((times == 1 && own == target_template));
    }
    return targets.size();
  };
  // n! orders, times the ways to cut one into a run for each slot.
  CHECK(count({word}, 0) == 1);
  CHECK(count({slot}, 4) == 24);
  CHECK(count({word, slot, word, word, slot}, 4) == 24 * 3);
  CHECK(count({slot, word, slot, word, slot, word}, 3) == 6);
  CHECK(count({slot, word, slot, word, slot}, 5) == 120 * 6);
  CHECK_THROWS_AS(count({slot, word, slot}, 1), UsageError);
}

TEST_CASE("a labeling or a story that does not fit its tree is refused") {
  const PhraseTree tree = parse_brackets("(ROOT (A a) (B b))");
  const std::vector<WordId> target{0, 1};
  Labeling labeling = label_tree(tree, target, parse_links("0-1 1-0"));
  std::vector<Decision> decisions = to_decisions(tree, labeling);
  CHECK_THROWS_AS(from_decisions(tree, std::span(decisions).first(decisions.size() - 1)), UsageError);
  decisions.front().yes = false;
  CHECK_THROWS_AS(from_decisions(tree, decisions), UsageError);
  labeling.back().target = {Symbol::variable(0), Symbol::variable(2)};
  CHECK_THROWS_AS(to_decisions(tree, labeling), UsageError);
  CHECK_THROWS_AS(target_words(tree, labeling), UsageError);
}

TEST_CASE("heads are content words, with or without binarising") {
  const PhraseTree tree = parse_brackets(
      "(ROOT (S (NP (DT a) (NN ice) (NN man)) (VP (VBZ is) (VP (VBG sitting) (PP (IN in) (NP (NP (DT a) (NN "
      "boat)) (PP (IN of) (NP (NN wood)))))))))");
  for (const Binarisation direction : {Binarisation::none, Binarisation::left, Binarisation::right}) {
    const Source source(binarise(tree, direction));
    std::vector<std::uint32_t> governors;
    for (const std::uint32_t position : {0, 2, 3, 4, 5, 7, 9})
      governors.push_back(source.word(position).governor);
    CHECK(governors == std::vector<std::uint32_t>{2, 4, 4, no_id, 7, 4, 7});
    CHECK(source.word(7).opener == 5);
  }
}

}  // namespace graft::labeling_tests

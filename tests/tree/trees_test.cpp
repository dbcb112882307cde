#include <random>
#include <string>
#include <vector>

#include "graft/io/brackets.hpp"
#include "graft/tree/binarise.hpp"
#include "graft/tree/phrase_view.hpp"
#include "support/catch.hpp"

namespace trees_test {
using namespace graft;
using Nodes = std::vector<std::uint32_t>;

Nodes listed(std::span<const std::uint32_t> nodes) { return {nodes.begin(), nodes.end()}; }

// Its text is made on demand, so a copy that kept views would dangle.
struct Links {
  std::vector<std::vector<int>> below;
  int root() const { return 0; }
  const std::vector<int>& children(int node) const { return below[node]; }
  std::string label(int node) const { return "L" + std::to_string(node); }
  std::string word(int node) const { return "w" + std::to_string(node); }
};
struct PlacedLinks : Links {
  std::vector<int> places;
  int position(int node) const { return places[node]; }
};

static_assert(HasRelations<DependencyTree> && Tree<PhraseTree> && !DependencyTreeLike<PhraseTree>);

TEST_CASE("a dependency tree answers for each word") {
  const DependencyTree tree(
      {{"a", "DT", 2, "det", "DET"}, {"dog", "", 3, "nsubj", "NOUN"}, {"ran", "VBD", 0}, {"off", "RP", 3}});
  CHECK(tree.root() == 2);
  CHECK(tree.head(2) == no_id);
  CHECK(tree.head(0) == 1);
  CHECK(listed(tree.children(2)) == Nodes{1, 3});
  CHECK(tree.children(0).empty());
  CHECK(join_tokens(tokens(tree)) == "a dog ran off");
  CHECK((tree.label(0) == "DT" && tree.coarse_label(0) == "DET" && tree.relation(0) == "det"));
  CHECK((tree.label(1) == "NOUN" && tree.coarse_label(2) == "VBD" && tree.relation(2).empty()));
  CHECK(tree.bottom_up() == Nodes{0, 3, 1, 2});
  CHECK(DependencyTree().bottom_up().empty());
}

TEST_CASE("heads that make no tree are refused") {
  CHECK_THROWS_WITH(DependencyTree({{"a", "", 2}}), mentions("head of word 1 is 2"));
  CHECK_THROWS_WITH(DependencyTree({{"a", "", 1}}), mentions("cycle"));
  CHECK_THROWS_AS(DependencyTree({{"a", "", 0}, {"b", "", 3}, {"c", "", 2}}), TreeError);
}

TEST_CASE("a user's dependency tree is copied if it keeps the laws") {
  const Links links{{{1, 2}, {}, {}}};
  CHECK(to_dependency_tree(PlacedLinks{links, {1, 2, 0}}) ==
        DependencyTree({{"w2", "L2", 2}, {"w0", "L0", 0}, {"w1", "L1", 2}}));
  CHECK_THROWS_WITH(to_dependency_tree(PlacedLinks{links, {1, 0, 0}}), mentions("position 0 twice"));
  CHECK_THROWS_WITH(to_dependency_tree(PlacedLinks{links, {1, 3, 0}}), mentions("has position 2"));
  CHECK_THROWS_AS(to_dependency_tree(PlacedLinks{links, {1, -1, 0}}), LimitError);
  CHECK_THROWS_AS(to_dependency_tree(PlacedLinks{{{{1}, {0}}}, {0, 1}}), TreeError);
}

TEST_CASE("a phrase tree is numbered in post-order") {
  const PhraseTree tree = parse_brackets("(S (NP (DT a) (NN dog)) (VBD ran))");
  REQUIRE(tree.root() == 4);
  CHECK(listed(tree.children(tree.root())) == Nodes{2, 3});
  CHECK(listed(tree.leaves()) == Nodes{0, 1, 3});
  CHECK((tree.parent(1) == 2 && tree.parent(4) == no_id));
  CHECK((tree.span(2) == WordSpan{0, 2} && tree.span(3) == WordSpan{2, 3}));
  CHECK((tree.label(2) == "NP" && tree.word(2).empty() && tree.word(3) == "ran"));
}

TEST_CASE("a builder refuses what is not one tree") {
  PhraseTreeBuilder builder;
  CHECK_THROWS_AS(builder.close(), UsageError);
  builder.leaf("A", "a");
  builder.leaf("B", "b");
  CHECK_THROWS_AS(builder.finish(), UsageError);
}

TEST_CASE("a user's phrase tree is copied, and a cycle ends") {
  CHECK(format_brackets(to_phrase_tree(Links{{{2, 1}, {3}, {}, {}}})) == "(L0 (L2 w2) (L1 (L3 w3)))");
  CHECK_THROWS_AS(to_phrase_tree(Links{{{1}, {0}}}), LimitError);
}

TEST_CASE("binarising labels each new node with one apostrophe") {
  const PhraseTree tree = parse_brackets("(R (A (b b) (c c) (D (x x) (y y)) (e e)))");
  CHECK(format_brackets(binarise(tree)) == "(R (A (b b) (A' (c c) (A' (D (x x) (y y)) (e e)))))");
  CHECK(format_brackets(binarise(tree, Binarisation::left)) ==
        "(R (A (A' (A' (b b) (c c)) (D (x x) (y y))) (e e)))");
  CHECK(binarise(tree, Binarisation::none) == tree);
  CHECK(binarise(binarise(tree), Binarisation::left) == binarise(tree));
  CHECK(binarise(PhraseTree()).empty());
}

std::string view(const DependencyTree& tree) { return format_brackets(phrase_view(tree)); }

TEST_CASE("the phrase view layers a clause, with or without relations and tags") {
  std::vector<DependencyWord> words{{"a", "DT", 2, "det"},   {"dog", "NN", 4, "nsubj"},
                                    {"is", "VBZ", 4, "aux"}, {"digging", "VBG", 0, "root"},
                                    {"in", "IN", 6, "case"}, {"sand", "NN", 4, "obl"},
                                    {".", ".", 4, "punct"}};
  const std::string expected =
      "(ROOT (S (S (NP (DT a) (NN dog)) (VP (VBZ is) (VP (VBG digging) (PP (IN in) (NP (NN sand)))))) (. "
      ".)))";
  CHECK(view(DependencyTree(words)) == expected);
  SECTION("no relations") {
    for (auto& word : words) word.relation = "";
    CHECK(view(DependencyTree(words)) == expected);
  }
  SECTION("no tags") {
    for (auto& word : words) word.label = "";
    CHECK(view(DependencyTree(words)) ==
          "(ROOT (S (S (NP (X a) (X dog)) (VP (X is) (VP (X digging) (PP (X in) (NP (X sand)))))) (X .)))");
  }
}

TEST_CASE("the phrase view joins like with like") {
  CHECK(view({{"we", "PRP", 2, "nsubj"},
              {"sat", "VBD", 0},
              {"and", "CC", 4, "cc"},
              {"ate", "VBD", 2, "conj"},
              {"but", "CC", 7, "cc"},
              {"he", "PRP", 7, "nsubj"},
              {"left", "VBD", 2, "conj"}}) ==
        "(ROOT (S (S (NP (PRP we)) (VP (VP (VBD sat)) (VP-CC (CC and) (VP (VBD ate))))) "
        "(S-CC (CC but) (S (NP (PRP he)) (VP (VBD left))))))");
}

TEST_CASE("the phrase view lifts a crossing arc") {
  CHECK(view({{"news", "NN", 2, "nsubj"},
              {"came", "VBD", 0},
              {"of", "IN", 4, "case"},
              {"it", "PRP", 1, "nmod"}}) ==
        "(ROOT (S (NP (NN news)) (VP (VBD came) (PP (IN of) (NP (PRP it))))))");
  CHECK(phrase_view(DependencyTree()).empty());
  CHECK(to_phrase_tree(PlacedLinks{{{{1}, {}}}, {1, 0}}) == parse_brackets("(ROOT (XP (L1 w1) (L0 w0)))"));
}

TEST_CASE("the phrase view of any tree keeps the words in order") {
  const std::vector<std::string_view> tags{"", "NOUN", "VERB", "ADP", "PUNCT", "AUX", "CCONJ", "ADV", "PART"};
  const std::vector<std::string_view> relations{"",    "nsubj", "obl", "case", "punct",    "aux",
                                                "det", "conj",  "cc",  "mark", "parataxis"};
  std::mt19937 random(7);
  for (int round = 0; round < 300; ++round) {
    Nodes order(1 + random() % 12);
    std::vector<std::string> names(order.size());
    for (std::uint32_t i = 0; i < order.size(); ++i) names[i] = std::to_string(order[i] = i);
    std::shuffle(order.begin(), order.end(), random);
    std::vector<DependencyWord> words(order.size());
    for (std::size_t i = 0; i < order.size(); ++i) {
      words[order[i]] = {names[order[i]], tags[random() % tags.size()], i == 0 ? 0 : order[random() % i] + 1,
                         relations[random() % relations.size()]};
    }
    const PhraseTree tree = phrase_view(DependencyTree(words));
    REQUIRE(join_tokens(tokens(tree)) == join_tokens(names));
    REQUIRE(parse_brackets(format_brackets(tree)) == tree);
  }
}

TEST_CASE("the longest sentence fits the limits, flat or deep") {
  const bool deep = GENERATE(false, true);
  std::vector<DependencyWord> words(max_sentence_words);
  for (std::uint32_t i = 0; i < max_sentence_words; ++i) {
    words[i] = {"w", "NN", deep ? i : std::min(i, 1U), "nmod"};
  }
  const PhraseTree tree = binarise(phrase_view(DependencyTree(words)));
  CHECK(tree.word_count() == max_sentence_words);
  CHECK(parse_brackets(format_brackets(tree)) == tree);
  words.push_back({"w", "NN", 1});
  CHECK_THROWS_AS(DependencyTree(words), LimitError);
}

}  // namespace trees_test

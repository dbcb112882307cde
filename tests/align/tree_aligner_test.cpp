// Alignment in the order of the source tree, on a made-up language that puts most heads last.
#include "graft/align/tree_aligner.hpp"

#include <deque>
#include <random>

#include "graft/align/corpus.hpp"
#include "graft/tree/phrase_view.hpp"
#include "support/catch.hpp"

namespace tree_aligner_tests {

using namespace graft;

/// Each word depends on the one before. In the target a noun's phrase comes before its head, and an
/// adjective's after it. Many words occur only once, so that only their places can tell which is which.
struct HeadFinalCorpus {
  Bitext bitext;
  Packed<Sentence> trees;
  std::vector<Links> truth;

  HeadFinalCorpus(bool reorders, bool as_phrases) {
    std::mt19937 random(1);
    for (int pair = 0; pair < 1100; ++pair) {
      Tokens source(5 + random() % 4);
      std::vector<DependencyWord> words;
      for (std::uint32_t i = 0; i < source.size(); ++i) {
        source[i] = std::to_string(random() % 3 == 0 ? random() : random() % 30);
        const bool is_noun = random() % 3 != 0;
        words.push_back({source[i], is_noun ? "NN" : "JJ", i, is_noun ? "nmod" : "amod"});
      }
      std::deque<std::uint16_t> order;
      for (auto i = static_cast<std::uint16_t>(source.size()); i-- > 0;) {
        const bool is_last = reorders && !order.empty() && words[i + 1].label == "NN";
        is_last ? order.push_back(i) : order.push_front(i);
      }
      Tokens target;
      Links& links = truth.emplace_back();
      for (const std::uint16_t position : order) {
        links.push_back({position, static_cast<std::uint16_t>(target.size())});
        target.push_back(source[position] + "'");
      }
      std::ranges::sort(links);
      bitext.add(source, target);
      const DependencyTree tree(words);
      trees.push_back(as_phrases ? Sentence(phrase_view(tree)) : Sentence(tree));
    }
  }

  std::size_t right_pairs(const ReorderedLinks& links) const {
    std::size_t count = 0;
    for (std::size_t pair = 0; pair < truth.size(); ++pair) {
      const Sentence source = trees[pair];
      const auto* tree = std::get_if<DependencyTree>(&source);
      const auto heuristic = tree != nullptr ? Symmetrization::tree : Symmetrization::grow_diag_final_and;
      count += links.join(pair, heuristic, tree) == truth[pair] ? 1 : 0;
    }
    return count;
  }
};

TEST_CASE("the order of the source tree mends the links of a language of another order") {
  const HeadFinalCorpus corpus(true, GENERATE(false, true));
  const ReorderedLinks aligned = align_in_tree_order(corpus.bitext, corpus.trees, {}, {1});
  REQUIRE(aligned.orders.size() == corpus.truth.size());
  for (std::size_t pair = 0; pair < 20; ++pair) {
    for (const Link link : corpus.truth[pair]) REQUIRE(aligned.orders[pair][link.target] == link.source);
  }
  CHECK(corpus.right_pairs(aligned) > 1000);
  CHECK(corpus.right_pairs({align_words_packed(corpus.bitext, {}, {1})}) < 900);
}

TEST_CASE("a corpus that keeps its order is aligned as it would be without trees") {
  const HeadFinalCorpus corpus(false, false);
  const ReorderedLinks aligned = align_in_tree_order(corpus.bitext, corpus.trees, {}, {1});
  CHECK(aligned.orders.empty());
  CHECK(corpus.right_pairs(aligned) == corpus.right_pairs({align_words_packed(corpus.bitext, {}, {1})}));
  CHECK_THROWS_AS(align_in_tree_order(corpus.bitext, {}), UsageError);
}

}  // namespace tree_aligner_tests

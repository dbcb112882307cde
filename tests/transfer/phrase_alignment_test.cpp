#include "graft/systems/transfer/phrase_alignment.hpp"

#include <set>

#include "bus.hpp"
#include "graft/core/tokens.hpp"
#include "support/catch.hpp"

namespace transfer_test {
using namespace graft;

std::string spell_node(const PhraseTree& tree, std::uint32_t node) {
  const auto words = tokens(tree);
  const WordSpan span = tree.span(node);
  return std::string(tree.label(node)) + " " + join_tokens(std::span(words).subspan(span.begin, span.size()));
}

std::multiset<std::string> aligned(const PhraseTree& source, const PhraseTree& target, const Links& sure,
                                   const Links& possible) {
  std::multiset<std::string> pairs;
  for (const auto pair : transfer::align_phrases(source, target, sure, possible)) {
    pairs.insert(spell_node(source, pair.source) + " = " + spell_node(target, pair.target));
  }
  return pairs;
}

TEST_CASE("the bus sentence gives the ten phrases of Table 1, and not 'leave at'") {
  const TreeCorpus bus = bus_corpus();
  const std::multiset<std::string> table{
      "NOUN basu = NN bus",
      "NP basu = NP the bus",
      "NUM 12 = CD 12",
      "NOUN ji = NN o'clock",
      "NP 12 ji = NP 12 o'clock",
      "P ni = IN at",
      "PP 12 ji ni = PP at 12 o'clock",
      "V de = VB leave",
      "VP 12 ji ni de = VP leave at 12 o'clock",
      "S basu wa 12 ji ni de masu ka = SQ will the bus leave at 12 o'clock"};
  const auto pairs = aligned(bus.source[0], bus.target[0], bus.sure_links[0], bus.links[0]);
  CHECK(pairs == table);
  CHECK(std::ranges::none_of(pairs, [](const std::string& pair) { return pair.ends_with("leave at"); }));
}

TEST_CASE("possible links decide among nodes with the same sure links") {
  const PhraseTree source = parse_brackets("(S (PP (NP (N a)) (P b)) (V c))");
  const PhraseTree target = parse_brackets("(S (V z) (PP (P y) (NP (N x))))");
  const Links sure = parse_links("0-2 2-0");
  const auto inside = aligned(source, target, sure, parse_links("1-1"));
  CHECK(inside.contains("PP a b = PP y x"));
  CHECK_FALSE(inside.contains("NP a = NP x"));
  const auto crossing = aligned(source, target, sure, parse_links("1-0 2-1"));
  CHECK(crossing.contains("NP a = NP x"));
  CHECK_FALSE(crossing.contains("PP a b = PP y x"));
  CHECK(aligned(source, target, {}, sure).empty());
}

}  // namespace transfer_test

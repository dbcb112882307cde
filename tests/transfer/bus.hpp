// The paper's example (Figure 3). The figure's sure links are those that its Table 1 implies.
#pragma once

#include <string>
#include <vector>

#include "graft/align/corpus.hpp"
#include "graft/io/brackets.hpp"
#include "graft/io/links.hpp"

namespace transfer_test {

using TreeCorpus = graft::Corpus<graft::PhraseTree, graft::PhraseTree>;

inline void add_pair(TreeCorpus& corpus, const char* source, const char* target, const char* links) {
  corpus.add(graft::parse_brackets(source), graft::parse_brackets(target), graft::parse_links(links));
}

inline TreeCorpus bus_corpus() {
  TreeCorpus corpus;
  add_pair(corpus,
           "(S (NP (NOUN basu)) (P wa) (VP (PP (NP (NUM 12) (NOUN ji)) (P ni)) (V de)) (AUX masu) (P ka))",
           "(SQ (MD will) (NP (DT the) (NN bus)) (VP (VB leave) (PP (IN at) (NP (CD 12) (NN o'clock)))))",
           "0-2 2-5 3-6 4-4 5-3 6-0 7-0");
  corpus.sure_links.push_back(graft::parse_links("0-2 2-5 3-6 4-4 5-3"));
  return corpus;
}

}  // namespace transfer_test

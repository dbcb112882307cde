// The longer functions of features/context.hpp.
#pragma once

#include "graft/features/context.hpp"

namespace graft {

GRAFT_DEFINITION WordContexts word_contexts(const WordLattice& lattice) {
  // Besides its near words, a context holds only the path's first and last.
  constexpr std::size_t kept = detail::near_word_reach + 1;
  using Words = std::vector<std::string_view>;
  std::vector<Words> before(lattice.state_count());
  std::vector<Words> after(lattice.state_count());
  for (const LatticeArc& arc : lattice.arcs()) {
    if (!before[arc.to].empty()) continue;
    Words& words = before[arc.to] = before[arc.from];
    words.emplace_back(arc.word);
    if (words.size() > kept) words.erase(words.begin() + 1);
  }
  for (std::uint32_t state = lattice.state_count(); state-- > 0;) {
    if (lattice.arcs_from(state).empty()) continue;
    const LatticeArc& arc = lattice.arcs_from(state).front();
    Words& words = after[state] = after[arc.to];
    words.insert(words.begin(), arc.word);
    if (words.size() > kept) words.erase(words.end() - 2);
  }
  WordContexts contexts;
  for (const LatticeArc& arc : lattice.arcs()) {
    Words path = before[arc.from];
    path.emplace_back(arc.word);
    path.insert(path.end(), after[arc.to].begin(), after[arc.to].end());
    contexts.push_back(word_contexts(path)[before[arc.from].size()]);
  }
  return contexts;
}

GRAFT_DEFINITION WordContexts word_contexts(const SourceSentence& sentence) {
  if (const auto* lattice = sentence.find<WordLattice>()) return word_contexts(*lattice);
  if (sentence.dependencies() != nullptr) return word_contexts(*sentence.dependencies());
  return sentence.phrases() != nullptr ? word_contexts(*sentence.phrases()) : word_contexts(tokens(sentence));
}

GRAFT_DEFINITION std::vector<std::string> ContextFeature::names() const {
  if (implied_ == Implied::ignored) return {"context"};
  return {"context", "unlinkedcontext"};
}

GRAFT_DEFINITION void ContextFeature::begin(const SourceSentence& sentence) {
  const auto* attached = sentence.find<ContextLexicon::Sentence>();
  if (attached != nullptr && attached->is_of(*lexicon_)) {
    sentence_ = *attached;
  } else {
    sentence_ = {*lexicon_, lexicon_->empty() ? WordContexts() : word_contexts(sentence)};
  }
}

}  // namespace graft

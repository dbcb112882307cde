// A ContextLexicon as a feature: the log odds of a translation's word links, given what surrounds each source
// word. It runs on any system whose rules have links. The lexicon must outlive it, and have been trained on
// the word_contexts() of the same kind of input: tokens, dependency trees or phrase trees.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "graft/learn/context_lexicon.hpp"
#include "graft/parse/word_lattice.hpp"
#include "graft/search/feature.hpp"

namespace graft {

/// A rule that also says, for target words without a link, which source word they come with.
template <class R>
concept HasImpliedLinks = Rule<R> && requires(const R& rule) {
  { rule.implied_links() } -> RangeOf<Link>;
};

/// An arc has the context that it has on one path: that which takes the first arc into each state before it,
/// and the first arc out of each state after it.
[[nodiscard]] inline WordContexts word_contexts(const WordLattice& lattice) {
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

[[nodiscard]] inline WordContexts word_contexts(const SourceSentence& sentence) {
  if (const auto* lattice = sentence.find<WordLattice>()) return word_contexts(*lattice);
  if (sentence.dependencies() != nullptr) return word_contexts(*sentence.dependencies());
  return sentence.phrases() != nullptr ? word_contexts(*sentence.phrases()) : word_contexts(tokens(sentence));
}

/// The lexicon as a feature. It works out each link's odds once in a sentence.
class ContextFeature {
 public:
  enum class Implied { ignored, scored };

  /// Its value is "context", and for implied links "unlinkedcontext".
  explicit ContextFeature(const ContextLexicon& lexicon, Implied implied = Implied::ignored)
      : lexicon_(&lexicon), implied_(implied), sentence_(lexicon, {}) {}
  explicit ContextFeature(const ContextLexicon&&, Implied = {}) = delete;

  [[nodiscard]] std::vector<std::string> names() const {
    if (implied_ == Implied::ignored) return {"context"};
    return {"context", "unlinkedcontext"};
  }

  /// A rule source that has read the lexicon too can attach its ContextLexicon::Sentence, to save the work.
  void begin(const SourceSentence& sentence) {
    const auto* attached = sentence.find<ContextLexicon::Sentence>();
    if (attached != nullptr && attached->is_of(*lexicon_)) {
      sentence_ = *attached;
    } else {
      sentence_ = {*lexicon_, lexicon_->empty() ? WordContexts() : word_contexts(sentence)};
    }
  }

  template <Rule R>
  void score(const R& rule, FeatureValues& values, const OwnWords& place) {
    values.add(0, log_odds(place.links(rule)));
    if constexpr (HasImpliedLinks<R>) {
      if (implied_ == Implied::scored) values.add(1, log_odds(place.links(rule, rule.implied_links())));
    }
  }

  /// The lexicon's view of the sentence that was begun.
  [[nodiscard]] ContextLexicon::Sentence& sentence() { return sentence_; }

 private:
  /// The odds are those of a word being linked at all, so a second of the same earns nothing.
  float log_odds(std::span<const PlacedLink> links) {
    float sum = 0;
    for (auto link = links.begin(); link != links.end(); ++link) {
      const bool repeats = std::any_of(links.begin(), link, [&](const PlacedLink& earlier) {
        return earlier.source == link->source && earlier.word == link->word;
      });
      if (!repeats) sum += sentence_.log_odds(link->source, link->word);
    }
    return sum;
  }

  const ContextLexicon* lexicon_;
  Implied implied_;
  ContextLexicon::Sentence sentence_;
};

}  // namespace graft

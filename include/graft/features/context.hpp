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
[[nodiscard]] WordContexts word_contexts(const WordLattice& lattice);

[[nodiscard]] WordContexts word_contexts(const SourceSentence& sentence);

/// The lexicon as a feature. It works out each link's odds once in a sentence.
class ContextFeature {
 public:
  static constexpr bool refines_ranking = true;

  enum class Implied { ignored, scored };

  /// Its value is "context", and for implied links "unlinkedcontext".
  explicit ContextFeature(const ContextLexicon& lexicon, Implied implied = Implied::ignored)
      : lexicon_(&lexicon), implied_(implied), sentence_(lexicon, {}) {}
  explicit ContextFeature(const ContextLexicon&&, Implied = {}) = delete;

  [[nodiscard]] std::vector<std::string> names() const;

  /// A rule source that has read the lexicon too can attach its ContextLexicon::Sentence, to save the work.
  void begin(const SourceSentence& sentence);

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

#ifndef GRAFT_COMPILED
#include "graft/features/detail/context_definitions.hpp"
#endif

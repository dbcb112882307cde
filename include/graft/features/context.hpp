// A ContextLexicon as a feature: the log odds of a translation's word links, given what surrounds each source
// word. It runs on any system whose rules have links. The lexicon must outlive it, and have been trained on
// the word_contexts() of the same kind of input: tokens, dependency trees or phrase trees.
#pragma once

#include <string>
#include <vector>

#include "graft/learn/context_lexicon.hpp"
#include "graft/search/feature.hpp"

namespace graft {

/// A rule that also says, for target words without a link, which source word they come with.
template <class R>
concept HasImpliedLinks = Rule<R> && requires(const R& rule) {
  { rule.implied_links() } -> RangeOf<Link>;
};

[[nodiscard]] inline WordContexts word_contexts(const SourceSentence& sentence) {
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
  float log_odds(std::span<const PlacedLink> links) {
    float sum = 0;
    for (const PlacedLink& link : links) sum += sentence_.log_odds(link.source, link.word);
    return sum;
  }

  const ContextLexicon* lexicon_;
  Implied implied_;
  ContextLexicon::Sentence sentence_;
};

}  // namespace graft

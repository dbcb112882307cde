// Scores a rule by its words alone, in both directions: by IBM Model 1, and by the lexical weights of Koehn,
// Och and Marcu (2003).
#pragma once

#include <span>

#include "graft/align/corpus_measures.hpp"
#include "graft/core/symbol.hpp"
#include "graft/extract/lexical_table.hpp"

namespace graft {

/// Natural logs. The inverse ones are of the source given the target.
struct WordScores {
  float model1;
  float model1_inverse;
  float lexical;
  float lexical_inverse;
};

/// Trains Model 1, and refers to the two tables of relative frequencies.
class WordScorer {
 public:
  WordScorer(const Bitext& bitext, const LexicalTable& forward, const LexicalTable& backward,
             std::size_t threads)
      : forward_(&forward),
        backward_(&backward),
        model1_(train_model1(bitext.source, bitext.target, options_for(bitext), threads)),
        model1_inverse_(train_model1(bitext.target, bitext.source, options_for(bitext), threads)) {}

  /// The links count words, not variables.
  [[nodiscard]] WordScores score(std::span<const WordId> source, std::span<const WordId> target,
                                 const Links& links) const {
    return {
        static_cast<float>(model1_.model1_score(source, target)),
        static_cast<float>(model1_inverse_.model1_score(target, source)),
        static_cast<float>(forward_->lexical_weight(source, target, links, Direction::source_to_target)),
        static_cast<float>(backward_->lexical_weight(target, source, links, Direction::target_to_source))};
  }
  /// For sides with variables. A link joins one of the source's words, counted from the left, to a place in
  /// the target.
  [[nodiscard]] WordScores score(std::span<const Symbol> source, std::span<const Symbol> target,
                                 std::span<const Link> links) const {
    const auto keep_words = [](std::span<const Symbol> side, std::vector<WordId>& words) {
      words.clear();
      for (const Symbol symbol : side) {
        if (symbol.is_word()) words.push_back(symbol.id());
      }
    };
    thread_local std::vector<WordId> source_words;
    thread_local std::vector<WordId> target_words;
    thread_local Links word_links;
    keep_words(source, source_words);
    keep_words(target, target_words);
    word_links.assign(links.begin(), links.end());
    for (Link& link : word_links)
      link.target -= count_variables(target.first(std::min<std::size_t>(link.target, target.size())));
    return score(source_words, target_words, word_links);
  }

 private:
  /// In a huge corpus, the pairs of words that met by chance would fill gigabytes.
  static Model1Options options_for(const Bitext& bitext) {
    return is_huge(bitext) ? Model1Options{.iterations = 3, .least_probability = 1e-3F} : Model1Options{};
  }

  const LexicalTable* forward_;
  const LexicalTable* backward_;
  LexicalTable model1_;
  LexicalTable model1_inverse_;
};

}  // namespace graft

// Trains a ContextLexicon on plain parallel text and its word links.
#pragma once

#include <string_view>
#include <vector>

#include "graft/align/bitext.hpp"
#include "graft/learn/context_lexicon_trainer.hpp"

namespace graft {

/// For input that is tokens. With trees, give their word_contexts() to a ContextLexiconTrainer.
template <LinkRows Rows>
[[nodiscard]] ContextLexicon train_context_lexicon(const Bitext& bitext, const Rows& links,
                                                   const ContextLexiconOptions& options = {}) {
  ContextLexiconTrainer trainer(bitext.source.item_count());
  std::vector<std::string_view> words;
  for (std::size_t pair = 0; pair < bitext.size() && options.passes > 0; ++pair) {
    words.clear();
    for (const WordId word : bitext.source[pair]) words.push_back(bitext.source_words.spell(word));
    trainer.add(word_contexts(words), bitext.target[pair], links[pair]);
  }
  return trainer.train(options);
}

}  // namespace graft

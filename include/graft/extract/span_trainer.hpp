// Trains a SpanModel on plain parallel text: a span is a unit if its links make it a phrase pair.
#pragma once

#include <algorithm>
#include <vector>

#include "graft/align/bitext.hpp"
#include "graft/extract/detail/phrase_index.hpp"
#include "graft/learn/maxent_trainer.hpp"
#include "graft/learn/span_model.hpp"
#include "graft/lm/word_classes.hpp"

namespace graft {

/// It learns from spans of up to `max_span` words, at most 16, in sentences spread over the corpus that have
/// about `max_words` in all. With none, the model is empty.
template <LinkRows Rows>
[[nodiscard]] SpanModel train_span_model(const Bitext& bitext, const Rows& links, std::size_t max_span,
                                         std::size_t max_words) {
  constexpr std::size_t class_count = 48;
  if (max_words == 0) return {};
  const WordId rare = bitext.source_words.size();
  std::vector<std::uint32_t> counts(rare);
  for (std::size_t pair = 0; pair < bitext.size(); ++pair) {
    for (const WordId word : bitext.source[pair]) ++counts[word];
  }
  // The words that occur once stand in for those that never do.
  const auto sentence = [&](std::size_t pair, WordId unknown) {
    std::vector<WordId> words(bitext.source[pair].begin(), bitext.source[pair].end());
    std::ranges::replace_if(words, [&](WordId word) { return counts[word] == 1; }, unknown);
    return words;
  };
  RaggedArray<WordId> text;
  for (std::size_t pair = 0; pair < bitext.size(); ++pair) text.push_back(sentence(pair, rare));
  std::vector<std::uint32_t> classes = cluster_words(text, rare + 1, class_count);
  for (WordId word = 0; word < rare; ++word) classes[word] = classes[counts[word] == 1 ? rare : word];

  SpanModel model{FlatArray(classes), {}};
  max_span = std::min(max_span, detail::PhraseIndex::longest_phrase);
  const detail::PhraseIndex index(bitext, links, max_span);
  MaxEntTrainer trainer;
  std::size_t taken = 0;
  std::uint32_t first = 1;
  for (std::size_t pair = 0; pair < bitext.size(); first += bitext.source[pair++].size() + 1) {
    if (taken * bitext.size() > max_words * pair) continue;
    const auto size = static_cast<std::uint32_t>(bitext.source[pair].size());
    const TaggedWords words = model.read(sentence(pair, no_id));
    taken += size;
    for (std::uint32_t begin = 0; begin < size; ++begin) {
      for (std::uint32_t end = begin + 1; end <= size && end - begin <= max_span; ++end)
        trainer.add(words.span_features(begin, end), index.is_phrase(first + begin, end - begin));
    }
  }
  model.units = std::move(trainer).train({.min_count = 4, .passes = 3});
  return model;
}

}  // namespace graft

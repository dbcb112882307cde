// A back-off n-gram language model of any order. It never changes, so any number of threads may share it.
// Get one from read_arpa, estimate_kneser_ney or open_binary. All scores are log10.
//
// Phrases are scored as a monoid. word() makes a phrase, join() concatenates two, finish() makes one a
// sentence, and in any bracketing their scores sum to score_sentence(). Phrases with equal states get equal
// scores from every later call. Until a phrase's first words have their context they carry rest costs, which
// join() and finish() take back. States are minimal as in Heafield et al. 2011, "Left language model state
// for syntactic machine translation".
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/core/vocabulary.hpp"
#include "graft/lm/detail/phrase_scorer.hpp"

namespace graft {

class NgramModel {
 public:
  static constexpr std::string_view file_kind = "n-gram model";
  static constexpr std::uint32_t file_version = 2;

  /// Knows no words, and gives every sentence the score 0.
  NgramModel();
  /// For graft's readers and estimators.
  NgramModel(Vocabulary vocabulary, detail::NgramList ngrams, std::size_t order);

  std::size_t order() const { return is_rounded() ? rounded_.order() : table_.order(); }
  const Vocabulary& vocabulary() const { return vocabulary_; }
  static constexpr WordId unknown_word() { return detail::unknown_word; }
  /// The id of a token of text. The tokens "<s>", "</s>" and "<unk>" are unknown words.
  WordId index(std::string_view token) const {
    const WordId id = vocabulary_.find(token);
    return id == no_id || id < reserved_count ? unknown_word() : id;
  }

  /// log10 P(tokens </s> | <s>).
  template <TokenRange Tokens>
  double score_sentence(const Tokens& tokens) const {
    std::vector<WordId> words;
    if constexpr (std::ranges::sized_range<const Tokens>) words.reserve(std::ranges::size(tokens));
    for (const auto& token : tokens) words.push_back(index(token));
    return is_rounded() ? Rounded(rounded_).score_sentence(words) : Exact(table_).score_sentence(words);
  }

  /// The phrase of one word, given by its index(). An id outside the vocabulary is the unknown word.
  LmScored word(WordId id) const {
    if (id >= vocabulary_.size()) id = unknown_word();
    return is_rounded() ? Rounded(rounded_).word(id) : Exact(table_).word(id);
  }

  /// The state of the concatenation, and the correction to add to the two phrases' scores.
  LmScored join(LmState first, LmState second) const;

  /// Starts the n-grams that begin a phrase of these words on their way to the cache. Call it for several
  /// phrases before join() makes any, and they wait for memory together.
  void prefetch(std::span<const WordId> words) const;

  /// The correction for putting <s> before a phrase and </s> after it.
  float finish(LmState state) const;

  /// Halves the model's size, and changes each stored score by at most 0.002. It does nothing past 50 million
  /// n-grams, 4 million words or order 13, or if some score is positive or far below those of any estimate.
  void round_scores();
  [[nodiscard]] bool is_rounded() const { return !rounded_.empty(); }
  /// A little more than its n-grams.
  [[nodiscard]] std::size_t slot_count() const { return rounded_.slot_count() + table_.slots().size(); }

  /// For graft's writers. A rounded model has its table only by unpacked_table().
  const detail::NgramTable& table() const { return table_; }
  detail::NgramTable unpacked_table() const { return rounded_.unpacked(); }

  template <Archive A>
  void serialize(A& archive) {
    archive(vocabulary_, table_);
    if (table_.order() == 0) archive(rounded_);
  }

 private:
  using Exact = detail::PhraseScorer<detail::NgramTable>;
  using Rounded = detail::PhraseScorer<detail::RoundedTable>;
  static constexpr WordId reserved_count = detail::reserved_words.size();

  // One of the two is empty.
  detail::NgramTable table_;
  detail::RoundedTable rounded_;
  Vocabulary vocabulary_;
};

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/lm/detail/ngram_model_definitions.hpp"
#endif

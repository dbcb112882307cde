// A back-off n-gram language model of any order. It never changes, so any number of threads may share it.
// Get one from read_arpa, estimate_kneser_ney or open_binary. All scores are log10.
//
// Phrases are scored as a monoid. word() makes a phrase, join() concatenates two, finish() makes one a
// sentence, and in any bracketing their scores sum to score_sentence(). Phrases with equal states get equal
// scores from every later call. Until a phrase's first words have their context they carry rest costs, which
// join() and finish() take back. States are minimal as in Heafield et al. 2011, "Left language model state
// for syntactic machine translation".
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/core/vocabulary.hpp"
#include "graft/lm/detail/ngram.hpp"
#include "graft/lm/detail/ngram_table.hpp"
#include "graft/lm/detail/rest_costs.hpp"

namespace graft {

/// All that a phrase's neighbours can see of it. LmState{} is the empty phrase.
struct LmState {
  /// Twice the id of the prefix whose probabilities can still change, plus 1 if the phrase is closed: it has
  /// further words, and no n-gram from the left reaches them.
  std::uint32_t left = 0;
  /// The id of the longest suffix that can matter to following words.
  std::uint32_t right = 0;

  bool operator==(const LmState&) const = default;
};

/// A phrase's state, and the log10 score that making it added.
struct LmScored {
  LmState state;
  float score = 0;
};

class NgramModel {
 public:
  static constexpr std::string_view file_kind = "n-gram model";
  static constexpr std::uint32_t file_version = 1;

  /// Knows no words, and gives every sentence the score 0.
  NgramModel() : NgramModel(detail::reserved_vocabulary(), detail::unigram_list(reserved_count), 1) {}
  /// For graft's readers and estimators.
  NgramModel(Vocabulary vocabulary, detail::NgramList ngrams, std::size_t order)
      : vocabulary_(std::move(vocabulary)) {
    detail::estimate_rest_costs(ngrams);
    table_ = detail::NgramTable(std::move(ngrams), order);
  }

  std::size_t order() const { return table_.order(); }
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
    History history = history_of(start().right);
    double total = 0;
    const auto predict = [&](WordId id) {
      float backoffs = 0;
      total += advance(history, table_[detail::unigram_id(id)], 0, backoffs).probability;
      total += backoffs;
    };
    for (const auto& token : tokens) predict(index(token));
    predict(detail::sentence_end);
    return total;
  }

  /// The phrase of one word, given by its index(). An id outside the vocabulary is the unknown word.
  LmScored word(WordId id) const {
    const NgramId unigram = detail::unigram_id(id < vocabulary_.size() ? id : unknown_word());
    const Ngram& ngram = table_[unigram];
    const NgramId right = ngram.has(Ngram::extends_right) ? unigram : detail::empty_ngram;
    if (ngram.has(Ngram::extends_left)) return {{unigram << 1U, right}, ngram.rest};
    return {{closed, right}, ngram.probability};
  }

  /// The state of the concatenation, and the correction to add to the two phrases' scores.
  LmScored join(LmState first, LmState second) const {
    if (first.left == 0) return {second, 0};
    if (second.left == 0) return {first, 0};
    const std::uint32_t length = table_.length(table_[second.left >> 1U]);
    std::array<Prefix, 16> prefixes;
    if (length > prefixes.size()) [[unlikely]] {
      return join_long(first, second, length);
    }
    return rescore(first, second, length, prefixes.data());
  }

  /// The correction for putting <s> before a phrase and </s> after it.
  float finish(LmState state) const {
    const LmScored begun = join(start(), state);
    History history = history_of(begun.state.right);
    float score = begun.score;
    const Ngram& end = advance(history, table_[detail::unigram_id(detail::sentence_end)], 0, score);
    return score + end.probability;
  }

  /// For graft's writers.
  const detail::NgramTable& table() const { return table_; }

  template <Archive A>
  void serialize(A& archive) {
    archive(vocabulary_, table_);
  }

 private:
  using Ngram = detail::Ngram;
  using NgramId = detail::NgramId;
  static constexpr std::uint32_t closed = 1;
  static constexpr WordId reserved_count = detail::reserved_words.size();

  // Loops count `length` down rather than trust the table to reach the empty n-gram.
  struct History {
    NgramId id;
    std::uint32_t length;
  };
  struct Prefix {
    const Ngram* ngram;
    float remaining;  // The probability of its last word and of the rest of the left state.
  };

  History history_of(NgramId id) const { return {id, table_.length(table_[id])}; }
  LmState start() const { return {closed, word(detail::sentence_begin).state.right}; }

  // Moves `history` on by the last word of `known`, an n-gram whose context is the last `inside` words of the
  // history. Returns the longest match, and adds the backoffs on the way to it to `score`.
  const Ngram& advance(History& history, const Ngram& known, std::uint32_t inside, float& score) const {
    const std::uint32_t follower = Ngram::follower_bit(known.word);
    const Ngram* match = &known;
    for (; history.length > inside; --history.length) {
      const Ngram& context = table_[history.id];
      if ((context.followers & follower) != 0) {
        if (const Ngram* longer = table_.find(history.id, history.length, known.word)) {
          match = longer;
          break;
        }
      }
      score += context.backoff;
      history.id = context.suffix;
    }
    history = {table_.id_of(*match), table_.length(*match)};
    return *match;
  }

  // Scores the `length` words of the second phrase's left state again, after the first phrase.
  [[gnu::always_inline]] LmScored rescore(LmState first, LmState second, std::uint32_t length,
                                          Prefix* prefixes) const {
    History history = history_of(first.right);
    float score = 0;
    float remaining = 0;
    NgramId prefix = second.left >> 1U;
    for (std::uint32_t i = length; i > 0; --i) {
      const Ngram& ngram = table_[prefix];
      remaining += ngram.probability;
      prefixes[i - 1] = {&ngram, remaining};
      score -= ngram.rest;
      prefix = ngram.context;
    }
    std::uint32_t left = first.left;
    for (std::uint32_t i = 0; i < length; ++i) {
      const Ngram& match = advance(history, *prefixes[i].ngram, i, score);
      // Once a match stays inside the second phrase, so do all later ones.
      if (&match == prefixes[i].ngram) return {{left | closed, second.right}, score + prefixes[i].remaining};
      // The left state grows while it is open and each match goes back to the first word.
      const bool grows = match.context << 1U == left && match.has(Ngram::extends_left);
      left = grows ? history.id << 1U : left | closed;
      score += grows ? match.rest : match.probability;
    }
    if ((second.left & closed) == 0) return {{left, shortest_context(history)}, score};
    // The word after the left state backs off from every context that starts in the first phrase.
    for (; history.length > length; --history.length) {
      const Ngram& context = table_[history.id];
      score += context.backoff;
      history.id = context.suffix;
    }
    return {{left | closed, second.right}, score};
  }

  [[gnu::noinline]] LmScored join_long(LmState first, LmState second, std::uint32_t length) const {
    std::vector<Prefix> prefixes(length);
    return rescore(first, second, length, prefixes.data());
  }

  NgramId shortest_context(History history) const {
    for (; history.length > 0 && !table_[history.id].has(Ngram::extends_right); --history.length) {
      history.id = table_[history.id].suffix;
    }
    return history.id;
  }

  detail::NgramTable table_;
  Vocabulary vocabulary_;
};

}  // namespace graft

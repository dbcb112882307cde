// The operations of an NgramModel, over either kind of table. It refers to the table.
#pragma once

#include <array>
#include <concepts>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/lm/detail/rounded_table.hpp"
#include "graft/lm/state.hpp"

namespace graft::detail {

template <class Table>
  requires std::same_as<Table, NgramTable> || std::same_as<Table, RoundedTable>
class PhraseScorer {
 public:
  explicit PhraseScorer(const Table& table) : table_(table) { table.check(); }

  /// Between <s> and </s>.
  double score_sentence(const std::vector<WordId>& words) const {
    History history = history_of(start().right);
    double total = 0;
    for (std::size_t i = 0; i <= words.size(); ++i) {
      float backoffs = 0;
      const WordId word = i < words.size() ? words[i] : sentence_end;
      advance(history, unigram_id(word), word, 0, backoffs);
      total += table_[history.id].probability;
      total += backoffs;
    }
    return total;
  }

  LmScored word(WordId id) const {
    const NgramId unigram = unigram_id(id);
    const Ngram& ngram = table_[unigram];
    const NgramId right = ngram.has(Ngram::extends_right) ? unigram : empty_ngram;
    if (ngram.has(Ngram::extends_left)) return {{unigram << 1U, right}, ngram.rest};
    return {{closed, right}, ngram.probability};
  }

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

  /// An n-gram's place depends on the id of its context. Most n-grams are in their home slots, so this takes
  /// that for their id, and need not wait for one n-gram before it asks for the next.
  void prefetch(std::span<const WordId> words) const {
    if (words.empty()) return;
    NgramId guess = unigram_id(words.front());
    for (const WordId word : words.subspan(1)) {
      guess = static_cast<NgramId>(table_.layout().home(guess, word));
      table_.prefetch(guess);
    }
  }

  float finish(LmState state) const {
    const LmScored begun = join(start(), state);
    History history = history_of(begun.state.right);
    float score = begun.score;
    advance(history, unigram_id(sentence_end), sentence_end, 0, score);
    return score + table_[history.id].probability;
  }

 private:
  static constexpr std::uint32_t closed = 1;

  // Loops count `length` down rather than trust the table to reach the empty n-gram.
  struct History {
    NgramId id;
    std::uint32_t length;
  };
  struct Prefix {
    NgramId id;
    WordId word;
    float remaining;  // The probability of its last word and of the rest of the left state.
  };

  [[gnu::always_inline]] History history_of(NgramId id) const { return {id, table_.length(table_[id])}; }
  LmState start() const { return {closed, word(sentence_begin).state.right}; }

  // Moves `history` on by `word`, to the longest match, and adds the backoffs on the way to `score`. `known`
  // is the n-gram of that word whose context is the last `inside` words of the history.
  [[gnu::always_inline]] void advance(History& history, NgramId known, WordId word, std::uint32_t inside,
                                      float& score) const {
    const std::uint32_t follower = Ngram::follower_bit(word);
    for (; history.length > inside; --history.length) {
      const Ngram& context = table_[history.id];
      if ((context.followers & follower) != 0) {
        if (const NgramId longer = table_.find(history.id, history.length, word); longer != empty_ngram) {
          known = longer;
          break;
        }
      }
      score += context.backoff;
      history.id = context.suffix;
    }
    history = history_of(known);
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
      prefixes[i - 1] = {prefix, ngram.word, remaining};
      score -= ngram.rest;
      prefix = ngram.context;
    }
    std::uint32_t left = first.left;
    for (std::uint32_t i = 0; i < length; ++i) {
      advance(history, prefixes[i].id, prefixes[i].word, i, score);
      // Once a match stays inside the second phrase, so do all later ones.
      if (history.id == prefixes[i].id) return {{left | closed, second.right}, score + prefixes[i].remaining};
      // The left state grows while it is open and each match goes back to the first word.
      const Ngram& match = table_[history.id];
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

  const Table& table_;
};

}  // namespace graft::detail

// Finds the n-grams that become final when a rule joins words and hypotheses, for features/target_ngrams.hpp.
//
// A word's source position is final if the word lies between the hypothesis's first and last linked words. An
// n-gram is final if all its words are. A state keeps the unlinked words at both ends, and n - 1 final words
// beside each of those runs. It therefore holds every n-gram that is not final and none that is, so joining
// states lists no n-gram twice.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/features/ngram_word.hpp"

namespace graft::detail {

class NgramWindows {
 public:
  explicit NgramWindows(std::size_t order);

  /// Forgets all states and n-grams.
  void clear();

  /// These four make the state of a new hypothesis, and list its new final n-grams.
  void open() { words_.clear(); }
  void add_word(NgramWord word) { words_.push_back(word); }
  void add_hypothesis(std::uint32_t state) {
    words_.insert(words_.end(), states_[state].begin(), states_[state].end());
  }
  std::uint32_t close();

  /// Lists the n-grams that the hypothesis has left, as they are if it is the whole sentence.
  void list_last(std::uint32_t state) { list_padded(state, NgramWord::sentence_start); }
  /// Lists a guess at each of them but the last, for a hypothesis that may yet grow.
  void list_guesses(std::uint32_t state) { list_padded(state, NgramWord::undecided); }

  /// Returns the numbers of the n-grams that have been listed.
  std::span<const std::uint32_t> listed() const { return listed_; }
  void clear_listed() { listed_.clear(); }

  std::size_t ngram_count() const { return ngrams_.size(); }
  TargetNgram ngram(std::size_t number) const { return ngrams_[static_cast<std::uint32_t>(number)]; }

 private:
  /// It takes the place of the words that a state leaves out. It counts as linked, as its neighbours are.
  static constexpr NgramWord gap{no_id, 0};

  void list_within(LinkedExtent extent);
  void list_padded(std::uint32_t state, WordId padding);

  std::size_t order_;
  /// It is order_ - 1, but at least 1, since an unlinked word needs to see a linked neighbour.
  std::size_t context_;
  Interner<NgramWord> states_;
  Interner<NgramWord> ngrams_;
  std::vector<NgramWord> words_;
  std::vector<NgramWord> kept_;
  std::vector<std::uint32_t> listed_;
};

}  // namespace graft::detail

#ifndef GRAFT_COMPILED
#include "graft/features/detail/ngram_windows_definitions.hpp"
#endif

// The greedy search for shifts behind TER. Finding the fewest edits is NP-hard, so a figure equals
// sacreBLEU's only if the limits and the order of ties are the same as there. None of them is free to change.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <tuple>
#include <vector>

#include "graft/core/vocabulary.hpp"

namespace graft::detail {

/// How the words of a hypothesis and a reference line up under their cheapest edits.
struct EditAlignment {
  std::vector<bool> is_wrong_word;
  std::vector<bool> is_missed_word;
  /// For each count of the reference's first words, the count of hypothesis words that have been used when
  /// the last of them is reached.
  std::vector<int> used_words;
};

/// The table of Levenshtein distances, in a band along its diagonal. `reference` must outlive it.
class BandedDistances {
 public:
  BandedDistances(int hypothesis_length, std::span<const WordId> reference) : reference_(reference) {
    const int columns = static_cast<int>(reference.size()) + 1;
    const double slope = static_cast<double>(reference.size()) / std::max(hypothesis_length, 1);
    const int radius =
        slope > 2 * band_radius ? static_cast<int>(std::ceil(slope / 2 + band_radius)) : band_radius;
    rows_.push_back({0, std::vector<int>(columns)});
    for (int column = 0; column < columns; ++column) rows_[0].costs[column] = column;
    for (int row = 1; row <= hypothesis_length; ++row) {
      const int middle = static_cast<int>(row * slope);
      const int first = std::max(0, middle - radius);
      const int end = row == hypothesis_length ? columns : std::min(columns, middle + radius);
      rows_.push_back({first, std::vector<int>(end - first)});
    }
  }

  /// Returns the distance of these words. The rows for a prefix that the last words had too are kept.
  int distance(const std::vector<WordId>& words) {
    const auto kept = static_cast<int>(std::ranges::mismatch(words, words_).in1 - words.begin());
    words_ = words;
    for (int row = kept + 1; row < std::ssize(rows_); ++row) {
      int column = rows_[row].first;
      for (int& cost : rows_[row].costs) {
        cost = std::min(
            {by_pairing(row, column), at(row - 1, column) + 1, at(row, column - 1) + 1, unreachable});
        ++column;
      }
    }
    return rows_.back().costs.back();
  }

  /// For the words last measured. A tie goes to pairing two words, and then to dropping one of the
  /// hypothesis.
  EditAlignment alignment() const {
    EditAlignment found{std::vector(words_.size(), true), std::vector(reference_.size(), true),
                        std::vector(reference_.size() + 1, 0)};
    int row = static_cast<int>(words_.size());
    for (int column = static_cast<int>(reference_.size()); column > 0;) {
      const bool is_paired = row > 0 && at(row, column) == by_pairing(row, column);
      if (!is_paired && row > 0 && at(row, column) == at(row - 1, column) + 1) {
        --row;
        continue;
      }
      found.used_words[column--] = row;
      if (!is_paired) continue;
      --row;
      found.is_wrong_word[row] = found.is_missed_word[column] = words_[row] != reference_[column];
    }
    return found;
  }

 private:
  static constexpr int band_radius = 25;
  static constexpr int unreachable = 1'000'000'000;

  struct Row {
    int first;
    std::vector<int> costs;
  };

  int at(int row, int column) const {
    const int index = column - rows_[row].first;
    return index >= 0 && index < std::ssize(rows_[row].costs) ? rows_[row].costs[index] : unreachable;
  }
  int by_pairing(int row, int column) const {
    if (column == 0) return unreachable;
    return at(row - 1, column - 1) + (words_[row - 1] == reference_[column - 1] ? 0 : 1);
  }

  std::span<const WordId> reference_;
  std::vector<WordId> words_;
  std::vector<Row> rows_;
};

/// Moves the phrase of `length` words at `start` to stand before the word at `target`.
struct PhraseShift {
  int start;
  int length;
  int target;

  std::vector<WordId> applied_to(std::vector<WordId> words) const {
    const auto first = words.begin() + start;
    if (target < start) {
      std::rotate(words.begin() + target, first, first + length);
    } else {
      // A target within the phrase, or just after it, counts among the words that are left without the
      // phrase.
      const int end =
          target > start + length ? target : std::min(target + length, static_cast<int>(words.size()));
      std::rotate(first, first + length, words.begin() + end);
    }
    return words;
  }
};

/// Returns the shifts that bring a phrase with a wrong word to where the reference misses it. It stops once
/// it has `limit` of them.
inline std::vector<PhraseShift> useful_shifts(std::span<const WordId> words,
                                              std::span<const WordId> reference,
                                              const EditAlignment& alignment, std::size_t limit) {
  constexpr int longest_phrase = 10;
  constexpr int farthest_match = 50;
  const auto word_count = static_cast<int>(words.size());
  const auto reference_count = static_cast<int>(reference.size());
  std::vector<PhraseShift> shifts;
  for (int start = 0; start < word_count && shifts.size() < limit; ++start) {
    const int last_match = std::min(start + farthest_match, reference_count - 1);
    for (int match = std::max(0, start - farthest_match); match <= last_match; ++match) {
      const int room = std::min({longest_phrase, word_count - start, reference_count - match});
      const int aligned = alignment.used_words[match + 1] - 1;
      bool has_wrong = false;
      bool has_missed = false;
      for (int last = 0; last < room && words[start + last] == reference[match + last]; ++last) {
        has_wrong = has_wrong || alignment.is_wrong_word[start + last];
        has_missed = has_missed || alignment.is_missed_word[match + last];
        if (!has_wrong || !has_missed || (aligned >= start && aligned <= start + last)) continue;
        for (int place = match; place <= match + last + 1; ++place) {
          if (place == match || alignment.used_words[place] != alignment.used_words[place - 1])
            shifts.push_back({start, last + 1, alignment.used_words[place]});
        }
      }
    }
  }
  return shifts;
}

/// Applies the shift that lowers the Levenshtein distance most, for as long as one does and trials are left.
inline int edits_with_shifts(std::vector<WordId> words, std::span<const WordId> reference) {
  BandedDistances table(static_cast<int>(words.size()), reference);
  std::size_t trials_left = 1000;
  for (int shifts = 0;; ++shifts) {
    const int distance = table.distance(words);
    const std::vector<PhraseShift> trials = useful_shifts(words, reference, table.alignment(), trials_left);
    if (trials.empty() || trials.size() >= trials_left) return shifts + distance;
    trials_left -= trials.size();
    std::vector<std::tuple<int, int, int, int>> ranks;
    ranks.reserve(trials.size());
    for (const PhraseShift& shift : trials)
      ranks.emplace_back(table.distance(shift.applied_to(words)), -shift.length, shift.start, shift.target);
    const auto best = std::ranges::min_element(ranks);
    if (std::get<0>(*best) >= distance) return shifts + distance;
    words = trials[best - ranks.begin()].applied_to(std::move(words));
  }
}

}  // namespace graft::detail

// EM for IBM Model 1, behind train_model1 (extract/lexical_table.hpp) and the aligner.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "graft/align/bitext.hpp"
#include "graft/core/detail/spent_memory.hpp"
#include "graft/core/parallel.hpp"
#include "graft/core/settings.hpp"

namespace graft {

/// How IBM Model 1 is trained.
struct Model1Options {
  std::size_t iterations = 5;
  /// train_model1() leaves the pairs that are less likely than this out of its table.
  float least_probability = 0;

  void describe(SettingList& list) {
    list.number("model1-iterations", iterations, 1, 100, "rounds of EM for IBM Model 1");
  }
};

namespace detail {

/// One more than the largest id.
inline std::size_t id_limit(const RaggedArray<WordId>& sentences) {
  std::size_t limit = 0;
  for (std::size_t i = 0; i < sentences.size(); ++i) {
    for (const WordId word : sentences[i]) {
      if (word >= no_id - 1) throw UsageError("training text holds a word that is not in its vocabulary");
      limit = std::max(limit, std::size_t{word} + 1);
    }
  }
  return limit;
}

// The expected counts of one generated word depend on no other's. So the corpus is walked by generated word:
// no hashing, no counts shared between threads, and sums in one order at any thread count.
class Model1 {
 public:
  Model1(const RaggedArray<WordId>& given, const RaggedArray<WordId>& generated)
      : given_(given), null_(static_cast<WordId>(id_limit(given))), columns_(id_limit(generated) + 1) {
    require_parallel(given.size(), generated.size());
    list_occurrences(generated);
    std::vector<WordId> last_met(null_, no_id);
    for (WordId word = 0; word < words(); ++word) {
      // A column has at most one entry for each given word, and one for null.
      if (entries_.capacity() - entries_.size() <= null_) grow_piecewise(entries_, std::size_t{null_} + 1);
      if (columns_[word].first_occurrence < columns_[word + 1].first_occurrence)
        entries_.push_back({null_, 1});
      for_each_sentence(word, [&](std::span<const WordId> causes, double /*times*/) {
        for (const WordId cause : causes) {
          if (std::exchange(last_met[cause], word) != word) entries_.push_back({cause, 1});
        }
      });
      columns_[word + 1].first_entry = entries_.size();
    }
  }

  void iterate(std::size_t threads) {
    const std::size_t stripes = thread_count(threads) == 1 ? 1 : 4 * thread_count(threads);
    parallel_for(stripes, threads, [&](std::size_t stripe) {
      std::vector<Cell> cells(null_ + 1);
      for (std::size_t word = stripe; word < words(); word += stripes) expect(word, cells);
    });
    totals_.assign(null_ + 1, 0);
    for (const Entry& entry : entries_) totals_[entry.cause] += entry.value;
    for (Entry& entry : entries_) entry.value = static_cast<float>(entry.value / totals_[entry.cause]);
  }

  /// Calls `visit(given, generated)` for the pairs of words that the last round expected to be linked at
  /// least `least_count` times. Before the first round, it visits all that occur together.
  template <std::invocable<WordId, WordId> Visit>
  void for_each_likely(double least_count, Visit visit) const {
    for_each(null_, [&](WordId cause, WordId word, float probability) {
      if (cause != null_ && (totals_.empty() || probability * totals_[cause] >= least_count))
        visit(cause, word);
    });
  }

  template <std::invocable<WordId, WordId, float> Visit>
  void for_each(WordId null_word, Visit visit) const {
    for (WordId word = 0; word < words(); ++word) {
      for (std::size_t i = columns_[word].first_entry; i < columns_[word + 1].first_entry; ++i) {
        const Entry& entry = entries_[i];
        visit(entry.cause == null_ ? null_word : entry.cause, word, entry.value);
      }
    }
  }

 private:
  struct Entry {
    WordId cause;
    float value;  // A probability, but an expected count in the middle of iterate().
  };
  struct Column {
    std::size_t first_occurrence = 0;
    std::size_t first_entry = 0;
  };
  struct Cell {
    double probability = 0;
    double share = 0;
  };

  std::size_t words() const { return columns_.size() - 1; }

  void list_occurrences(const RaggedArray<WordId>& generated) {
    std::vector<std::size_t> next(columns_.size());
    for (std::uint32_t pair = 0; pair < given_.size(); ++pair) {
      if (given_[pair].empty()) continue;
      for (const WordId word : generated[pair]) ++next[word];
    }
    std::exclusive_scan(next.begin(), next.end(), next.begin(), std::size_t{0});
    for (std::size_t word = 0; word < next.size(); ++word) columns_[word].first_occurrence = next[word];
    occurrences_.resize(next.back());
    for (std::uint32_t pair = 0; pair < given_.size(); ++pair) {
      if (given_[pair].empty()) continue;
      for (const WordId word : generated[pair]) occurrences_[next[word]++] = pair;
    }
  }

  /// Calls `visit(given words, times)` for each sentence pair that has the generated word, which occurs there
  /// that many times. It prefetches past the word's own sentences, since most words have only a few.
  template <std::invocable<std::span<const WordId>, double> Visit>
  void for_each_sentence(std::size_t word, const Visit& visit) const {
    const std::size_t end = columns_[word + 1].first_occurrence;
    for (std::size_t i = columns_[word].first_occurrence; i < end;) {
      const std::size_t first = i;
      for (; i < end && occurrences_[i] == occurrences_[first]; ++i) {
        if (i + 16 >= occurrences_.size()) continue;
        given_.prefetch(occurrences_[i + 16]);
        const auto soon = given_[occurrences_[i + 8]];
        prefetch(&soon.front());
        prefetch(&soon[soon.size() / 2]);
        prefetch(&soon.back());
      }
      visit(given_[occurrences_[first]], static_cast<double>(i - first));
    }
  }

  void expect(std::size_t word, std::vector<Cell>& cells) {
    const std::span entries(entries_.data() + columns_[word].first_entry,
                            entries_.data() + columns_[word + 1].first_entry);
    constexpr double least_count = 1e-20;  // Keeps every sum positive, and clear of slow denormals.
    for (const Entry& entry : entries) cells[entry.cause] = {entry.value, 0};
    for_each_sentence(word, [&](std::span<const WordId> causes, double times) {
      // Two sums run twice as fast as one, in which each addition would wait for the last.
      double even = cells[null_].probability;
      double odd = causes.size() % 2 == 0 ? 0 : cells[causes.back()].probability;
      for (std::size_t i = 0; i + 1 < causes.size(); i += 2) {
        even += cells[causes[i]].probability;
        odd += cells[causes[i + 1]].probability;
      }
      const double share = times / (even + odd);
      cells[null_].share += share;
#pragma GCC unroll 4
      for (const WordId cause : causes) cells[cause].share += share;
    });
    for (Entry& entry : entries) {
      entry.value = static_cast<float>(std::max(entry.value * cells[entry.cause].share, least_count));
    }
  }

  const RaggedArray<WordId>& given_;
  WordId null_;
  std::vector<Column> columns_;  // By generated word, and one for the end.
  PagedVector<std::uint32_t> occurrences_;
  PagedVector<Entry> entries_;
  std::vector<double> totals_;  // By given word: its expected links in the last round.
};

}  // namespace detail

}  // namespace graft

// EM for IBM Model 1, behind train_model1 (align/lexical_table.hpp).
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <utility>
#include <vector>

#include "graft/align/bitext.hpp"
#include "graft/core/parallel.hpp"
#include "graft/core/settings.hpp"

namespace graft {

struct Model1Options {
  std::size_t iterations = 5;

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
      : given_(given), null_(static_cast<WordId>(id_limit(given))), columns_(id_limit(generated)) {
    require_parallel(given.size(), generated.size());
    for (std::uint32_t pair = 0; pair < given.size(); ++pair) {
      if (given[pair].empty()) continue;
      for (const WordId word : generated[pair]) columns_[word].occurrences.push_back(pair);
    }
    std::vector<WordId> last_met(null_, no_id);
    for (WordId word = 0; word < columns_.size(); ++word) {
      Column& column = columns_[word];
      if (!column.occurrences.empty()) column.entries.push_back({null_, 1});
      for (const std::uint32_t pair : column.occurrences) {
        for (const WordId cause : given[pair]) {
          if (std::exchange(last_met[cause], word) != word) column.entries.push_back({cause, 1});
        }
      }
    }
  }

  void iterate(std::size_t threads) {
    const std::size_t stripes = 4 * thread_count(threads);
    parallel_for(stripes, threads, [&](std::size_t stripe) {
      std::vector<Cell> cells(null_ + 1);
      for (std::size_t word = stripe; word < columns_.size(); word += stripes) expect(columns_[word], cells);
    });
    std::vector<double> totals(null_ + 1);
    for (const Column& column : columns_) {
      for (const Entry& entry : column.entries) totals[entry.cause] += entry.value;
    }
    for (Column& column : columns_) {
      for (Entry& entry : column.entries) entry.value = static_cast<float>(entry.value / totals[entry.cause]);
    }
  }

  template <std::invocable<WordId, WordId, float> Visit>
  void for_each(WordId null_word, Visit visit) const {
    for (WordId word = 0; word < columns_.size(); ++word) {
      for (const Entry& entry : columns_[word].entries) {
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
    std::vector<std::uint32_t> occurrences;
    std::vector<Entry> entries;
  };
  struct Cell {
    double probability = 0;
    double share = 0;
  };

  void expect(Column& column, std::vector<Cell>& cells) const {
    constexpr double least_count = 1e-20;  // Keeps every sum positive, and clear of slow denormals.
    for (const Entry& entry : column.entries) cells[entry.cause] = {entry.value, 0};
    for (const std::uint32_t pair : column.occurrences) {
      const auto causes = given_[pair];
      double sum = cells[null_].probability;
      for (const WordId cause : causes) sum += cells[cause].probability;
      const double share = 1 / sum;
      cells[null_].share += share;
      for (const WordId cause : causes) cells[cause].share += share;
    }
    for (Entry& entry : column.entries) {
      entry.value = static_cast<float>(std::max(entry.value * cells[entry.cause].share, least_count));
    }
  }

  const RaggedArray<WordId>& given_;
  WordId null_;
  std::vector<Column> columns_;
};

}  // namespace detail

}  // namespace graft

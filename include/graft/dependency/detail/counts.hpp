// The distinct treelet pairs of a corpus, and how often each was seen. Pairs with the same source side and
// the same target words are counted together, and keep their most frequent structure.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/count/detail/stamped_interner.hpp"
#include "graft/count/key_counter.hpp"
#include "graft/dependency/extraction.hpp"
#include "graft/dependency/projected_corpus.hpp"

namespace graft::dependency::detail {

using graft::detail::SortedRun;

/// A key is a source spelling, target words and a target shape.
inline std::vector<SortedRun> count_treelets(const ProjectedCorpus& corpus, const ExtractionOptions& options,
                                             const Workers& workers, const Reporter& reporter) {
  return graft::detail::count_pairs(
      corpus.size(), workers, reporter, [&](std::size_t pair, KeyCounter& counter) {
        corpus.visit(pair, [&](const AlignedTrees& trees) {
          extract_pairs(trees, options, [&](const Subgraph& source, const TargetSide& target) {
            counter.add(source.spelling(), target.words, target.nodes);
          });
        });
      });
}

struct CountedPair {
  std::uint32_t words;
  std::uint32_t shape;
  std::uint32_t count;
};

class TreeletCounts {
 public:
  /// Sorted spellings, then the guesses: words that were only ever seen inside larger pairs, and would
  /// otherwise be copied as unknown.
  RaggedArray<std::uint32_t> sources;
  std::size_t first_guess = 0;
  /// By source.
  RaggedArray<CountedPair> pairs;
  graft::detail::StampedInterner<WordId> words;
  graft::detail::StampedInterner<TargetNode> shapes;

  /// A source side of more than `singleton_size` nodes that gave just one pair is left out, unless it
  /// has just one word.
  TreeletCounts(const SortedRun& run, std::span<const WordId> best_translations, std::size_t singleton_size) {
    // Which shape came first is known only when all have been seen.
    const RaggedArray<CountedPair> shaped = read(run, singleton_size);
    std::vector<bool> has_pair(best_translations.size());
    for (; first_guess < sources.size(); ++first_guess) {
      join_shapes(shaped[first_guess]);
      if (sources[first_guess].size() == 1) has_pair[symbol_word(sources[first_guess][0])] = true;
    }
    for (WordId word = 0; word < has_pair.size(); ++word) {
      if (has_pair[word] || best_translations[word] == no_id) continue;
      sources.push_back(std::array{node_symbol(word, 0, false)});
      pairs.push_back(std::array{CountedPair{words.add(best_translations.subspan(word, 1), UINT64_MAX),
                                             shapes.add(std::array{TargetNode{.links = 1}}, UINT64_MAX), 1}});
    }
  }

 private:
  RaggedArray<CountedPair> read(const SortedRun& run, std::size_t singleton_size) {
    RaggedArray<CountedPair> shaped;
    std::vector<CountedPair> row;
    std::vector<std::uint32_t> spelling;
    std::vector<WordId> target;
    std::vector<TargetNode> nodes;
    graft::detail::RunReader reader(run);
    for (bool more = reader.next(); more;) {
      graft::detail::KeyReader fields(reader.key());
      fields.read(spelling);
      const graft::detail::KeyReader source = fields;
      fields.read(target);
      fields.read(nodes);
      const graft::detail::Tally tally = reader.tally();
      more = reader.next();
      const bool last = !more || reader.is_new(source);
      const bool is_one_word = spelling.size() == (spelling.front() == wildcard_symbol ? 2 : 1);
      if (last && row.empty() && tally.count == 1 && !is_one_word && spelling.size() > singleton_size)
        continue;
      row.push_back({words.add(target, tally.first), shapes.add(nodes, tally.first), tally.count});
      if (!last) continue;
      sources.push_back(spelling);
      shaped.push_back(row);
      row.clear();
    }
    return shaped;
  }

  void join_shapes(std::span<const CountedPair> shaped) {
    joined_.clear();
    const auto rank = [&](const CountedPair& pair) {
      return std::pair(~pair.count, shapes.first(pair.shape));
    };
    for (std::size_t first = 0, last = 0; first < shaped.size(); first = last) {
      std::uint32_t count = 0;
      for (; last < shaped.size() && shaped[last].words == shaped[first].words; ++last)
        count += shaped[last].count;
      joined_.push_back({shaped[first].words,
                         std::ranges::min(shaped.subspan(first, last - first), {}, rank).shape, count});
    }
    pairs.push_back(joined_);
  }

  std::vector<CountedPair> joined_;
};

}  // namespace graft::dependency::detail

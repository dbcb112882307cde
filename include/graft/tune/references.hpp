// The reference translations of a test set, indexed once so that many hypotheses can be compared with them.
// Any number of threads may use one.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <iterator>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/core/id_map.hpp"
#include "graft/core/letter_case.hpp"
#include "graft/core/vocabulary.hpp"
#include "graft/tune/bleu.hpp"
#include "graft/tune/tokenizer.hpp"

namespace graft {

namespace detail {

/// The longest n-gram that any metric counts: NIST's.
inline constexpr std::size_t metric_order = 5;

/// Numbers the n-grams of all references.
class NgramIndex {
 public:
  /// Ids of n-grams, sorted, each as often as it occurs.
  using Bag = std::vector<std::uint32_t>;

  void add(std::span<const WordId> words) {
    for (std::size_t start = 0; start < words.size(); ++start) {
      ++ngrams_[0].count;
      std::uint32_t prefix = 0;
      for (const WordId word : words.subspan(start, std::min(metric_order, words.size() - start))) {
        const auto [id, fresh] = ids_.insert(pack_pair(prefix, word), ngrams_.size());
        if (fresh) ngrams_.push_back({prefix, ngrams_[prefix].order + 1, 0});
        ++ngrams_[id].count;
        prefix = id;
      }
    }
  }

  /// Leaves out n-grams that no reference has.
  Bag bag(std::span<const WordId> words, std::size_t order) const {
    Bag found;
    found.reserve(words.size() * order);
    for (std::size_t start = 0; start < words.size(); ++start) {
      std::uint32_t id = 0;
      for (const WordId word : words.subspan(start, std::min(order, words.size() - start))) {
        id = ids_.get(pack_pair(id, word), no_id);
        if (id == no_id) break;
        found.push_back(id);
      }
    }
    std::ranges::sort(found);
    return found;
  }

  std::size_t order(std::uint32_t id) const { return ngrams_[id].order; }
  /// The bits that the last word adds to those before it.
  double information(std::uint32_t id) const {
    return std::log2(static_cast<double>(ngrams_[ngrams_[id].prefix].count) / ngrams_[id].count);
  }

  static Bag shared(const Bag& first, const Bag& second) {
    Bag both;
    both.reserve(first.size());
    std::ranges::set_intersection(first, second, std::back_inserter(both));
    return both;
  }

 private:
  struct Ngram {
    std::uint32_t prefix = 0;
    std::uint32_t order = 0;
    std::uint32_t count = 0;
  };

  IdMap<std::uint32_t> ids_;
  std::vector<Ngram> ngrams_{1};  // The first is the empty n-gram.
};

inline double ngram_count(std::size_t length, std::size_t order) {
  return length < order ? 0 : static_cast<double>(length - order + 1);
}

}  // namespace detail

class References {
 public:
  /// As in files: `sets[k][i]` is the k-th reference of sentence i. An empty one counts only where all are.
  /// Throws UsageError unless there is at least one set and all are of one length.
  explicit References(const std::vector<std::vector<std::string>>& sets,
                      Tokenizer tokenizer = Tokenizer::none)
      : tokenizer_(tokenizer) {
    if (sets.empty()) throw UsageError("there must be at least one set of references");
    sentences_.resize(sets.front().size());
    for (const auto& set : sets) {
      if (set.size() != size()) {
        throw UsageError("one set of references has " + std::to_string(size()) + " sentences and another " +
                         std::to_string(set.size()));
      }
      for (std::size_t i = 0; i < size(); ++i) {
        auto& texts = sentences_[i].texts;
        const std::vector<WordId> words = words_.add_all(scoring_tokens(set[i], tokenizer));
        if (words.empty() && !texts.empty()) continue;
        if (!texts.empty() && texts.front().empty()) texts.clear();
        texts.push_back(words);
        ngrams_.add(words);
        detail::NgramIndex::Bag most;
        std::ranges::set_union(sentences_[i].most_ngrams, ngrams_.bag(words, detail::metric_order),
                               std::back_inserter(most));
        sentences_[i].most_ngrams = std::move(most);
      }
    }
  }

  Tokenizer tokenizer() const { return tokenizer_; }
  /// The number of sentences.
  std::size_t size() const { return sentences_.size(); }

  /// Returns the tokens of each reference of a sentence, as views into this object.
  [[nodiscard]] std::vector<std::vector<std::string_view>> words(std::size_t sentence) const {
    std::vector<std::vector<std::string_view>> all;
    for (const std::vector<WordId>& text : texts(sentence)) {
      all.emplace_back();
      for (const WordId word : text) all.back().push_back(words_.spell(word));
    }
    return all;
  }

  [[nodiscard]] References lowercased() const {
    std::vector sets(1, std::vector<std::string>(size()));
    for (std::size_t i = 0; i < size(); ++i) {
      for (std::size_t k = 0; k < texts(i).size(); ++k) {
        if (k == sets.size()) sets.emplace_back(size());
        for (const WordId word : texts(i)[k]) (sets[k][i] += lowercase(words_.spell(word))) += ' ';
      }
    }
    References lowered(sets);
    lowered.tokenizer_ = tokenizer_;
    return lowered;
  }

  BleuStats bleu_stats(std::size_t sentence, std::string_view hypothesis) const {
    const std::vector<WordId> words = encode(hypothesis);
    BleuStats stats;
    for (const std::uint32_t id : matches(sentence, words, BleuStats::order)) {
      ++stats.matches[ngrams_.order(id) - 1];
    }
    for (std::size_t n = 0; n < BleuStats::order; ++n)
      stats.totals[n] = detail::ngram_count(words.size(), n + 1);
    const auto distance_then_length = [&](const std::vector<WordId>& text) {
      return std::pair(std::abs(std::ssize(text) - std::ssize(words)), text.size());
    };
    stats.reference_length = std::ranges::min_element(texts(sentence), {}, distance_then_length)->size();
    return stats;
  }

 private:
  friend struct MetricStats;

  struct Sentence {
    std::vector<std::vector<WordId>> texts;
    detail::NgramIndex::Bag most_ngrams;  // Each as often as in the reference that has it most.
  };

  const std::vector<std::vector<WordId>>& texts(std::size_t sentence) const {
    return sentences_.at(sentence).texts;
  }

  std::vector<WordId> encode(std::string_view hypothesis) const {
    std::vector<WordId> words;
    for (const std::string& token : scoring_tokens(hypothesis, tokenizer_))
      words.push_back(words_.find(token));
    return words;
  }

  detail::NgramIndex::Bag matches(std::size_t sentence, std::span<const WordId> words,
                                  std::size_t order) const {
    return detail::NgramIndex::shared(ngrams_.bag(words, order), sentences_.at(sentence).most_ngrams);
  }

  Tokenizer tokenizer_;
  Vocabulary words_;
  detail::NgramIndex ngrams_;
  std::vector<Sentence> sentences_;
};

}  // namespace graft

// Estimates an interpolated modified Kneser-Ney model (Chen and Goodman 1998) of any order, as
// KenLM's lmplz does by default: nothing is pruned unless asked, and unigrams are interpolated with the
// uniform distribution, which gives <unk> its probability. The tokens "<s>", "</s>" and "<unk>" count as
// <unk>. An order whose discounts cannot be estimated gets 0.5, 1 and 1.5, with a warning.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ranges>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "graft/core/id_map.hpp"
#include "graft/core/reporter.hpp"
#include "graft/lm/ngram_model.hpp"

namespace graft {

namespace detail {

/// What is taken from a count of 0, 1, 2, and 3 or more.
using Discounts = std::array<double, 4>;
inline constexpr Discounts fallback_discounts{0, 0.5, 1, 1.5};

inline std::optional<Discounts> estimate_discounts(std::span<const std::uint32_t> counts) {
  std::array<double, 5> having{};
  for (const std::uint32_t count : counts) {
    if (count < having.size()) ++having[count];
  }
  Discounts discounts{};
  for (std::size_t count = 1; count < discounts.size(); ++count) {
    if (having[count] == 0) return std::nullopt;
    const double y = having[1] / (having[1] + 2 * having[2]);
    const auto whole = static_cast<double>(count);
    discounts[count] = whole - (whole + 1) * y * having[count + 1] / having[count];
    if (discounts[count] <= 0) return std::nullopt;
  }
  return discounts;
}

struct CountedNgrams {
  NgramList ngrams;
  /// Occurrences at the top order and after <s>; elsewhere, distinct preceding words.
  PagedVector<std::uint32_t> counts;
  /// The n-grams of order n have the ids from ends[n - 1] up to ends[n].
  std::vector<std::size_t> ends;
};

/// `text` is sentences end to end, each between <s> and </s>.
inline CountedNgrams count_ngrams(std::span<const WordId> text, std::uint32_t words, std::size_t order,
                                  const Reporter& reporter) {
  CountedNgrams counted{unigram_list(words), {}, {1, unigram_id(words)}};
  auto& [ngrams, counts, ends] = counted;
  counts.resize(ngrams.size());
  // The longest n-gram so far that ends at each place. It stops growing at <s>.
  PagedVector<NgramId> longest(text.size());
  std::ranges::transform(text, longest.begin(), unigram_id);
  for (std::uint32_t length = 2; length <= order; ++length) {
    reporter.progress("counting n-grams, an order at a time", length, order);
    const std::size_t first_context = ends[length - 2];
    IdMap<NgramId> ids;
    NgramId previous = empty_ngram;
    for (std::size_t place = 0; place < text.size(); ++place) {
      if (place + 16 < text.size()) ids.prefetch(pack_pair(longest[place + 15], text[place + 16]));
      const NgramId context = std::exchange(previous, longest[place]);
      if (context < first_context || text[place] == sentence_begin) continue;
      const auto [id, fresh] = ids.insert(pack_pair(context, text[place]), ngrams.size());
      if (fresh) {
        ngrams.push_back({context, text[place], longest[place], Ngram::shape_of(length)});
        counts.push_back(0);
        ++counts[longest[place]];
      }
      longest[place] = id;
    }
    if (ids.empty()) break;
    ends.push_back(ngrams.size());
  }
  for (const NgramId id : longest) ++counts[id];
  counts[unigram_id(sentence_begin)] = 0;
  return counted;
}

/// From the order `from` up, an n-gram under the least count goes, unless one that stays needs it.
inline std::vector<bool> choose_kept(const CountedNgrams& counted, std::size_t from,
                                     std::size_t least_count) {
  const auto& [ngrams, counts, ends] = counted;
  std::vector<bool> kept(ngrams.size());
  for (std::size_t id = ngrams.size(); id-- > 0;) {
    if (!kept[id] && ngrams[id].order() >= from && counts[id] < least_count) continue;
    kept[id] = kept[ngrams[id].context] = kept[ngrams[id].suffix] = true;
  }
  return kept;
}

inline void remove_others(NgramList& ngrams, const std::vector<bool>& kept) {
  if (std::ranges::find(kept, false) == kept.end()) return;
  PagedVector<NgramId> places(ngrams.size());
  NgramId next = 0;
  for (std::size_t id = 0; id < ngrams.size(); ++id) {
    if (!kept[id]) continue;
    Ngram& ngram = ngrams[places[id] = next++] = ngrams[id];
    ngram.context = places[ngram.context];
    ngram.suffix = places[ngram.suffix];
  }
  ngrams.resize(next);
}

inline NgramList smooth(CountedNgrams counted, const std::vector<bool>& kept, const Reporter& reporter) {
  auto& [ngrams, counts, ends] = counted;
  struct Context {
    double total = 0;
    double discounted = 0;
  };
  PagedVector<double> probabilities(ngrams.size());
  probabilities[empty_ngram] = 1.0 / static_cast<double>(ends[1] - 2);  // Uniform over all words but <s>.
  std::string failed_orders;
  for (std::size_t length = 1; length < ends.size(); ++length) {
    const std::size_t first_context = length == 1 ? 0 : ends[length - 2];
    const std::size_t first = ends[length - 1];
    const auto estimated = estimate_discounts(std::span(counts).subspan(first, ends[length] - first));
    if (!estimated) failed_orders += (failed_orders.empty() ? "" : ", ") + std::to_string(length);
    const Discounts discounts = estimated.value_or(fallback_discounts);
    PagedVector<Context> contexts(first - first_context);
    for (std::size_t id = first; id < ends[length]; ++id) {
      Context& context = contexts[ngrams[id].context - first_context];
      context.total += counts[id];
      context.discounted += kept[id] ? discounts[std::min(counts[id], 3U)] : counts[id];
    }
    for (std::size_t id = first; id < ends[length]; ++id) {
      const Context& context = contexts[ngrams[id].context - first_context];
      const double own = counts[id] - discounts[std::min(counts[id], 3U)];
      probabilities[id] = (own + context.discounted * probabilities[ngrams[id].suffix]) / context.total;
      ngrams[id].probability = std::min(0.0F, static_cast<float>(std::log10(probabilities[id])));
    }
    for (std::size_t id = std::max<std::size_t>(1, first_context); id < first; ++id) {
      const auto [total, discounted] = contexts[id - first_context];
      if (total > 0) ngrams[id].backoff = static_cast<float>(std::log10(discounted / total));
    }
  }
  ngrams[unigram_id(sentence_begin)].probability = log_zero;
  if (!failed_orders.empty()) {
    reporter.warn("the text is too small or too regular to estimate Kneser-Ney discounts of order " +
                  failed_orders + "; using 0.5, 1 and 1.5");
  }
  remove_others(ngrams, kept);
  return std::move(ngrams);
}

}  // namespace detail

/// The sentence without the <s> before it and the </s> after it that some tools ask for.
template <std::copyable Word>
[[nodiscard]] std::span<const Word> without_sentence_marks(std::span<const Word> words,
                                                           const std::type_identity_t<Word>& begin,
                                                           const std::type_identity_t<Word>& end) {
  if (words.size() < 2) return words;
  if (words.front() == begin) words = words.subspan(1);
  return words.back() == end ? words.first(words.size() - 1) : words;
}

/// `sentences` hold ids of `vocabulary`, and are taken without_sentence_marks(). The model numbers its words
/// anew, and has only those that occur. With `prune_from`, 2 or more, n-grams of that order and above that
/// are counted less than `least_count` times are left out, and their share goes to backing off.
inline NgramModel estimate_kneser_ney(const Vocabulary& vocabulary, const RaggedArray<WordId>& sentences,
                                      std::size_t order, const Reporter& reporter = {},
                                      std::size_t prune_from = SIZE_MAX, std::size_t least_count = 2) {
  if (order == 0) throw UsageError("the order of a language model must be 1 or more");
  if (prune_from < 2) throw UsageError("unigrams cannot be pruned");
  if (sentences.empty()) throw Error("there are no sentences to estimate a language model from");
  Vocabulary words = detail::reserved_vocabulary();
  std::vector<WordId> renumbered(vocabulary.size(), no_id);
  const WordId begin = vocabulary.find("<s>");
  const WordId end = vocabulary.find("</s>");
  PagedVector<WordId> text;
  for (std::size_t row = 0; row < sentences.size(); ++row) {
    text.push_back(detail::sentence_begin);
    for (const WordId word : without_sentence_marks(sentences[row], begin, end)) {
      if (word >= renumbered.size()) throw UsageError("a sentence has a word that is not in its vocabulary");
      WordId& id = renumbered[word];
      if (id == no_id) id = words.add(vocabulary.spell(word));
      text.push_back(id < detail::reserved_words.size() ? detail::unknown_word : id);
    }
    text.push_back(detail::sentence_end);
  }
  auto counted = detail::count_ngrams(text, words.size(), order, reporter);
  const std::vector<bool> kept = detail::choose_kept(counted, prune_from, least_count);
  auto ngrams = detail::smooth(std::move(counted), kept, reporter);
  return {std::move(words), std::move(ngrams), order};
}

template <std::ranges::input_range Sentences>
  requires TokenRange<std::ranges::range_value_t<Sentences>>
NgramModel estimate_kneser_ney(Sentences&& sentences, std::size_t order, const Reporter& reporter = {}) {
  Vocabulary vocabulary;
  RaggedArray<WordId> rows;
  for (const auto& tokens : sentences) rows.push_back(vocabulary.add_all(tokens));
  return estimate_kneser_ney(vocabulary, rows, order, reporter);
}

}  // namespace graft

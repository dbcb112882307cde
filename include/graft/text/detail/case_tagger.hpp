// Chooses the case of all the words of a translation together, and learns to do so from parallel text.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <ranges>
#include <span>
#include <string>
#include <vector>

#include "graft/core/id_map.hpp"
#include "graft/text/detail/case_chain.hpp"
#include "graft/text/detail/numbered_text.hpp"

namespace graft::detail {

class CaseTagger {
 public:
  CaseTagger() = default;
  /// It learns from the pairs that have these numbers.
  CaseTagger(const NumberedText& source, const NumberedText& target, std::span<const std::size_t> pairs,
             const Language& source_language, const Language& target_language) {
    const WordPieces source_pieces(source.forms, source_language);
    const WordPieces target_pieces(target.forms, target_language);
    const auto target_line = [&](std::size_t i) {
      return placed_pieces(target.lines[pairs[i]], target_pieces);
    };
    const RaggedArray<CaseUsage> usages = count_usages(pairs.size(), target_line);
    collect_mixed_forms(target, target_pieces, target_language);
    OnlineWeights<case_pattern_count> weights(schedule, usages.item_count());
    CaseFeatures features;
    CaseChain chain;
    weights.for_each_turn(pairs.size(), [&](std::size_t i) {
      std::vector<PlacedPiece> line = target_line(i);
      for (std::size_t at = 0; at < line.size(); ++at) line[at].usage = usages[i][at];
      features.read(line, placed_pieces(source.lines[pairs[i]], source_pieces));
      learn(line, features.questions(), chain, weights);
    });
    weights_ = weights.rounded();
  }

  /// Returns the lower-case `words` with their case. `source` is the cased tokens that were translated.
  std::vector<std::string> apply(std::span<const std::string> words, std::span<const std::string> source,
                                 const Language& source_language, const Language& target_language) const {
    Vocabulary source_forms;
    Vocabulary target_forms;
    const std::vector<WordId> source_ids = source_forms.add_all(source);
    const std::vector<WordId> target_ids = target_forms.add_all(words);
    const WordPieces source_pieces(source_forms, source_language);
    const WordPieces target_pieces(target_forms, target_language);
    const std::vector<CasePattern> patterns =
        patterns_of(placed_pieces(target_ids, target_pieces), placed_pieces(source_ids, source_pieces));
    std::vector<std::string> forms(words.size());
    auto pattern = patterns.begin();
    for (std::size_t at = 0; at < words.size(); ++at) {
      const auto end = pattern + std::ssize(target_pieces[target_ids[at]]);
      if (std::all_of(pattern, end, [](CasePattern one) { return one == CasePattern::lower; })) {
        forms[at] = words[at];
        pattern = end;
      }
      const std::string plain = plain_target_token(words[at]);
      for (std::string_view rest = plain; pattern != end; ++pattern)
        forms[at] += form_of(take_piece(rest), *pattern, source, target_language);
    }
    return forms;
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(usages_, weights_, mixed_words_, mixed_form_of_word_, mixed_forms_);
  }

 private:
  static constexpr OnlineSchedule schedule{.rate = 0.12F,
                                           .damping = 0.3F,
                                           .admission = 1e7F,
                                           .most_passes = 3,
                                           .most_tokens = 18'000'000,
                                           .most_rows = 1U << 21U,
                                           .most_weights = 600'000};
  /// So many lines in a row stand for a document.
  static constexpr std::size_t longest_block = 200;

  using Block = std::vector<std::vector<PlacedPiece>>;

  /// Calls `visit` with each block of lines and the counts of its words.
  template <std::invocable<std::size_t> Line,
            std::invocable<const Block&, const IdMap<CaseUsage::Counts>&> Visit>
  static void for_each_block(std::size_t lines, const Line& line, const Visit& visit) {
    const std::size_t size = std::clamp<std::size_t>(lines / 100, 1, longest_block);
    Block block;
    IdMap<CaseUsage::Counts> counts;
    for (std::size_t first = 0; first < lines; first += size, block.clear(), counts.clear()) {
      for (std::size_t i = first; i < std::min(lines, first + size); ++i) {
        for (const PlacedPiece& one : block.emplace_back(line(i))) {
          if (one.piece->has_case) ++counts[one.usage_key()][one.writing()];
        }
      }
      visit(block, counts);
    }
  }

  /// Stores each word's usage. Returns the usage of each piece of each line by the rest of the corpus,
  /// without the lines around it. The words of one document then look as new to training as those of a text
  /// to translate will.
  template <std::invocable<std::size_t> Line>
  RaggedArray<CaseUsage> count_usages(std::size_t lines, const Line& line) {
    IdMap<CaseUsage::Counts> counts;
    for_each_block(lines, line, [&](const Block& /*block*/, const IdMap<CaseUsage::Counts>& own) {
      own.for_each([&](std::uint64_t key, const CaseUsage::Counts& more) {
        CaseUsage::Counts& sum = counts[key];
        std::ranges::transform(sum, more, sum.begin(), std::plus());
      });
    });
    RaggedArray<CaseUsage> held_out;
    IdMap<CaseUsage> elsewhere;
    std::vector<CaseUsage> row;
    for_each_block(lines, line, [&](const Block& block, const IdMap<CaseUsage::Counts>& own) {
      elsewhere.clear();
      elsewhere.reserve(own.size());
      own.for_each([&](std::uint64_t key, CaseUsage::Counts rest) {
        std::ranges::transform(counts[key], rest, rest.begin(), std::minus());
        elsewhere[key] = CaseUsage(rest);
      });
      for (const std::vector<PlacedPiece>& pieces : block) {
        row.resize(pieces.size());
        std::ranges::transform(pieces, row.begin(),
                               [&](const PlacedPiece& one) { return elsewhere.get(one.usage_key(), {}); });
        held_out.push_back(row);
      }
    });
    PagedVector<FingerprintTable::Cell> cells;
    counts.for_each([&](std::uint64_t key, const CaseUsage::Counts& of_word) {
      cells.push_back({key, 0, CaseUsage(of_word).byte()});
    });
    usages_ = FingerprintTable(std::move(cells));
    return held_out;
  }

  /// A word such as McGregor gets the mixed form of its most frequent token.
  void collect_mixed_forms(const NumberedText& target, const WordPieces& pieces, const Language& language) {
    const PagedVector<std::size_t> frequencies = target.frequencies();
    PagedVector<std::size_t> best;
    for (WordId id = 0; id < target.forms.size(); ++id) {
      if (std::ranges::count(pieces[id], CasePattern::mixed, &WordPiece::pattern) == 0) continue;
      const std::string token = plain_target_token(target.forms.spell(id));
      std::string_view rest = token;
      for (const WordPiece& piece : pieces[id]) {
        const std::string_view form = take_piece(rest);
        if (piece.pattern != CasePattern::mixed) continue;
        const WordId word = mixed_words_.add(language.lower(form));
        if (word == best.size()) {
          best.push_back(0);
          mixed_form_of_word_.push_back(0);
        }
        if (frequencies[id] <= best[word]) continue;
        best[word] = frequencies[id];
        mixed_form_of_word_.edit()[word] = mixed_forms_.add(form);
      }
    }
  }

  static void learn(std::span<const PlacedPiece> line, std::span<const CaseFeatures::Question> questions,
                    CaseChain& chain, OnlineWeights<case_pattern_count>& weights) {
    for (const CaseFeatures::Question& question : questions | std::views::reverse) {
      weights.prefetch(question.own.hashes());
      weights.prefetch(question.after_capital.hashes());
    }
    const std::span<const CaseChain::Posterior> posteriors = chain.posteriors(questions, weights);
    bool follows_capital = false;
    for (std::size_t i = 0; i < questions.size(); ++i) {
      const std::size_t right = number_of(line[questions[i].at].piece->pattern);
      CaseChain::Posterior slopes = posteriors[i];
      slopes.all[right] -= 1;
      if (follows_capital) slopes.after_capital[right] -= 1;
      weights.descend(questions[i].own.hashes(), slopes.all);
      weights.descend(questions[i].after_capital.hashes(), slopes.after_capital);
      follows_capital = right != 0;
    }
  }

  std::vector<CasePattern> patterns_of(std::vector<PlacedPiece> line,
                                       std::span<const PlacedPiece> source) const {
    for (PlacedPiece& one : line) {
      if (!one.piece->has_case) continue;
      usages_.for_each(one.usage_key(), [&](std::size_t column, std::uint8_t byte) {
        if (column == 0) one.usage = CaseUsage(byte);
      });
    }
    CaseFeatures features;
    features.read(line, source);
    const std::vector<CasePattern> answers = CaseChain().best(features.questions(), weights_);
    std::vector<CasePattern> patterns(line.size(), CasePattern::lower);
    for (std::size_t i = 0; i < answers.size(); ++i) patterns[features.questions()[i].at] = answers[i];
    return patterns;
  }

  std::string form_of(std::string_view word, CasePattern pattern, std::span<const std::string> source,
                      const Language& language) const {
    if (pattern != CasePattern::mixed) return in_case_pattern(word, pattern, language);
    for (const std::string& token : source) {
      for (std::string_view rest = token; !rest.empty();) {
        const std::string_view form = take_piece(rest);
        if (language.lower(form) == word && case_pattern_of(form, word, language) == pattern)
          return std::string(form);
      }
    }
    const WordId id = mixed_words_.find(word);
    return id == no_id ? language.capitalised(word)
                       : std::string(mixed_forms_.spell(mixed_form_of_word_[id]));
  }

  FingerprintTable usages_;
  ByteWeights<case_pattern_count> weights_;
  Vocabulary mixed_words_;
  FlatArray<WordId> mixed_form_of_word_;
  Vocabulary mixed_forms_;
};

}  // namespace graft::detail

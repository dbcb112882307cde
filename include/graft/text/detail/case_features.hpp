// What the model of case sees of a translation and its source. Stored models depend on every detail of it.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "graft/learn/classifier.hpp"
#include "graft/text/detail/word_pieces.hpp"

namespace graft::detail {

/// How a corpus writes a word, in one byte: how often, how often with a capital, and in which pattern then.
class CaseUsage {
 public:
  /// How often a word has each pattern, and last how often it is capitalised at the start of a sentence.
  using Counts = std::array<std::uint32_t, case_pattern_count + 1>;

  /// The byte 0 is for a word that the corpus lacks.
  CaseUsage() = default;
  explicit CaseUsage(std::uint8_t byte) : byte_(byte) {}
  explicit CaseUsage(const Counts& counts) : byte_(counts.back() > 0 ? 1 : 0) {
    const std::uint64_t total = std::accumulate(counts.begin(), counts.end() - 1, std::uint64_t{0});
    if (total == 0) return;
    const auto above = [](const auto& bounds, std::uint64_t value) {
      return std::ranges::lower_bound(bounds, value) - bounds.begin();
    };
    const auto frequency = above(frequency_bounds, total);
    const auto share = above(share_bounds, (total - counts[0]) * 1000 / total);
    const auto pattern = std::max_element(counts.begin() + 1, counts.end() - 1) - (counts.begin() + 1);
    byte_ = static_cast<std::uint8_t>(((frequency + 1) * shares + share) * patterns + pattern);
  }

  std::uint8_t byte() const { return byte_; }
  bool is_known() const { return byte_ != 0; }
  /// A coarser class, without the frequency.
  int tendency() const { return byte_ < shares * patterns ? -1 : byte_ % (shares * patterns); }
  bool is_surely_lower() const { return byte_ / patterns == (std::ssize(frequency_bounds) + 1) * shares; }

 private:
  static constexpr std::array<std::uint64_t, 6> frequency_bounds{1, 2, 4, 10, 30, 100};
  /// In thousandths.
  static constexpr std::array<std::uint64_t, 9> share_bounds{4, 30, 100, 250, 500, 750, 900, 970, 995};
  static constexpr int shares = share_bounds.size() + 1, patterns = case_pattern_count - 1;

  std::uint8_t byte_ = 0;
};

/// A piece at its place in a line.
struct PlacedPiece {
  const WordPiece* piece = nullptr;
  /// Whether it opens a sentence, and whether it opens the line.
  bool starts = false, is_first = false;
  CaseUsage usage{};

  /// Returns its pattern's number, or case_pattern_count for the capital that starts a sentence.
  std::size_t writing() const {
    return starts && piece->pattern == CasePattern::capitalised ? case_pattern_count
                                                                : number_of(piece->pattern);
  }
  /// A word is written in another way inside a compound, so its usage there is counted apart.
  std::uint64_t usage_key() const { return feature_key(hash_values(piece->word, piece->is_inner)); }
};

inline std::vector<PlacedPiece> placed_pieces(std::span<const WordId> line, const WordPieces& pieces) {
  for (const WordId form : line) pieces.prefetch(form);
  const std::vector<bool> starts = sentence_starts(pieces.roles(line));
  std::vector<PlacedPiece> placed;
  placed.reserve(line.size() + line.size() / 2);
  bool has_started = false;
  for (std::size_t at = 0; at < line.size(); ++at) {
    for (const WordPiece& piece : pieces[line[at]]) {
      const bool opens = starts[at] && !piece.is_inner;
      placed.push_back({&piece, opens, opens && !has_started});
    }
    has_started = has_started || starts[at];
  }
  return placed;
}

/// The features of the pieces of one line whose case is in doubt. All other pieces are in lower case.
class CaseFeatures {
 public:
  struct Question {
    /// The piece's index in the line.
    std::size_t at = 0;
    FeatureList own{};
    /// These count only if the piece of the question before is not in lower case.
    FeatureList after_capital{};
  };

  std::span<const Question> questions() const { return std::span(questions_).first(count_); }

  /// Only the target's pieces need their usage. Their patterns are not read.
  void read(std::span<const PlacedPiece> target, std::span<const PlacedPiece> source) {
    read_source(source);
    read_target(target);
    count_ = 0;
    for (std::size_t at = 0; at < target.size(); ++at) {
      const Cues* here = &cues_[at + margin];
      const bool follows_word = here[-1].has_case;
      if (!here->has_case ||
          (target[at].usage.is_surely_lower() && follows_word && style_ < titled && here->given <= 1))
        continue;
      if (count_ == questions_.size()) questions_.emplace_back();
      Question& question = questions_[count_];
      question.at = at;
      question.own.clear();
      question.after_capital.clear();
      add_own(here, *target[at].piece, question.own);
      const std::size_t distance = count_ == 0 ? SIZE_MAX : at - questions_[count_ - 1].at;
      if (distance <= longest_link) add_link(here - distance, here, question.after_capital);
      ++count_;
    }
  }

 private:
  static constexpr std::size_t margin = 3, longest_link = 4;
  /// From this style on, the source has so many capitals that any word of the translation may have one.
  static constexpr std::size_t titled = 3;

  struct Cues {
    /// The piece's hash, unless it is an unknown word.
    std::uint64_t word = 0;
    /// The tendency of a word, and the hash of any other piece.
    std::uint64_t kind = 0;
    /// The innermost bracket or quotation mark that is open.
    std::uint64_t enclosure = 0;
    std::uint8_t usage = 0;
    /// 1 if it opens a later sentence, 2 if it opens the line, and 3 inside a token.
    std::uint8_t place = 0;
    /// How the source writes the same word, and a word that starts like it. 0 means that it has none.
    std::uint8_t given = 0, similar = 0;
    /// If it follows a mark, how the source writes the word after the same mark.
    std::uint8_t after_mark = 0;
    bool has_case = false;
  };
  struct SourceWord {
    const WordPiece* piece;
    /// One more than PlacedPiece::writing().
    std::uint8_t writing;
    /// The piece before it if that has no case, and otherwise 0.
    std::uint64_t mark;
    std::size_t uses = 0;
  };

  void read_source(std::span<const PlacedPiece> source) {
    sources_.clear();
    std::size_t inner = 0;
    std::size_t capitals = 0;
    opening_ = 0;
    std::uint64_t next_mark = 0;
    for (const PlacedPiece& one : source) {
      const std::uint64_t mark = std::exchange(next_mark, one.piece->has_case ? 0 : one.piece->word);
      if (!one.piece->has_case) continue;
      const std::size_t pattern = number_of(one.piece->pattern);
      sources_.push_back({one.piece, static_cast<std::uint8_t>(1 + one.writing()), mark});
      if (one.is_first) opening_ = 1 + pattern;
      inner += one.starts ? 0 : 1;
      capitals += !one.starts && pattern > 0 ? 1 : 0;
    }
    // A few Latin words in a Japanese sentence say nothing of its style.
    const bool is_cased = sources_.size() * 3 > source.size();
    style_ = !is_cased || inner == 0 ? 0 : capitals == 0 ? 1 : 2 + capitals * 3 / inner;
    source_end_ = next_mark;
  }

  void read_target(std::span<const PlacedPiece> target) {
    cues_.assign(target.size() + 2 * margin, {});
    std::vector<std::uint64_t> open;
    for (std::size_t at = 0; at < target.size(); ++at) {
      const PlacedPiece& one = target[at];
      Cues& cues = cues_[at + margin];
      cues.has_case = one.piece->has_case;
      cues.word = cues.has_case && !one.usage.is_known() ? 1 : one.piece->word;
      cues.kind = cues.has_case ? one.usage.tendency() + 2 : cues.word;
      cues.usage = one.usage.byte();
      cues.place = one.piece->is_inner ? 3 : one.is_first ? 2 : one.starts ? 1 : 0;
      cues.enclosure = open.empty() ? 0 : open.back();
      if (cues.has_case) match_source(*one.piece, cues_[at + margin - 1], cues);
      const Enclosing mark = one.piece->enclosing;
      if (mark == Enclosing::opens || (mark == Enclosing::either && cues.enclosure != cues.word)) {
        open.push_back(cues.word);
      } else if (mark != Enclosing::no && !open.empty()) {
        open.pop_back();
      }
    }
    const bool ends_in_word = target.empty() || target.back().piece->has_case;
    ending_ = hash_values(ends_in_word ? 0 : target.back().piece->word,
                          std::bit_width(std::min<std::size_t>(target.size(), 16)));
    is_opener_copied_ = opening_ != 0 && sources_.front().uses > 0;
    spare_capitals_ =
        std::min<std::size_t>(3, std::ranges::count_if(sources_, [](const SourceWord& one) {
                                return one.uses == 0 && one.writing > 1 && one.writing <= case_pattern_count;
                              }));
  }

  /// A word's occurrences in the translation take those in the source in turn.
  void match_source(const WordPiece& piece, const Cues& before, Cues& cues) {
    SourceWord* same = nullptr;
    for (SourceWord& one : sources_) {
      if (cues.after_mark == 0 && one.mark != 0 && one.mark == before.word) cues.after_mark = one.writing;
      if (one.piece->prefix4 != piece.prefix4) continue;
      cues.similar = one.writing;
      if (one.piece->word == piece.word && (same == nullptr || one.uses < same->uses)) same = &one;
    }
    if (same == nullptr) return;
    ++same->uses;
    cues.given = cues.similar = same->writing;
  }

  void add_own(const Cues* at, const WordPiece& piece, FeatureList& features) const {
    // The capital that opens a sentence must not count for the same word in the middle of one.
    const int opens = piece.is_inner ? 0 : at->place;
    const std::uint64_t word = hash_values(at->word, opens);
    const std::uint64_t kind = hash_values(at->kind, at->place, piece.is_continued);
    const bool is_new = at->usage == 0;
    features.add(at->place, at->usage);
    features.add(at->place, word);
    // The spelling of the word.
    features.add(opens, is_new ? 0 : piece.token);
    features.add(kind, piece.length);
    features.add(opens, at->kind, piece.suffix2);
    features.add(opens, is_new, piece.suffix3);
    features.add(opens, is_new, piece.suffix4);
    features.add(opens, is_new, piece.prefix3);
    // Its neighbours.
    features.add(at[-1].word, word);
    features.add(word, at[1].word);
    features.add(at[-1].word, kind);
    features.add(kind, at[1].word);
    features.add(at[-1].kind, word);
    features.add(word, at[1].kind);
    features.add(at[-1].kind, kind, at[1].kind);
    features.add(at[-2].word, at[-1].word, word);
    features.add(at[-1].word, word, at[1].word);
    features.add(word, at[1].word, at[2].word);
    features.add(at[-2].word, at[-1].word, at->place);
    features.add(at->place, at[1].word, at[2].word);
    features.add(at[-2].kind, at[-1].kind, kind);
    features.add(kind, at[1].kind, at[2].kind);
    // The line and its source.
    features.add(kind, at->enclosure, at[-1].word == at->enclosure);
    features.add(kind, ending_);
    features.add(at->place, source_end_);
    features.add(at->place, at->given, at->similar, opening_, is_opener_copied_);
    features.add(kind, at->given, at->similar);
    features.add(kind, style_, spare_capitals_, at->given == 0);
    if (at->similar == 0 && at->after_mark == 0) return;
    features.add(word, at->given, at->similar);
    features.add(at->after_mark == 0 ? 0 : at[-1].word, at->after_mark, at->given);
  }

  void add_link(const Cues* before, const Cues* at, FeatureList& features) const {
    std::uint64_t gap = hash_values(before->place, at->place);
    for (const Cues* between = before + 1; between != at; ++between) gap = hash_values(gap, between->word);
    // The extra value sets these apart from the piece's own features.
    constexpr int link = -1;
    features.add(link, gap);
    features.add(link, gap, before->kind, at->kind);
    features.add(link, gap, at->word);
    features.add(link, gap, before->word);
    features.add(link, at - before, before->word, at->word);
    features.add(link, at - before, at->enclosure, ending_, style_);
  }

  std::vector<SourceWord> sources_;
  std::vector<Cues> cues_;
  /// The pattern of the source's first word, how many of its other words have capitals, and how many of those
  /// the translation lacks.
  std::size_t opening_ = 0, style_ = 0, spare_capitals_ = 0;
  bool is_opener_copied_ = false;
  /// The last mark and the length tell a heading from a sentence.
  std::uint64_t source_end_ = 0, ending_ = 0;
  /// Those beyond `count_` are kept for their memory.
  std::vector<Question> questions_;
  std::size_t count_ = 0;
};

}  // namespace graft::detail

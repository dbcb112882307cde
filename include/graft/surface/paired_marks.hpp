// Which tokens open and close something, as brackets and quotation marks do, and which of the target's pairs
// each pair of the source becomes. The conventions of Unicode and of common tokenisers are the candidates,
// and the corpus decides among them: a language may close with the mark that another opens with, and `'` may
// be an apostrophe. surface/mark_trainer.hpp learns one. Any number of threads may read it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <vector>

#include "graft/core/flat_array.hpp"
#include "graft/core/vocabulary.hpp"

namespace graft {

/// A token's part in a pair of the target language, in one byte. The default is no mark, and its byte is 0.
class PairedMark {
 public:
  /// `either` is for a pair whose two marks look the same.
  enum Role : std::uint8_t { none, opens, closes, either };
  static constexpr std::size_t most_pairs = 64;

  PairedMark() = default;
  constexpr PairedMark(std::size_t pair, Role role) : byte_(static_cast<std::uint8_t>(pair << 2U | role)) {}
  /// The inverse of byte().
  [[nodiscard]] static constexpr PairedMark from_byte(std::uint8_t byte) {
    return {std::size_t{byte} >> 2U, static_cast<Role>(byte & 3U)};
  }

  [[nodiscard]] constexpr std::uint8_t byte() const { return byte_; }
  [[nodiscard]] constexpr std::size_t pair() const { return byte_ >> 2U; }
  [[nodiscard]] constexpr Role role() const { return static_cast<Role>(byte_ & 3U); }
  [[nodiscard]] constexpr bool may_open() const { return (byte_ & opens) != 0; }
  [[nodiscard]] constexpr bool may_close() const { return (byte_ & closes) != 0; }
  [[nodiscard]] constexpr bool is_closed_by(PairedMark later) const {
    return may_open() && later.may_close() && pair() == later.pair();
  }
  constexpr explicit operator bool() const { return role() != none; }

 private:
  std::uint8_t byte_ = 0;
};

/// The marks of one side of a corpus.
class MarkTable {
 public:
  [[nodiscard]] bool empty() const { return marks_.empty(); }

  [[nodiscard]] PairedMark of(std::string_view token) const {
    const WordId id = tokens_.find(token);
    return id == no_id ? PairedMark() : marks_[id];
  }

  /// Returns the mark of each word of a vocabulary.
  [[nodiscard]] std::vector<PairedMark> by_word(const Vocabulary& words) const {
    std::vector<PairedMark> marks(words.size());
    for (WordId id = 0; id < tokens_.size(); ++id) {
      if (const WordId word = words.find(tokens_.spell(id)); word != no_id) marks[word] = marks_[id];
    }
    return marks;
  }

  /// Whether the pair with this number opens and closes with the same token.
  [[nodiscard]] bool is_symmetric(std::size_t pair) const {
    return std::ranges::count(marks_, PairedMark(pair, PairedMark::either).byte(), &PairedMark::byte) > 0;
  }

  /// A token keeps the first mark that it is given.
  void add(std::string_view token, PairedMark mark) {
    if (tokens_.add(token) == marks_.size()) marks_.push_back(mark);
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(tokens_, marks_);
    archive.require(marks_.size() == tokens_.size(), "the paired marks do not match their tokens");
  }

 private:
  Vocabulary tokens_;
  FlatArray<PairedMark> marks_;
};

/// The marks of both sides. A source mark has the number of the target pair that it is mostly translated as.
struct PairedMarks {
  MarkTable source;
  MarkTable target;

  [[nodiscard]] bool empty() const { return target.empty(); }

  template <Archive A>
  void serialize(A& archive) {
    archive(source, target);
  }
};

}  // namespace graft

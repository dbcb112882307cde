// One side of a corpus as numbers, so that a trainer stores each distinct token, and examines it, only once.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <ranges>
#include <span>
#include <string>
#include <vector>

#include "graft/core/packed.hpp"
#include "graft/core/vocabulary.hpp"
#include "graft/text/tokenize.hpp"

namespace graft::detail {

struct NumberedText {
  Vocabulary forms;
  RaggedArray<WordId> lines;

  NumberedText() = default;
  explicit NumberedText(const Packed<std::vector<std::string>>& text) {
    for (std::size_t line = 0; line < text.size(); ++line) add(text[line]);
  }

  template <TokenRange Tokens>
  void add(const Tokens& tokens) {
    lines.push_back(forms.add_all(tokens));
  }
  /// Returns a view of the line's tokens.
  auto tokens(std::size_t line) const {
    return std::views::transform(lines[line], [this](WordId id) { return forms.spell(id); });
  }
  /// Returns how often each form occurs.
  PagedVector<std::size_t> frequencies() const {
    PagedVector<std::size_t> counts(forms.size());
    for (std::size_t line = 0; line < lines.size(); ++line) {
      for (const WordId form : lines[line]) ++counts[form];
    }
    return counts;
  }
};

/// It also has the space_number() of the space before each token.
struct NumberedSpacedText {
  NumberedText text;
  RaggedArray<std::uint8_t> spaces;

  NumberedSpacedText() = default;
  explicit NumberedSpacedText(const Packed<std::vector<SpacedToken>>& lines) {
    for (std::size_t line = 0; line < lines.size(); ++line) add(lines[line]);
  }

  void add(std::span<const SpacedToken> tokens) {
    std::vector<WordId> ids(tokens.size());
    std::vector<std::uint8_t> numbers(tokens.size());
    for (std::size_t at = 0; at < tokens.size(); ++at) {
      ids[at] = text.forms.add(tokens[at].text);
      numbers[at] = space_number(tokens[at].space_before);
    }
    text.lines.push_back(ids);
    spaces.push_back(numbers);
  }
};

}  // namespace graft::detail

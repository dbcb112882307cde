// One line of a CoNLL file, in any of the layouts that docs/formats.md lists.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "graft/core/numbers.hpp"
#include "graft/core/tokens.hpp"

namespace graft::detail {

/// Which column holds what.
struct ConlluLayout {
  enum Field { id, form, upos, xpos, head, relation, misc, field_count };
  static constexpr std::size_t absent = SIZE_MAX;

  std::size_t width = 10;
  std::array<std::size_t, field_count> columns{0, 1, 3, 4, 6, 7, 9};

  /// Of the value of a `global.columns` comment.
  static ConlluLayout named(std::string_view names);

  /// Of a file's first word: CoreNLP's, CoNLL-X without its last two columns, CoNLL-2009, or else CoNLL-U.
  static ConlluLayout shown_by(const std::vector<std::string_view>& cells);

  /// A width of 0 is CoNLL-2009's, which varies with the sentence.
  bool fits(std::size_t count) const { return width == 0 ? count >= 12 : count == width; }
};

std::vector<std::string_view> split_at_tabs(std::string_view line);

class ConlluRow {
 public:
  using Field = ConlluLayout::Field;

  /// Where the cells between tabs do not fit, it tries runs of tabs, and then any blanks. `last_tabs` were
  /// dropped from the end of the line.
  ConlluRow(std::string_view line, std::size_t last_tabs, const ConlluLayout& layout);

  std::size_t size() const { return cells_.size(); }
  bool is_whole() const { return layout_.fits(cells_.size()); }
  bool has(Field field) const { return layout_.columns[field] != ConlluLayout::absent; }
  std::string_view cell(Field field) const {
    return layout_.columns[field] < size() ? cells_[layout_.columns[field]] : "";
  }
  std::string_view value(Field field) const { return cell(field) == "_" ? "" : cell(field); }

  /// A range line such as 2-3 or an empty node such as 8.1.
  bool is_extra() const { return second_number('-') || second_number('.'); }
  std::optional<std::uint32_t> second_number(char mark) const;
  bool starts_sentence() const;

 private:
  const ConlluLayout& layout_;
  std::vector<std::string_view> cells_;
};

}  // namespace graft::detail

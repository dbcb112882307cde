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
  static ConlluLayout named(std::string_view names) {
    constexpr std::array<std::string_view, field_count> known{"ID",   "FORM",   "UPOS", "XPOS",
                                                              "HEAD", "DEPREL", "MISC"};
    const auto given = split_tokens(names);
    ConlluLayout layout{given.size()};
    for (std::size_t field = 0; field < field_count; ++field) {
      const auto found = std::ranges::find(given, known[field]);
      layout.columns[field] = found == given.end() ? absent : found - given.begin();
    }
    return layout;
  }

  /// Of a file's first word: CoreNLP's, CoNLL-X without its last two columns, CoNLL-2009, or else CoNLL-U.
  static ConlluLayout shown_by(const std::vector<std::string_view>& cells) {
    const auto has_head = [&](std::size_t at) { return parse_number<std::uint32_t>(cells[at]).has_value(); };
    if (cells.size() == 7 && !has_head(6)) return {7, {0, 1, absent, 3, 5, 6, absent}};
    if (cells.size() == 8 && has_head(6)) return {8, {0, 1, 3, 4, 6, 7, absent}};
    if (cells.size() < 12 || has_head(6) || std::ranges::count(cells, "") > 0) return {};
    const std::size_t predicted = has_head(8) ? 0 : 1;
    return {0, {0, 1, absent, cells[4] == "_" ? 5U : 4U, 8 + predicted, 10 + predicted, absent}};
  }

  /// A width of 0 is CoNLL-2009's, which varies with the sentence.
  bool fits(std::size_t count) const { return width == 0 ? count >= 12 : count == width; }
};

inline std::vector<std::string_view> split_at_tabs(std::string_view line) {
  std::vector<std::string_view> cells;
  cells.reserve(10);
  for (std::size_t start = 0; start <= line.size();) {
    const std::size_t end = std::min(line.find('\t', start), line.size());
    cells.push_back(trim(line.substr(start, end - start)));
    start = end + 1;
  }
  return cells;
}

class ConlluRow {
 public:
  using Field = ConlluLayout::Field;

  /// Where the cells between tabs do not fit, it tries runs of tabs, and then any blanks. `last_tabs` were
  /// dropped from the end of the line.
  ConlluRow(std::string_view line, std::size_t last_tabs, const ConlluLayout& layout)
      : layout_(layout), cells_(split_at_tabs(line)) {
    if (is_whole()) return;
    std::vector<std::string_view> filled = cells_;
    std::erase(filled, "");
    for (const auto& other : {filled, split_tokens(line)}) {
      if (!is_whole() && layout.fits(other.size())) cells_ = other;
    }
    if (cells_.size() > 1 && cells_.size() < layout.width && cells_.size() + last_tabs >= layout.width)
      cells_.resize(layout.width);
  }

  std::size_t size() const { return cells_.size(); }
  bool is_whole() const { return layout_.fits(cells_.size()); }
  bool has(Field field) const { return layout_.columns[field] != ConlluLayout::absent; }
  std::string_view cell(Field field) const {
    return layout_.columns[field] < size() ? cells_[layout_.columns[field]] : "";
  }
  std::string_view value(Field field) const { return cell(field) == "_" ? "" : cell(field); }

  /// A range line such as 2-3 or an empty node such as 8.1.
  bool is_extra() const { return second_number('-') || second_number('.'); }
  std::optional<std::uint32_t> second_number(char mark) const {
    const std::string_view text = cell(Field::id);
    const std::size_t at = text.find(mark);
    if (at == std::string_view::npos || !parse_number<std::uint32_t>(text.substr(0, at))) return std::nullopt;
    return parse_number<std::uint32_t>(text.substr(at + 1));
  }
  bool starts_sentence() const {
    const std::string_view id = cell(Field::id);
    return id == "1" || id.starts_with("1-") || id.starts_with("0.");
  }

 private:
  const ConlluLayout& layout_;
  std::vector<std::string_view> cells_;
};

}  // namespace graft::detail

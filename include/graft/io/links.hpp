// Word links as text: "0-0 1-2", positions from 0, source first, a line per sentence pair. An empty line is a
// pair without links. Links may come in any order and more than once.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "graft/core/link.hpp"
#include "graft/core/numbers.hpp"
#include "graft/io/line_reader.hpp"

namespace graft {

inline std::string format_links(std::span<const Link> links) {
  std::string text;
  for (const Link link : links) {
    if (!text.empty()) text += ' ';
    text += std::to_string(link.source);
    text += '-';
    text += std::to_string(link.target);
  }
  return text;
}

/// Throws BadLine, naming `file` and `line_number`, unless every token is a link.
inline Links parse_links(std::string_view line, const std::string& file = "<text>",
                         std::size_t line_number = 1) {
  Links links;
  for (auto token = take_token(line); !token.empty(); token = take_token(line)) {
    const std::size_t dash = token.find('-');
    const auto source = parse_number<std::uint16_t>(token.substr(0, dash));
    const auto target = parse_number<std::uint16_t>(token.substr(dash + 1));
    if (dash == std::string_view::npos || !source || !target) {
      throw BadLine(file, line_number,
                    "'" + std::string(token) + "' is not a link such as 3-4, with positions from 0 to 65535");
    }
    links.push_back({*source, *target});
  }
  std::ranges::sort(links);
  links.erase(std::unique(links.begin(), links.end()), links.end());
  return links;
}

/// A whole file, with no check of the positions.
inline std::vector<Links> read_links(LineReader& reader) {
  std::vector<Links> all;
  while (const auto line = reader.next())
    all.push_back(parse_links(*line, reader.name(), reader.line_number()));
  return all;
}

/// The words on each side of a sentence pair.
struct PairLengths {
  std::size_t source = 0;
  std::size_t target = 0;
};

namespace detail {

inline const Link* first_link_outside(const Links& links, PairLengths lengths) {
  const auto found = std::ranges::find_if(
      links, [&](Link link) { return link.source >= lengths.source || link.target >= lengths.target; });
  return found == links.end() ? nullptr : &*found;
}

inline void check_link_bounds(const std::vector<Links>& all, std::span<const PairLengths> lengths,
                              const std::string& file) {
  std::optional<std::size_t> first;
  std::size_t wrong = 0;
  std::size_t wrong_if_swapped = 0;
  bool has_position_zero = false;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (first_link_outside(all[i], lengths[i]) != nullptr && wrong++ == 0) first = i;
    if (first_link_outside(all[i], {lengths[i].target, lengths[i].source}) != nullptr) ++wrong_if_swapped;
    for (const Link link : all[i]) has_position_zero |= link.source == 0 || link.target == 0;
  }
  if (!first) return;
  const PairLengths pair = lengths[*first];
  std::string cause = "the link " + format_links({first_link_outside(all[*first], pair), 1}) +
                      " is outside a pair of " + std::to_string(pair.source) + " source and " +
                      std::to_string(pair.target) +
                      " target words (lines with such links: " + std::to_string(wrong) + " of " +
                      std::to_string(all.size()) + ")";
  if (wrong_if_swapped * 2 < wrong) {
    cause += "; the sides seem to be swapped: the source position must come first";
  } else if (!has_position_zero) {
    cause += "; the positions seem to count from 1, and must count from 0";
  } else {
    cause += "; were the links made from the same tokens?";
  }
  throw DataError(file, *first + 1, cause);
}

}  // namespace detail

/// A whole file, which must have a line for each pair and no link outside its pair, or DataError says what is
/// wrong. A pair with an empty side, such as a failed parse, gets no links whatever its line holds.
inline std::vector<Links> read_links(LineReader& reader, std::span<const PairLengths> lengths) {
  std::vector<Links> all = read_links(reader);
  if (all.size() != lengths.size()) {
    throw DataError(reader.name(), 0,
                    "it has " + std::to_string(all.size()) + " lines of links for " +
                        std::to_string(lengths.size()) + " sentence pairs");
  }
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (lengths[i].source == 0 || lengths[i].target == 0) all[i].clear();
  }
  detail::check_link_bounds(all, lengths, reader.name());
  return all;
}

/// The same, against the sentences themselves.
inline std::vector<Links> read_links(LineReader& reader, const RaggedArray<WordId>& source,
                                     const RaggedArray<WordId>& target) {
  if (source.size() != target.size()) throw UsageError("the two sides of the corpus differ in length");
  std::vector<PairLengths> lengths;
  lengths.reserve(source.size());
  for (std::size_t i = 0; i < source.size(); ++i) lengths.push_back({source[i].size(), target[i].size()});
  return read_links(reader, lengths);
}

}  // namespace graft

// The longer functions of learn/detail/word_features.hpp. Stored networks depend on what they compute.
#pragma once

#include <algorithm>
#include <vector>

#include "graft/core/letter_case.hpp"
#include "graft/learn/detail/word_features.hpp"

namespace graft::detail {

/// Returns one character for all that play the same part in a sentence, since a treebank may have only some.
inline std::int32_t representative_character(std::int32_t code) {
  if (code >= 0xFF01 && code <= 0xFF5E) code -= 0xFEE0;  // These are the full-width forms of ASCII.
  if (code >= '0' && code <= '9') return '0';
  if (code == 0x2018 || code == 0x2019 || code == 0x2BC) return '\'';
  if (code >= 0x201C && code <= 0x201E) return '"';
  if ((code >= 0x2010 && code <= 0x2015) || code == 0x2212) return '-';
  return code < 0 ? 0xFFFD : code;
}

GRAFT_DEFINITION void for_each_word_feature(std::string_view word,
                                            const std::function<void(std::string_view)>& use) {
  constexpr std::size_t longest_affix = 5;
  constexpr std::size_t longest_shape = 6;
  std::string form;
  std::string shape;
  std::string cases;
  std::vector<std::size_t> starts;
  while (!word.empty()) {
    const std::int32_t code = representative_character(take_character(word));
    const std::int32_t lower = lower_code(code);
    starts.push_back(form.size());
    append_utf8(form, lower);
    const bool is_letter = lower >= 0x80 || (lower >= 'a' && lower <= 'z');
    const char sort = is_letter ? 'a' : static_cast<char>(lower);
    if (!shape.ends_with(sort) && shape.size() < longest_shape) shape += sort;
    const char size = lower == code ? 'a' : 'A';
    if (is_letter && !cases.ends_with(size) && cases.size() < 3) cases += size;
  }
  std::string feature;
  const auto offer = [&](WordFeatureKind kind, std::string_view text) {
    use(feature.assign(1, static_cast<char>(kind)).append(text));
  };
  const std::string_view letters = form;
  offer(WordFeatureKind::form, letters);
  for (std::size_t length = 1; length <= std::min(longest_affix, starts.size()); ++length) {
    offer(WordFeatureKind::prefix, length < starts.size() ? letters.substr(0, starts[length]) : letters);
    offer(WordFeatureKind::suffix, letters.substr(starts[starts.size() - length]));
  }
  offer(WordFeatureKind::shape, shape);
  if (cases.find('A') != std::string::npos) offer(WordFeatureKind::letter_case, cases);
}

}  // namespace graft::detail

// Forests of phrase trees in the format of the Egret parser, which Travatar reads too:
//
//   sentence :
//   time flies
//   NN[0,0] => time ||| 0
//   VBZ[1,1] => flies ||| -0.2
//   S[0,1] => NN[0,0] VBZ[1,1] ||| -0.1
//
// A span includes its last word, and a blank line ends the forest. The roots are the nodes over all the words
// that are no node's child. A sentence without edges is a failed parse, and gives the empty forest. A bad
// sentence throws BadLine after all of it has been consumed, so reading can go on.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <utility>

#include "graft/io/detail/line_queue.hpp"
#include "graft/tree/parse_forest.hpp"

namespace graft {

/// Gives one forest after another.
class EgretReader {
 public:
  explicit EgretReader(LineReader lines, bool strip_function_tags = false)
      : EgretReader(detail::LineQueue(std::move(lines)), strip_function_tags) {}
  explicit EgretReader(detail::LineQueue lines, bool strip_function_tags = false)
      : lines_(std::move(lines)), strip_function_tags_(strip_function_tags) {}

  const std::string& name() const { return lines_.name(); }
  /// The first line of the sentence last returned or refused.
  std::size_t line_number() const { return first_line_; }
  /// Whether the empty forest last returned stands for a failed parse, and not for an empty sentence.
  bool parse_failed() const { return parse_failed_; }

  /// Nothing at the end of the input.
  std::optional<ParseForest> next();

 private:
  detail::LineQueue lines_;
  bool strip_function_tags_;
  std::size_t first_line_ = 0;
  bool parse_failed_ = false;
};

namespace detail {

/// Returns whether the line is one such as "sentence :" or "sentence 3:".
bool opens_egret_forest(std::string_view line);

}  // namespace detail

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/io/detail/egret_definitions.hpp"
#endif

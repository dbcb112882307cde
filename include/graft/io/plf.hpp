// Word lattices in the Python lattice format of Moses and cdec, one on a line. A lattice lists its states but
// the last, each as its arcs; an arc is a word, any number of values, and how many states ahead it leads.
//
//   ((('a',0.5,1),('ab',0.125,2),),(('b',{'length':1},1),),)
//
// The word *EPS* reads nothing. A blank line and "()" are the empty lattice.
#pragma once

#include <cmath>
#include <string>
#include <string_view>
#include <vector>

#include "graft/core/numbers.hpp"
#include "graft/io/line_reader.hpp"
#include "graft/parse/word_lattice.hpp"

namespace graft {

/// How the values on arcs are meant: as they stand, or as probabilities, whose natural logs are taken.
enum class ArcValues { scores, probabilities };

namespace detail {

/// The log of a probability as Moses takes it.
inline double floored_log(double probability) {
  return probability > 0 ? std::max(std::log(probability), -100.0) : -100;
}

class PlfParser {
 public:
  PlfParser(std::string_view text, ArcValues meaning) : text_(text), rest_(text), meaning_(meaning) {}

  WordLattice parse() && {
    if (trim(rest_).empty()) return {};
    list('(', ')', [&] {
      list('(', ')', [&] { read_arc(); });
      ++state_;
    });
    if (!trim(rest_).empty()) fail("text follows the end of the lattice");
    for (const LatticeArc& arc : arcs_) {
      if (arc.to > state_) {
        throw LatticeError("the arc '" + arc.word + "' from the lattice's state " + std::to_string(arc.from) +
                           " leads past its end");
      }
    }
    if (arcs_.empty()) return {};
    return {state_ + std::size_t{1}, std::move(arcs_)};
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw LatticeError("at byte " + std::to_string(text_.size() - rest_.size() + 1) + " of the lattice, " +
                       cause);
  }

  bool take(char mark) {
    while (!rest_.empty() && is_separator(rest_.front())) rest_.remove_prefix(1);
    if (!rest_.starts_with(mark)) return false;
    rest_.remove_prefix(1);
    return true;
  }
  void expect(char mark) {
    if (!take(mark)) fail(std::string("'") + mark + "' should come next");
  }

  template <std::invocable ReadItem>
  void list(char opening, char closing, const ReadItem& read_item) {
    expect(opening);
    while (!take(closing)) {
      read_item();
      if (!take(',')) return expect(closing);
    }
  }

  std::string read_string() {
    const char quote = take('\'') ? '\'' : '"';
    if (quote == '"' && !take('"')) fail("a word in quotes should come next");
    std::string text;
    for (; !rest_.starts_with(quote); rest_.remove_prefix(1)) {
      if (rest_.starts_with('\\')) rest_.remove_prefix(1);
      if (rest_.empty()) fail("a quotation does not end");
      text += rest_.front();
    }
    rest_.remove_prefix(1);
    if (text.empty() || std::ranges::any_of(text, is_separator)) fail("'" + text + "' is not one word");
    return text;
  }

  double read_number() {
    const std::string_view text = rest_.substr(0, rest_.find_first_of(",)}"));
    const auto number = parse_number<double>(trim(text));
    if (!number || !(std::abs(*number) < 1e15)) fail("a finite number should come next");
    rest_.remove_prefix(text.size());
    return *number;
  }

  void read_arc() {
    LatticeArc arc{.from = state_};
    std::vector<double> numbers;
    list('(', ')', [&] {
      if (arc.word.empty()) {
        arc.word = read_string();
      } else if (trim(rest_).starts_with('{')) {
        list('{', '}', [&] { read_named_value(arc); });
      } else {
        numbers.push_back(read_number());
      }
    });
    if (numbers.empty() || numbers.back() != std::floor(numbers.back()))
      fail("an arc must end in a whole distance");
    if (numbers.back() < 1) fail("the arc '" + arc.word + "' does not lead forward, so it makes a cycle");
    arc.to = state_ + static_cast<std::uint32_t>(std::min(numbers.back(), 1e9));
    for (std::size_t i = 0; i + 1 < numbers.size(); ++i)
      arc.values.push_back({std::to_string(i), numbers[i]});
    for (ArcValue& one : arc.values) {
      if (meaning_ == ArcValues::scores) break;
      if (one.value < 0)
        fail("the arc '" + arc.word + "' has a negative probability; are its values scores?");
      one.value = floored_log(one.value);
    }
    if (arc.word == "*EPS*") arc.word.clear();
    arcs_.push_back(std::move(arc));
  }

  void read_named_value(LatticeArc& arc) {
    constexpr std::string_view cdec_prefix = "LatticeCost_";
    const std::string name = read_string();
    expect(':');
    arc.values.push_back(
        {name.substr(name.starts_with(cdec_prefix) ? cdec_prefix.size() : 0), read_number()});
  }

  std::string_view text_;
  std::string_view rest_;
  ArcValues meaning_;
  std::uint32_t state_ = 0;
  std::vector<LatticeArc> arcs_;
};

inline bool looks_like_plf(std::string_view line) {
  std::string start;
  for (std::size_t at = 0; at < line.size() && start.size() < 4; ++at) {
    if (!is_separator(line[at])) start += line[at];
  }
  return (start == "((('" || start == "(((\"") && line.find(',') != std::string_view::npos;
}

}  // namespace detail

/// Throws BadLine, naming `file` and `line_number`.
[[nodiscard]] inline WordLattice parse_plf(std::string_view line, ArcValues meaning = ArcValues::scores,
                                           const std::string& file = "<text>", std::size_t line_number = 1) {
  try {
    return detail::PlfParser(line, meaning).parse();
  } catch (const LimitError& error) {
    throw BadLine(file, line_number, error.what(), BadLine::past_limit);
  } catch (const LatticeError& error) {
    throw BadLine(file, line_number, error.what());
  }
}

}  // namespace graft

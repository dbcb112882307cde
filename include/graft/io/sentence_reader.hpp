// Sentences in any input format. The constructor reads as far as it must to recognise the format; after that
// each sentence is returned as soon as it is complete, so the reader can sit behind a pipe.
//
// A bad sentence throws BadLine and is consumed, so reading can go on. An empty sentence or a failed parse is
// an empty value of the format's type.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "graft/core/settings.hpp"
#include "graft/io/brackets.hpp"
#include "graft/io/conllu.hpp"
#include "graft/io/input_format.hpp"

namespace graft {

/// A sentence in any of the forms that can be read.
using Sentence = std::variant<std::vector<std::string>, DependencyTree, PhraseTree>;

/// Views into the sentence.
inline std::vector<std::string_view> tokens(const Sentence& sentence) {
  if (const auto* tree = std::get_if<DependencyTree>(&sentence)) return tokens(*tree);
  if (const auto* tree = std::get_if<PhraseTree>(&sentence)) return tokens(*tree);
  const auto& words = std::get<std::vector<std::string>>(sentence);
  return {words.begin(), words.end()};
}

/// How a file of sentences is read.
struct InputOptions {
  InputFormat format = InputFormat::automatic;
  bool strip_function_tags = false;
  ArcValues arc_values = ArcValues::scores;

  void describe(SettingList& list) {
    list.choice("format", format, {"auto", "tokens", "conllu", "brackets", "plf"}, "format of the input");
    list.toggle("strip-function-tags", strip_function_tags, "read a bracket label such as NP-SBJ as NP");
    list.choice("arc-values", arc_values, {"scores", "probabilities"},
                "what the numbers on a lattice's arcs are");
  }
};

namespace detail {

class TokenReader {
 public:
  explicit TokenReader(LineQueue lines) : lines_(std::move(lines)) {}

  const std::string& name() const { return lines_.name(); }
  std::size_t line_number() const { return line_number_; }

  std::optional<std::vector<std::string>> next() {
    const auto* line = lines_.next();
    if (line == nullptr) return std::nullopt;
    line_number_ = line->number;
    if (line->fault) throw BadLine(*line->fault);
    const auto words = split_tokens(line->text);
    if (words.size() > max_sentence_words) {
      throw BadLine(name(), line_number_, past_limit(max_sentence_words, "words"), BadLine::past_limit);
    }
    return std::vector<std::string>(words.begin(), words.end());
  }

 private:
  LineQueue lines_;
  std::size_t line_number_ = 0;
};

class LatticeReader {
 public:
  LatticeReader(LineQueue lines, ArcValues meaning) : lines_(std::move(lines)), meaning_(meaning) {}

  const std::string& name() const { return lines_.name(); }
  std::size_t line_number() const { return line_number_; }
  const WordLattice& lattice() const { return lattice_; }

  std::optional<std::vector<std::string>> next() {
    lattice_ = {};
    const auto* line = lines_.next();
    if (line == nullptr) return std::nullopt;
    line_number_ = line->number;
    if (line->fault) throw BadLine(*line->fault);
    lattice_ = parse_plf(line->text, meaning_, name(), line_number_);
    const auto words = tokens(lattice_);
    return std::vector<std::string>(words.begin(), words.end());
  }

 private:
  LineQueue lines_;
  ArcValues meaning_;
  std::size_t line_number_ = 0;
  WordLattice lattice_;
};

}  // namespace detail

class SentenceReader {
 public:
  using Options = InputOptions;

  explicit SentenceReader(LineReader lines, const Options& options = {})
      : reader_(open(detail::LineQueue(std::move(lines)), options)) {}

  /// Never `automatic`. An empty input counts as tokens.
  InputFormat format() const {
    if (std::holds_alternative<ConlluReader>(reader_)) return InputFormat::conllu;
    if (std::holds_alternative<detail::LatticeReader>(reader_)) return InputFormat::plf;
    return std::holds_alternative<BracketReader>(reader_) ? InputFormat::brackets : InputFormat::tokens;
  }
  const std::string& name() const {
    return std::visit([](const auto& reader) -> const std::string& { return reader.name(); }, reader_);
  }
  /// The first line of the sentence last returned or refused.
  std::size_t line_number() const {
    return std::visit([](const auto& reader) { return reader.line_number(); }, reader_);
  }

  /// Nothing at the end of the input. A lattice comes as the words of its arcs.
  std::optional<Sentence> next() {
    return std::visit([](auto& reader) { return std::optional<Sentence>(reader.next()); }, reader_);
  }
  /// The lattice that next() read last; empty in any other format.
  WordLattice lattice() const {
    const auto* reader = std::get_if<detail::LatticeReader>(&reader_);
    return reader == nullptr ? WordLattice() : reader->lattice();
  }

 private:
  using Reader = std::variant<detail::TokenReader, ConlluReader, BracketReader, detail::LatticeReader>;

  static Reader open(detail::LineQueue lines, const Options& options) {
    const InputFormat format =
        options.format == InputFormat::automatic ? detail::recognise_format(lines) : options.format;
    if (format == InputFormat::conllu) return ConlluReader(std::move(lines));
    if (format == InputFormat::brackets) return BracketReader(std::move(lines), options.strip_function_tags);
    if (format == InputFormat::plf) return detail::LatticeReader(std::move(lines), options.arc_values);
    return detail::TokenReader(std::move(lines));
  }

  Reader reader_;
};

}  // namespace graft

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

#include "graft/core/reporter.hpp"
#include "graft/core/settings.hpp"
#include "graft/io/brackets.hpp"
#include "graft/io/conllu.hpp"
#include "graft/io/conllu_nbest.hpp"
#include "graft/io/detail/markup.hpp"
#include "graft/io/egret.hpp"
#include "graft/io/input_format.hpp"
#include "graft/tree/sentence.hpp"

namespace graft {

/// How a file of sentences is read.
struct InputOptions {
  InputFormat format = InputFormat::automatic;
  bool strip_function_tags = false;
  ArcValues arc_values = ArcValues::scores;
  /// For a translation: a multiword token of CoNLL-U is one word.
  bool as_written = false;
  /// Without, CoNLL-U that has no heads gives its tokens.
  bool needs_parse = true;
  /// Of a line of text. No system takes more than the default.
  std::size_t max_words = max_sentence_words;
  /// The part to read of a test set that has several. By default it is the references with `as_written`, and
  /// otherwise the source.
  std::optional<SetPart> set_part{};
  /// Set this to `expat_parser` (io/xml.hpp) to read XML that declares entities.
  XmlParserFactory xml_parser = nullptr;

  void describe(SettingList& list) {
    list.choice("format", format, format_choices(), "format of the input");
    list.toggle("strip-function-tags", strip_function_tags, "read a bracket label such as NP-SBJ as NP");
    list.choice("arc-values", arc_values, {"scores", "probabilities"},
                "what the numbers on a lattice's arcs are");
  }
};

namespace detail {

/// A sentence on each line, as text or as a lattice.
class LineSentences {
 public:
  explicit LineSentences(LineQueue lines) : lines_(std::move(lines)) {}

  const std::string& name() const { return lines_.name(); }
  std::size_t line_number() const { return line_number_; }

  std::optional<std::string> next() {
    const auto* line = lines_.next();
    if (line == nullptr) return std::nullopt;
    line_number_ = line->number;
    if (line->fault) throw BadLine(*line->fault);
    return line->text;
  }

 private:
  LineQueue lines_;
  std::size_t line_number_ = 0;
};

/// Counts the signs of a file that reads without an error, but is not what it should be.
class InputSymptoms {
 public:
  void note(bool has_words, bool parse_failed) {
    with_words_ += has_words ? 1 : 0;
    failed_ += parse_failed ? 1 : 0;
  }
  void note_text(std::string_view line) {
    joined_ += line.find(" ||| ") != std::string_view::npos ? 1 : 0;
    const auto tabs = std::ranges::count(trim(line), '\t');
    const auto has_spaces = [](std::string_view cell) { return cell.find(' ') != std::string_view::npos; };
    tabbed_ += tabs > 0 && tabs < 8 && std::ranges::any_of(split_at_tabs(line), has_spaces) ? 1 : 0;
  }
  /// Call this as well for a line that is read as text only because its file was recognised as text.
  void note_recognised_text(std::string_view line) {
    if (const std::string_view format = structured_format_of(line); !format.empty()) {
      ++structured_;
      structured_format_ = format;
    }
    if (!line.ends_with('>')) return;
    const std::string_view tag = take_tag(line);
    const std::string kind = tag.empty() ? "" : tag_name(tag);
    if ((kind == "url" || kind == "talkid" || kind == "doc" || kind == "seg") && tagged_++ == 0)
      first_tag_ = kind;
  }

  bool all_parses_failed() const { return failed_ > 0 && with_words_ == 0; }
  std::size_t failed_parses() const { return failed_; }

  std::string finding() const {
    if (failed_ > with_words_) {
      return std::to_string(failed_) + " of its " + std::to_string(failed_ + with_words_) +
             " sentences have no parse: the parser failed, or no word has a head; was the text only tagged?";
    }
    if (structured_ > 0 && structured_ * 2 >= with_words_) {
      return "it is read as plain text because of its first lines, but " + std::to_string(structured_) +
             " of its lines are " + std::string(structured_format_) +
             "; mend those first lines, or name the format";
    }
    if (tagged_ > 0) {
      return "it is read as plain text, so the tags on " + std::to_string(tagged_) +
             " of its lines, such as <" + first_tag_ +
             ">, are taken for words; remove those lines, or name the format";
    }
    if (std::max(joined_, tabbed_) * 2 <= with_words_) return "";
    return std::string("most lines hold ") +
           (joined_ >= tabbed_ ? "|||" : "columns with a tab between them") +
           ", as if they had both languages; give each language a file of its own, or use --corpus";
  }

 private:
  std::size_t with_words_ = 0;
  std::size_t failed_ = 0;
  std::size_t joined_ = 0;
  std::size_t tabbed_ = 0;
  std::size_t structured_ = 0;
  std::string_view structured_format_;
  std::size_t tagged_ = 0;
  std::string first_tag_;
};

}  // namespace detail

class SentenceReader {
 public:
  using Options = InputOptions;

  explicit SentenceReader(LineReader lines, const Options& options = {})
      : options_(options), reader_(open(detail::LineQueue(std::move(lines)))) {}

  /// Never `automatic`. An empty input counts as tokens. Behind a pipe, the format can still change from
  /// `brackets` as long as every line has been one that other formats have too, such as "()".
  InputFormat format() const { return options_.format; }
  const std::string& name() const {
    return std::visit([](const auto& reader) -> const std::string& { return reader.name(); }, reader_);
  }
  /// The first line of the sentence last returned or refused.
  std::size_t line_number() const {
    return std::visit([](const auto& reader) { return reader.line_number(); }, reader_);
  }

  /// Nothing at the end of the input. A lattice comes as the words of its arcs, and a forest as its best
  /// tree.
  std::optional<Sentence> next() {
    lattice_ = {};
    parses_ = {};
    was_blank_ = false;
    if (is_provisional_) look_again();
    return std::visit([&](auto& reader) { return read(reader); }, reader_);
  }

  // More about the sentence last returned. Each is empty in the formats that do not have it.

  const WordLattice& lattice() const { return lattice_; }
  const ParseForest& parses() const { return parses_; }
  std::span<const WrittenToken> written() const {
    const auto* reader = std::get_if<ConlluReader>(&reader_);
    return reader == nullptr ? std::span<const WrittenToken>() : reader->written();
  }
  std::span<const std::string> comments() const {
    const auto* reader = std::get_if<ConlluReader>(&reader_);
    return reader == nullptr ? std::span<const std::string>() : reader->comments();
  }
  std::string translator() const {
    const auto* reader = std::get_if<SgmlReader>(&reader_);
    return reader == nullptr ? "" : reader->translator();
  }
  std::optional<SegmentPlace> place() const {
    const auto* reader = std::get_if<SgmlReader>(&reader_);
    return reader == nullptr ? std::nullopt : std::optional(reader->place());
  }
  /// Returns whether the sentence was a blank line, and not a failed parse or an empty segment.
  bool was_blank() const { return was_blank_; }

  /// Warns if most of what was read holds both languages, is in another format, or has no parse. Throws
  /// DataError if there were several sentences and none had a parse.
  void report_doubts(const Reporter& reporter) const {
    const std::string finding = symptoms_.finding();
    if (symptoms_.all_parses_failed() && symptoms_.failed_parses() > 1) throw DataError(name(), 0, finding);
    if (!finding.empty()) reporter.warn(name() + ": " + finding);
  }

 private:
  using Reader = std::variant<detail::LineSentences, ConlluReader, BracketReader, SgmlReader, EgretReader,
                              ConlluNbestReader>;
  using Words = std::vector<std::string>;

  Reader open(detail::LineQueue lines) {
    if (options_.format == InputFormat::automatic) recognise(lines);
    if (format() == InputFormat::conllu) return ConlluReader(std::move(lines));
    if (format() == InputFormat::brackets)
      return BracketReader(std::move(lines), options_.strip_function_tags);
    if (format() == InputFormat::egret) return EgretReader(std::move(lines), options_.strip_function_tags);
    if (format() == InputFormat::conllu_nbest) return ConlluNbestReader(std::move(lines));
    if (format() == InputFormat::sgml) {
      const SetPart usual_part = options_.as_written ? SetPart::reference : SetPart::source;
      return SgmlReader(std::move(lines), options_.set_part.value_or(usual_part), options_.xml_parser);
    }
    return detail::LineSentences(std::move(lines));
  }

  void recognise(detail::LineQueue& lines) {
    const detail::Recognition found = detail::recognise_format(lines, is_provisional_);
    options_.format = found.format;
    is_provisional_ = found.is_provisional;
    was_recognised_ = true;
  }

  /// Recognises the format anew, once the lines that left it open have been read.
  void look_again() {
    detail::LineQueue& lines = std::get<BracketReader>(reader_).lines_;
    if (lines.waiting() > 0) return;
    recognise(lines);
    if (format() == InputFormat::brackets) return;
    reader_ = open(std::move(lines));
    symptoms_ = {};
  }

  template <class TextReader>
    requires std::same_as<TextReader, detail::LineSentences> || std::same_as<TextReader, SgmlReader>
  std::optional<Sentence> read(TextReader& reader) {
    const std::optional<std::string> text = reader.next();
    if (!text) return std::nullopt;
    const bool is_lattice = format() == InputFormat::plf;
    if (is_lattice) lattice_ = parse_plf(*text, options_.arc_values, name(), line_number());
    const auto words = is_lattice ? tokens(lattice_) : split_tokens(*text);
    if (!is_lattice && words.size() > options_.max_words)
      throw BadLine(name(), line_number(), detail::past_limit(options_.max_words, "words"),
                    BadLine::past_limit);
    symptoms_.note(!words.empty(), false);
    if (!is_lattice) symptoms_.note_text(*text);
    if (was_recognised_ && format() == InputFormat::tokens) symptoms_.note_recognised_text(*text);
    was_blank_ = text->empty() && format() != InputFormat::sgml;
    return Words(words.begin(), words.end());
  }

  template <class ForestReader>
    requires std::same_as<ForestReader, EgretReader> || std::same_as<ForestReader, ConlluNbestReader>
  std::optional<Sentence> read(ForestReader& reader) {
    std::optional<ParseForest> parses = reader.next();
    if (!parses) return std::nullopt;
    parses_ = std::move(*parses);
    symptoms_.note(!parses_.empty(), reader.parse_failed());
    if (parses_.empty() && format() == InputFormat::conllu_nbest) return DependencyTree();
    return parses_.tree();
  }

  std::optional<Sentence> read(BracketReader& reader) {
    std::optional<PhraseTree> tree = reader.next();
    if (tree) symptoms_.note(!tree->empty(), reader.parse_failed());
    was_blank_ = tree && tree->empty() && !reader.parse_failed();
    return tree;
  }

  std::optional<Sentence> read(ConlluReader& reader) {
    std::optional<DependencyTree> tree = reader.next();
    if (!tree) return std::nullopt;
    const bool gives_tokens = tree->empty() && !options_.needs_parse && !reader.written().empty();
    symptoms_.note(gives_tokens || !tree->empty(), !gives_tokens && reader.parse_failed());
    if (gives_tokens) return options_.as_written ? written_words(reader) : reader.words();
    if (options_.as_written && !tree->empty()) return join_multiword_tokens(*tree, reader.written());
    return tree;
  }

  static Words written_words(const ConlluReader& reader) {
    Words words;
    for (const WrittenToken& token : reader.written()) words.push_back(token.form);
    return words;
  }

  Options options_;
  // open() sets these two, so they come before reader_.
  bool was_recognised_ = false;
  bool is_provisional_ = false;
  Reader reader_;
  bool was_blank_ = false;
  WordLattice lattice_;
  ParseForest parses_;
  detail::InputSymptoms symptoms_;
};

}  // namespace graft

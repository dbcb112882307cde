// Reading sentences for a command: checked against what a system needs, and tokenised or lower-cased on
// request.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "graft/core/paged_vector.hpp"
#include "graft/io/pairing.hpp"
#include "graft/text/raw_text.hpp"
#include "system.hpp"

namespace graft::program {

/// One language of a file that holds both, with a sentence on each line. It obeys --memory.
struct CorpusSide {
  std::string name;
  PagedVector<char> text{};
  /// The line of the file that each sentence came from.
  PagedVector<std::size_t> lines{};

  void add(std::string_view sentence, std::size_t line);
};

LineReader lines_of_side(std::shared_ptr<const CorpusSide> side);

struct SentenceFile {
  /// "-" is standard input.
  std::string path;
  /// `as_written` marks the target side.
  InputOptions options{};
  bool lowercases = false;
  Needs needs = Needs::tokens;
  /// Who needs that, for the message.
  std::string user{};
  bool takes_lattices = false;
  /// Null unless the text is raw.
  const RawText* raw = nullptr;
  /// If this is set, it is read in place of the file at `path`.
  std::shared_ptr<const CorpusSide> side{};
  /// Scoring compares text as it is, and does not bring it to NFC.
  bool is_verbatim = false;
  /// If there is a parser for this file, text will do where `needs` asks for trees.
  bool has_parser = false;
  /// What to tell a user who gives text where trees are needed.
  std::string way_to_parse = "parse it with graft parse";
  /// Whether forests are refused, because nothing says whether they or only their best trees are wanted.
  bool needs_parses_option = false;
  /// See System::words_of_line. With it, the file has a sentence on each line, whatever it looks like.
  std::function<Tokens(std::string_view)> words_of_line{};
};

/// The file as input to an open model.
SentenceFile model_input(const Call& call, const OpenModel& model, const std::string& path);
/// The file as translations that the model might give.
SentenceFile model_output(const OpenModel& model, const std::string& path);
/// The file as text for a language model or a metric, whose lines may be of any length.
SentenceFile plain_text(const std::string& path, InputFormat format, bool lowercases);

class SentenceInput {
 public:
  explicit SentenceInput(const SentenceFile& file);

  const SentenceReader& reader() const { return reader_; }
  const std::string& name() const { return name_; }
  std::size_t line_number() const { return line_in_file(reader_.line_number()); }
  /// Describes the sentences that have been returned or refused so far.
  const FileOutline& outline() const { return outline_; }
  /// As SentenceReader's. The wrong kind of input throws DataError, with the cure.
  std::optional<Input> next();
  /// The same, but a sentence past a limit comes as an empty one, with a warning.
  std::optional<Input> next_within_limits(const Reporter& reporter);

  /// Of raw text: the sentence last returned with its case and spaces, and how many words the file gave it.
  const std::vector<SpacedToken>& spaced() const { return spaced_; }
  std::size_t given_length() const { return given_length_; }

 private:
  std::size_t line_in_file(std::size_t line) const;
  std::optional<Sentence> read_sentence();
  void require_format() const;
  void read_own(Input& input) const;
  void read_raw(Input& input);

  SentenceFile file_;
  SentenceReader reader_;
  std::string name_;
  FileOutline outline_;
  std::vector<SpacedToken> spaced_;
  std::size_t given_length_ = 0;
};

struct SentenceSet {
  FileOutline outline;
  std::vector<Input> sentences{};
};

/// Returns all of next_within_limits(), and reports the reader's doubts. Of a target, it returns a set for
/// each translator that a test set has. Otherwise it returns one set.
std::vector<SentenceSet> read_sentence_sets(const SentenceFile& file, const Reporter& reporter);

/// Brings the other sets into the order of the first, and all to one length, as pair_sentences() pairs them.
void pair_up(std::vector<SentenceSet>& sets, const Reporter& reporter);

void require_same_length(const std::string& first, std::size_t first_count, const std::string& second,
                         std::size_t second_count);

}  // namespace graft::program

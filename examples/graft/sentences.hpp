// Reading sentences for a command: checked against what a system needs, and tokenised or lower-cased on
// request.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "graft/text/raw_text.hpp"
#include "system.hpp"

namespace graft::program {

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
  SentenceInput(const SentenceFile& file, LineReader lines);

  const SentenceReader& reader() const { return reader_; }
  const std::string& name() const { return name_; }
  std::size_t line_number() const { return reader_.line_number(); }
  /// As SentenceReader's. The wrong kind of input throws DataError, with the cure.
  std::optional<Input> next();
  /// The same, but a sentence past a limit comes as an empty one, with a warning.
  std::optional<Input> next_within_limits(const Reporter& reporter);

  /// Of raw text: the sentence last returned with its case and spaces, and how many words the file gave it.
  const std::vector<SpacedToken>& spaced() const { return spaced_; }
  std::size_t given_length() const { return given_length_; }

 private:
  void require_format() const;
  void read_raw(Input& input);

  SentenceFile file_;
  SentenceReader reader_;
  std::string name_;
  std::vector<SpacedToken> spaced_;
  std::size_t given_length_ = 0;
};

/// All of next_within_limits(), with the reader's doubts reported.
std::vector<Input> read_sentences(const SentenceFile& file, const Reporter& reporter);

void require_same_length(const std::string& first, std::size_t first_count, const std::string& second,
                         std::size_t second_count);

}  // namespace graft::program

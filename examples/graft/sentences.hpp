// Reading sentences for a command: checked against what a system needs, and lower-cased on request.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "system.hpp"

namespace graft::program {

struct SentenceFile {
  /// "-" is standard input.
  std::string path;
  InputOptions options{};
  bool lowercases = false;
  Needs needs = Needs::tokens;
  /// Who needs that, for the message.
  std::string user{};
  bool takes_lattices = false;
};

/// The file as input to an open model.
SentenceFile model_input(const Call& call, const OpenModel& model, const std::string& path);

class SentenceInput {
 public:
  explicit SentenceInput(const SentenceFile& file);

  const std::string& name() const { return name_; }
  std::size_t line_number() const { return reader_.line_number(); }
  /// As SentenceReader's. The wrong kind of input throws DataError, with the cure.
  std::optional<Input> next();
  /// The same, but a sentence past a limit comes as an empty one, with a warning.
  std::optional<Input> next_within_limits(const Reporter& reporter);

 private:
  void require_format() const;

  SentenceFile file_;
  SentenceReader reader_;
  std::string name_;
};

/// All of next_within_limits().
std::vector<Input> read_sentences(const SentenceFile& file, const Reporter& reporter);

void require_same_length(const std::string& first, std::size_t first_count, const std::string& second,
                         std::size_t second_count);

}  // namespace graft::program

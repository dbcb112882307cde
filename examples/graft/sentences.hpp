// Reading a whole file of sentences for a system.
#pragma once

#include <string>
#include <vector>

#include "input.hpp"
#include "system.hpp"

namespace graft::cli {

/// Any fault ends the reading.
inline std::vector<Sentence> read_sentences(const std::string& path, const InputOptions& options, Needs needs,
                                            const System& system) {
  SentenceReader reader(open_text(path), options);
  std::vector<Sentence> sentences;
  while (auto sentence = reader.next()) {
    if (sentences.empty()) require_format(reader, needs, system);
    sentences.push_back(std::move(*sentence));
  }
  return sentences;
}

inline void require_same_length(const std::string& first, std::size_t first_count, const std::string& second,
                                std::size_t second_count) {
  if (first_count == second_count) return;
  throw DataError(first, 0,
                  "it has " + std::to_string(first_count) + " sentences, but " + second + " has " +
                      std::to_string(second_count) +
                      "; parallel files need one sentence each, in the same order");
}

}  // namespace graft::cli

// The program's way to open and save language models.
#pragma once

#include <string>

#include "graft/core/reporter.hpp"
#include "graft/lm/ngram_model.hpp"

namespace graft::program {

/// ARPA, gzipped ARPA or graft's binary form, told apart by content.
NgramModel open_language_model(const std::string& path, const Reporter& reporter);

/// ARPA is gzipped when `path` ends in ".gz", and goes to standard output when it is "-".
void save_language_model(const NgramModel& model, const std::string& path, bool binary);

}  // namespace graft::program

// Makes a Call of the arguments that a host gives, where the program has its command line.
#pragma once

#include <string>
#include <vector>

#include "command.hpp"
#include "graft/program/embedded.hpp"

namespace graft::program {

/// Throws UsageError for a flag that is unknown, missing or given too often.
Call call_with(const std::vector<Flag>& flags, const Arguments& arguments, const Reporter& reporter);

/// Returns the text of a file that holds these sentences. Throws DataError under `name` if one of them would
/// be read as several.
std::string text_of_sentences(const std::vector<std::string>& sentences, const std::string& name);
/// Returns each of the arguments' texts in that form.
std::map<std::string, std::string> texts_of_files(const Arguments& arguments);

}  // namespace graft::program

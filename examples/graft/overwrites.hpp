// Keeps every command from writing over a file that it reads, over another of its outputs, or over a file of
// a model.
//
// A command need not declare its files. Each flag whose value is called FILE or PAGE names an input, unless
// it is one of the flags that name an output in every command that has them; overwrites.cpp lists those.
#pragma once

#include <filesystem>

#include "command.hpp"

namespace graft::program {

/// Returns whether the two names lead to one regular file, or will once that is made. Devices and pipes are
/// never the same, as writing to them destroys nothing.
bool is_same_file(const std::filesystem::path& first, const std::filesystem::path& second);

/// Throws UsageError if running the command would destroy such a file. It opens no file that the call names.
void refuse_overwrites(const Command& command, const Call& call);

/// Throws UsageError if `path` is a file of any model, other than `allowed`. `role` says what was to be
/// written.
void refuse_overwriting_model(const std::string& role, const std::filesystem::path& path,
                              const std::filesystem::path& allowed);

}  // namespace graft::program

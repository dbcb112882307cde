// The functions of model/detail/fingerprints.hpp.
#pragma once

#include <array>
#include <charconv>
#include <fstream>

#include "graft/model/binary_file.hpp"
#include "graft/model/detail/fingerprints.hpp"
#include "graft/model/model_folder.hpp"

namespace graft::detail {

GRAFT_DEFINITION std::string file_fingerprint(const std::filesystem::path& file) {
  std::error_code failure;
  // Only a regular file has a size.
  const std::uint64_t size = std::filesystem::file_size(file, failure);
  if (failure) return "";
  // A binary file ends with 8 bytes for each block of 65,536, and then a footer of 24.
  const std::uint64_t count = is_binary_file(file) ? std::min<std::uint64_t>(size, size / 8192 + 64) : size;
  std::string end(count, '\0');
  std::ifstream stream(file, std::ios::binary);
  stream.seekg(static_cast<std::streamoff>(size - count));
  if (!stream.read(end.data(), std::ssize(end))) throw system_failure(file.string(), "read");
  std::array<char, 16> digits{};
  const std::uint64_t hash = hash_values(size, checksum(end));
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), hash, 16).ptr};
}

GRAFT_DEFINITION std::string model_fingerprint(const std::filesystem::path& folder) {
  std::string all;
  for (const std::string& name : model_files_in(folder)) {
    if (name != weights_name) all.append(file_fingerprint(folder / name)) += ' ';
  }
  return all;
}

GRAFT_DEFINITION void require_files_of_one_model(const std::filesystem::path& folder) {
  std::vector<std::string> foreign;
  std::string own;
  for (const auto& [name, recorded] : read_file_fingerprints(folder)) {
    if (recorded.empty() || name.find('/') != std::string::npos) continue;
    const std::string found = file_fingerprint(folder / name);
    if (found == recorded) {
      own.append(own.empty() ? "" : ", ").append(name);
    } else if (!found.empty()) {
      foreign.push_back(name);
    }
  }
  if (foreign.empty()) return;
  const std::string cure = "; copy the folder again as a whole, or train the model again";
  if (own.empty()) {
    throw DataError(
        (folder / manifest_name).string(), 0,
        "it was written for another model than the one that " + foreign.front() + " is from" + cure);
  }
  throw DataError((folder / foreign.front()).string(), 0,
                  "this file is not from the same model as " + own + " and " + manifest_name + cure);
}

}  // namespace graft::detail

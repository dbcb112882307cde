// A file that appears whole or not at all. Bytes go to a temporary name beside it, and commit() makes them
// durable and renames. Without commit(), whatever had the name before is untouched. Failures throw DataError.
#pragma once

#include <cstdio>
#include <filesystem>
#include <string>
#include <string_view>

#include "graft/io/byte_source.hpp"

namespace graft {

namespace detail {

/// Leftovers with this mark are removed, so it must be no name that a user would choose.
inline constexpr std::string_view partial_mark = ".graft-partial-";

inline std::filesystem::path partial_name(const std::filesystem::path& path) {
  return path.string().append(partial_mark).append(process_number());
}

/// The path that any process's partial_name was made from; any other path as it is.
inline std::filesystem::path without_partial_suffix(const std::filesystem::path& path) {
  const std::string text = path.string();
  const std::size_t digits = text.find_last_not_of("0123456789") + 1;
  if (digits == text.size() || !std::string_view(text).substr(0, digits).ends_with(partial_mark)) return path;
  return text.substr(0, digits - partial_mark.size());
}

}  // namespace detail

class OutputFile {
 public:
  explicit OutputFile(const std::filesystem::path& path)
      : path_(std::filesystem::is_regular_file(path) ? std::filesystem::canonical(path) : path),
        // A device or a pipe must be written to, not replaced.
        in_place_(std::filesystem::is_other(path)),
        written_path_(in_place_ ? path_ : detail::partial_name(path_)),
        file_(written_path_, detail::OpenFile::writing) {}
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile() {
    if (!in_place_) detail::remove_file(written_path_);
  }

  void write(std::string_view bytes) {
    while (!bytes.empty()) {
      const std::string_view fitting = bytes.substr(0, block_bytes - buffer_.size());
      buffer_ += fitting;
      bytes.remove_prefix(fitting.size());
      if (buffer_.size() == block_bytes) flush();
    }
  }

  void commit() {
    flush();
    if (in_place_) return;
    if (!file_.make_durable() || std::rename(written_path_.c_str(), path_.c_str()) != 0) {
      throw detail::system_failure(path_.string(), "write");
    }
  }

 private:
  /// Whole, aligned blocks of this size can be cached as huge pages, and a mapped model is then much faster.
  static constexpr std::size_t block_bytes = std::size_t{1} << 21U;

  void flush() {
    detail::write_all(file_.descriptor(), buffer_, path_.string());
    buffer_.clear();
  }

  std::filesystem::path path_;
  bool in_place_;
  std::filesystem::path written_path_;
  detail::OpenFile file_;
  std::string buffer_;
};

}  // namespace graft

// A file that appears whole or not at all. Bytes go to a temporary name beside it, and commit() makes them
// durable and renames. Without commit(), whatever had the name before is untouched; with it, the file keeps
// that one's mode and group. A device, a pipe or a name such as /dev/stdout is written as it stands. Failures
// throw DataError.
#pragma once

#include <cstdio>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "graft/core/numbers.hpp"
#include "graft/io/byte_source.hpp"

namespace graft {

namespace detail {

/// Leftovers with this mark are removed, so it must be no name that a user would choose.
inline constexpr std::string_view partial_mark = ".graft-partial-";

inline std::filesystem::path partial_name(const std::filesystem::path& path) {
  return path.string().append(partial_mark).append(process_number());
}

/// The path that any process's partial_name was made from; any other path as it is.
std::filesystem::path without_partial_suffix(const std::filesystem::path& path);

/// For a name such as /dev/stdout or /dev/fd/3.
std::optional<int> descriptor_named(const std::filesystem::path& path);

/// Where links lead, even if nothing is there yet.
std::filesystem::path follow_links(std::filesystem::path path);

void copy_bytes(const std::filesystem::path& from, const std::filesystem::path& to);

/// A file that is mounted by itself cannot be replaced, only written over.
void move_over(const std::filesystem::path& from, const std::filesystem::path& to);

}  // namespace detail

class OutputFile {
 public:
  /// `as_written` is for output that is of use before it is whole, and that should outlast a crash.
  enum Appearance { whole, as_written };

  explicit OutputFile(const std::filesystem::path& path, Appearance appearance = whole);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile() {
    if (!partial_.empty()) detail::remove_file(partial_);
  }

  void write(std::string_view bytes);

  void commit();

 private:
  /// Whole, aligned blocks of this size can be cached as huge pages, and a mapped model is then much faster.
  static constexpr std::size_t block_bytes = std::size_t{1} << 21U;

  std::string folder() const { return std::filesystem::absolute(path_).parent_path(); }

  void flush();

  std::filesystem::path path_;
  bool is_buffered_;
  /// Empty if the file is written in place.
  std::filesystem::path partial_;
  std::optional<detail::OpenFile> file_;
  std::string buffer_;
};

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/io/detail/output_file_definitions.hpp"
#endif

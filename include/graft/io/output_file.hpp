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
inline std::filesystem::path without_partial_suffix(const std::filesystem::path& path) {
  const std::string text = path.string();
  const std::size_t digits = text.find_last_not_of("0123456789") + 1;
  if (digits == text.size() || !std::string_view(text).substr(0, digits).ends_with(partial_mark)) return path;
  return text.substr(0, digits - partial_mark.size());
}

/// For a name such as /dev/stdout or /dev/fd/3.
inline std::optional<int> descriptor_named(const std::filesystem::path& path) {
  if (path == "/dev/stdout" || path == "/dev/stderr") return path == "/dev/stdout" ? 1 : 2;
  if (path.parent_path() != "/dev/fd" && path.parent_path() != "/proc/self/fd") return std::nullopt;
  return parse_number<int>(path.filename().string());
}

/// Where links lead, even if nothing is there yet.
inline std::filesystem::path follow_links(std::filesystem::path path) {
  for (int left = 40; left > 0 && !descriptor_named(path) && std::filesystem::is_symlink(path); --left)
    path = path.parent_path() / std::filesystem::read_symlink(path);
  return path;
}

inline void copy_bytes(const std::filesystem::path& from, const std::filesystem::path& to) {
  const ByteSource source = file_source(from);
  const OpenFile file(to, OpenFile::writing);
  std::string block(std::size_t{1} << 20U, '\0');
  while (const std::size_t count = source(block))
    write_all(file.descriptor(), {block.data(), count}, to.string());
  if (!file.make_durable()) throw system_failure(to.string(), "write");
}

/// A file that is mounted by itself cannot be replaced, only written over.
inline void move_over(const std::filesystem::path& from, const std::filesystem::path& to) {
  if (std::rename(from.c_str(), to.c_str()) == 0) return;
  if (errno != EBUSY && errno != EXDEV && errno != EPERM) throw system_failure(to.string(), "write");
  copy_bytes(from, to);
  remove_file(from);
}

}  // namespace detail

class OutputFile {
 public:
  /// `as_written` is for output that is of use before it is whole, and that should outlast a crash.
  enum Appearance { whole, as_written };

  explicit OutputFile(const std::filesystem::path& path, Appearance appearance = whole)
      : path_(detail::follow_links(path)), is_buffered_(appearance == whole) {
    if (const auto descriptor = detail::descriptor_named(path_)) {
      file_.emplace(*descriptor, path_.string());
    } else if (appearance == as_written || std::filesystem::is_other(path_) ||
               std::filesystem::is_directory(path_)) {
      file_.emplace(path_, detail::OpenFile::writing);
    } else {
      if (!detail::can_write_in(folder())) throw detail::system_failure(path_.string(), "write");
      file_.emplace(partial_ = detail::partial_name(path_), detail::OpenFile::writing);
      detail::copy_access(path_, partial_);
    }
  }
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile() {
    if (!partial_.empty()) detail::remove_file(partial_);
  }

  void write(std::string_view bytes) {
    while (!bytes.empty()) {
      const std::string_view fitting = bytes.substr(0, block_bytes - buffer_.size());
      buffer_ += fitting;
      bytes.remove_prefix(fitting.size());
      if (buffer_.size() == block_bytes) flush();
    }
    if (!is_buffered_) flush();
  }

  void commit() {
    flush();
    if (partial_.empty()) return;
    if (!file_->make_durable()) throw detail::system_failure(path_.string(), "write");
    detail::move_over(partial_, path_);
    if (!detail::sync_folder(folder())) throw detail::system_failure(path_.string(), "write");
  }

 private:
  /// Whole, aligned blocks of this size can be cached as huge pages, and a mapped model is then much faster.
  static constexpr std::size_t block_bytes = std::size_t{1} << 21U;

  std::string folder() const { return std::filesystem::absolute(path_).parent_path(); }

  void flush() {
    detail::write_all(file_->descriptor(), buffer_, path_.string());
    buffer_.clear();
  }

  std::filesystem::path path_;
  bool is_buffered_;
  /// Empty if the file is written in place.
  std::filesystem::path partial_;
  std::optional<detail::OpenFile> file_;
  std::string buffer_;
};

}  // namespace graft

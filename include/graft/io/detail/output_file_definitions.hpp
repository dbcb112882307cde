// The longer functions of io/output_file.hpp.
#pragma once

#include "graft/io/output_file.hpp"

namespace graft::detail {

GRAFT_DEFINITION std::filesystem::path without_partial_suffix(const std::filesystem::path& path) {
  const std::string text = path.string();
  const std::size_t digits = text.find_last_not_of("0123456789") + 1;
  if (digits == text.size() || !std::string_view(text).substr(0, digits).ends_with(partial_mark)) return path;
  return text.substr(0, digits - partial_mark.size());
}

GRAFT_DEFINITION std::optional<int> descriptor_named(const std::filesystem::path& path) {
  if (path == "/dev/stdout" || path == "/dev/stderr") return path == "/dev/stdout" ? 1 : 2;
  if (path.parent_path() != "/dev/fd" && path.parent_path() != "/proc/self/fd") return std::nullopt;
  return parse_number<int>(path.filename().string());
}

GRAFT_DEFINITION std::filesystem::path follow_links(std::filesystem::path path) {
  for (int left = 40; left > 0 && !descriptor_named(path) && std::filesystem::is_symlink(path); --left)
    path = path.parent_path() / std::filesystem::read_symlink(path);
  return path;
}

GRAFT_DEFINITION void copy_bytes(const std::filesystem::path& from, const std::filesystem::path& to) {
  const ByteSource source = file_source(from);
  const OpenFile file(to, OpenFile::writing);
  std::string block(std::size_t{1} << 20U, '\0');
  while (const std::size_t count = source(block))
    write_all(file.descriptor(), {block.data(), count}, to.string());
  if (!file.make_durable()) throw system_failure(to.string(), "write");
}

GRAFT_DEFINITION void move_over(const std::filesystem::path& from, const std::filesystem::path& to) {
  if (std::rename(from.c_str(), to.c_str()) == 0) return;
  if (errno != EBUSY && errno != EXDEV && errno != EPERM) throw system_failure(to.string(), "write");
  copy_bytes(from, to);
  remove_file(from);
}

}  // namespace graft::detail

namespace graft {

GRAFT_DEFINITION OutputFile::OutputFile(const std::filesystem::path& path, Appearance appearance)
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

GRAFT_DEFINITION void OutputFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const std::string_view fitting = bytes.substr(0, block_bytes - buffer_.size());
    buffer_ += fitting;
    bytes.remove_prefix(fitting.size());
    if (buffer_.size() == block_bytes) flush();
  }
  if (!is_buffered_) flush();
}

GRAFT_DEFINITION void OutputFile::commit() {
  flush();
  if (partial_.empty()) return;
  if (!file_->make_durable()) throw detail::system_failure(path_.string(), "write");
  detail::move_over(partial_, path_);
  if (!detail::sync_folder(folder())) throw detail::system_failure(path_.string(), "write");
}

GRAFT_DEFINITION void OutputFile::flush() {
  detail::write_all(file_->descriptor(), buffer_, path_.string());
  buffer_.clear();
}

}  // namespace graft

#include "unpacking.hpp"

#include <archive.h>
#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <exception>
#include <memory>
#include <utility>
#include <vector>

namespace graft::program {
namespace {

constexpr std::size_t input_bytes = std::size_t{1} << 16U;

// zlib's own gzread and libarchive would wait for a full buffer, and so stall behind a pipe.
class Gunzip {
 public:
  Gunzip(ByteSource source, std::string name) : source_(std::move(source)), name_(std::move(name)) {
    if (inflateInit2(&stream_, MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
  }
  Gunzip(const Gunzip&) = delete;
  Gunzip& operator=(const Gunzip&) = delete;
  ~Gunzip() { inflateEnd(&stream_); }

  std::size_t read(std::span<char> buffer) {
    stream_.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream_.avail_out = static_cast<uInt>(buffer.size());
    while (true) {
      // Tapes and some archivers pad a file with zeros.
      if (stream_.total_in == 0)
        pending_.remove_prefix(std::min(pending_.find_first_not_of('\0'), pending_.size()));
      stream_.next_in = reinterpret_cast<const Bytef*>(std::to_address(pending_.begin()));
      stream_.avail_in = static_cast<uInt>(pending_.size());
      const int status = inflate(&stream_, Z_NO_FLUSH);
      pending_.remove_prefix(pending_.size() - stream_.avail_in);
      if (status == Z_STREAM_END) {
        inflateReset(&stream_);  // Another member may follow, after `cat`.
      } else if (status != Z_OK && status != Z_BUF_ERROR) {
        throw DataError(name_, 0, "the gzip data is corrupt");
      }
      if (stream_.avail_out < buffer.size()) return buffer.size() - stream_.avail_out;
      if (pending_.empty()) pending_ = {input_.data(), source_(input_)};
      if (pending_.empty() && stream_.total_in > 0) throw DataError(name_, 0, "the gzip data is truncated");
      if (pending_.empty()) return 0;
    }
  }

 private:
  ByteSource source_;
  std::string name_;
  z_stream stream_{};
  std::vector<char> input_ = std::vector<char>(input_bytes);
  std::string_view pending_;
};

class Unarchiver {
 public:
  Unarchiver(ByteSource source, std::string name, std::string kind, int (*support)(archive*))
      : source_(std::move(source)), name_(std::move(name)), kind_(std::move(kind)) {
    if (!reader_) throw std::bad_alloc();
    support(reader_.get());
    archive_read_support_format_empty(reader_.get());
    archive_read_support_format_raw(reader_.get());
    archive_entry* entry = nullptr;
    if (archive_read_open(reader_.get(), this, nullptr, &fill, nullptr) != ARCHIVE_OK) fail();
    const int status = archive_read_next_header(reader_.get(), &entry);
    is_empty_ = status == ARCHIVE_EOF;
    if ((status != ARCHIVE_OK && !is_empty_) || archive_filter_count(reader_.get()) < 2) fail();
  }

  std::size_t read(std::span<char> buffer) {
    const la_ssize_t count = is_empty_ ? 0 : archive_read_data(reader_.get(), buffer.data(), buffer.size());
    if (count < 0) fail();
    return static_cast<std::size_t>(count);
  }

 private:
  static la_ssize_t fill(archive* /*reader*/, void* self, const void** block) {
    auto& that = *static_cast<Unarchiver*>(self);
    try {
      *block = that.input_.data();
      return static_cast<la_ssize_t>(that.source_(that.input_));
    } catch (...) {
      that.failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  [[noreturn]] void fail() const {
    if (failure_) std::rethrow_exception(failure_);
    throw DataError(name_, 0, "the " + kind_ + " data is truncated or corrupt");
  }

  ByteSource source_;
  std::string name_;
  std::string kind_;
  std::vector<char> input_ = std::vector<char>(input_bytes);
  std::exception_ptr failure_;
  bool is_empty_ = false;
  std::unique_ptr<archive, decltype(&archive_read_free)> reader_{archive_read_new(), &archive_read_free};
};

template <class Reader, class... Arguments>
ByteSource reading_with(Arguments... arguments) {
  return [reader = std::make_shared<Reader>(std::move(arguments)...)](std::span<char> buffer) {
    return reader->read(buffer);
  };
}

ByteSource recognise_packing(const ByteSource& rest, const std::string& name) {
  constexpr std::size_t longest_mark = 10;
  std::string start;
  std::vector<char> block(input_bytes);
  bool has_ended = false;
  while (!has_ended && start.size() < longest_mark && start.find('\n') == std::string::npos) {
    const std::size_t count = rest(block);
    start.append(block.data(), count);
    has_ended = count == 0;
  }
  ByteSource whole = [first = text_source(start), rest, has_ended](std::span<char> buffer) {
    const std::size_t count = first(buffer);
    return count > 0 || has_ended ? count : rest(buffer);
  };
  if (start.starts_with("\x1F\x8B")) return reading_with<Gunzip>(whole, name);
  if (start.starts_with("\xFD"
                        "7zXZ"))
    return reading_with<Unarchiver>(whole, name, "xz", &archive_read_support_filter_xz);
  if (start.starts_with("\x28\xB5\x2F\xFD") || start.starts_with("\x50\x2A\x4D\x18"))
    return reading_with<Unarchiver>(whole, name, "zstd", &archive_read_support_filter_zstd);
  if (start.starts_with("BZh") && (start.find("1AY&SY") == 4 || start.find("\x17\x72\x45") == 4))
    return reading_with<Unarchiver>(whole, name, "bzip2", &archive_read_support_filter_bzip2);
  return whole;
}

}  // namespace

ByteSource unpacked(ByteSource source, const std::string& name) {
  // Nothing is read until it is asked for, so that opening a pipe does not wait.
  return [source = std::move(source), name, is_recognised = false](std::span<char> buffer) mutable {
    if (!std::exchange(is_recognised, true)) source = recognise_packing(source, name);
    return source(buffer);
  };
}

}  // namespace graft::program

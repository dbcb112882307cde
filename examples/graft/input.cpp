#include "input.hpp"

#include <unistd.h>
#include <utf8proc.h>
#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "graft/core/letter_case.hpp"

namespace graft::program {
namespace {

// zlib's own gzread would wait for a full buffer, and so stall behind a pipe.
class MaybeGzip {
 public:
  MaybeGzip(ByteSource source, std::string name) : source_(std::move(source)), name_(std::move(name)) {
    if (inflateInit2(&stream_, MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
  }
  MaybeGzip(const MaybeGzip&) = delete;
  MaybeGzip& operator=(const MaybeGzip&) = delete;
  ~MaybeGzip() { inflateEnd(&stream_); }

  std::size_t read(std::span<char> buffer) {
    if (!std::exchange(sniffed_, true)) {
      fill(0);
      if (pending_ == "\x1F") fill(1);
      compressed_ = pending_.starts_with("\x1F\x8B");
    }
    if (compressed_) return decompress(buffer);
    if (pending_.empty()) return source_(buffer);
    const std::size_t count = pending_.copy(buffer.data(), buffer.size());
    pending_.remove_prefix(count);
    return count;
  }

 private:
  void fill(std::size_t kept) { pending_ = {input_.data(), kept + source_(std::span(input_).subspan(kept))}; }

  std::size_t decompress(std::span<char> buffer) {
    stream_.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream_.avail_out = static_cast<uInt>(buffer.size());
    while (true) {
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
      if (pending_.empty()) fill(0);
      if (pending_.empty() && stream_.total_in > 0) throw DataError(name_, 0, "the gzip data is truncated");
      if (pending_.empty()) return 0;
    }
  }

  ByteSource source_;
  std::string name_;
  z_stream stream_{};
  std::vector<char> input_ = std::vector<char>(std::size_t{1} << 16U);
  std::string_view pending_;
  bool sniffed_ = false;
  bool compressed_ = false;
};

void compose(std::string& line) {
  // Nothing below U+0300, whose first byte is 0xCC, is changed by NFC.
  if (std::ranges::all_of(line, [](unsigned char byte) { return byte < 0xCC; })) return;
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> normal(
      utf8proc_NFC(reinterpret_cast<const utf8proc_uint8_t*>(line.c_str())), &std::free);
  if (!normal) throw std::bad_alloc();
  line = reinterpret_cast<const char*>(normal.get());
}

LineReader open_with(const std::string& path, bool composes, bool lowercased) {
  const auto filter = [composes, lowercased](std::string& line) {
    if (composes) compose(line);
    if (lowercased) line = lowercase(line);
  };
  const std::string name = path == "-" ? "standard input" : path;
  auto bytes = std::make_shared<MaybeGzip>(
      path == "-" ? descriptor_source(STDIN_FILENO, name) : file_source(path), name);
  return {[bytes](std::span<char> buffer) { return bytes->read(buffer); }, name, filter};
}

}  // namespace

std::string composed(std::string text) {
  compose(text);
  return text;
}

LineReader open_text(const std::string& path, bool lowercased) { return open_with(path, true, lowercased); }

LineReader open_text_verbatim(const std::string& path, bool lowercased) {
  return open_with(path, false, lowercased);
}

}  // namespace graft::program

#include "language_model.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <array>

#include "console.hpp"
#include "graft/io/arpa.hpp"
#include "graft/model/binary_file.hpp"
#include "input.hpp"

namespace graft::program {
namespace {

// Writes a model in blocks, since a call for each line would cost more than making the line.
void write_arpa_blocks(const NgramModel& model, const std::function<void(std::string_view)>& write) {
  std::string block;
  write_arpa(model, [&](std::string_view text) {
    block += text;
    if (block.size() < std::size_t{1} << 16U) return;
    write(block);
    block.clear();
  });
  write(block);
}

void write_gzipped_arpa(const NgramModel& model, OutputFile& file) {
  z_stream stream{};
  if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
  const std::unique_ptr<z_stream, decltype(&deflateEnd)> cleanup(&stream, &deflateEnd);
  const auto compress = [&](std::string_view text, int flush) {
    stream.next_in = reinterpret_cast<const Bytef*>(std::to_address(text.begin()));
    stream.avail_in = static_cast<uInt>(text.size());
    std::array<char, 16384> buffer{};
    do {
      stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
      stream.avail_out = buffer.size();
      deflate(&stream, flush);
      file.write({buffer.data(), buffer.size() - stream.avail_out});
    } while (stream.avail_out == 0);
  };
  write_arpa_blocks(model, [&](std::string_view text) { compress(text, Z_NO_FLUSH); });
  compress("", Z_FINISH);
}

}  // namespace

NgramModel open_language_model(const std::string& path, const Reporter& reporter) {
  if (path != "-" && is_binary_file(path)) return open_binary<NgramModel>(path);
  LineReader lines = open_text(path);
  return read_arpa(lines, reporter);
}

void save_language_model(const NgramModel& model, const std::string& path, bool binary) {
  if (binary && path == "-") throw UsageError("the binary form is mapped, so it needs a file's name");
  if (binary) return save_binary(model, path);
  if (path == "-") return write_arpa_blocks(model, print);
  OutputFile file(path);
  if (path.ends_with(".gz")) {
    write_gzipped_arpa(model, file);
  } else {
    write_arpa_blocks(model, [&](std::string_view text) { file.write(text); });
  }
  file.commit();
}

}  // namespace graft::program

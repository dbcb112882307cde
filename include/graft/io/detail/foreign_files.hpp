// Names a file that is no text, so that reading stops at once with the right advice.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>

#include "graft/core/version.hpp"

namespace graft::detail {

/// What is wrong with a file whose first line this is, or nothing.
inline std::string foreign_file_fault(std::string_view line) {
  using namespace std::string_view_literals;
  const auto packed = [](const std::string& name) {
    return "it is compressed with " + name +
           ", which the library does not read; unpack it, or give the reader a ByteSource that does";
  };
  const auto has = [&](std::string_view part) { return line.find(part) != std::string_view::npos; };
  if (line.starts_with("\x1F\x8B")) return packed("gzip");
  if (line.starts_with("\xFD"
                       "7zXZ"))
    return packed("xz");
  if (line.starts_with("\x28\xB5\x2F\xFD")) return packed("zstd");
  if (line.starts_with("BZh") && has("1AY&SY")) return packed("bzip2");
  if (line.size() > 262 && line.substr(256, 6) == "\0ustar"sv)
    return "it is a tar archive; extract the file that you mean";
  if (line.starts_with("PK\x03\x04")) {
    if (has("[Content_Types].xml") || has("word/") || has("_rels/") || has("docProps/") ||
        has("opendocument"))
      return "it is a Word or other office document, in a zip archive; save it as plain text";
    return "it is a zip archive; extract the file that you mean";
  }
  constexpr std::array<std::pair<std::string_view, std::string_view>, 14> kinds{
      {{"mmap lm http://kheafield", "a KenLM binary model; graft needs the ARPA file that it was built from"},
       {"SRILM_BINARY_NGRAM", "an SRILM binary model; write it as ARPA with ngram -write-lm"},
       {"\xD0\xCF\x11\xE0", "a Word or other office document; save it as plain text"},
       {"{\\rtf1", "an RTF document, as Word writes; save it as plain text"},
       {"%PDF-", "a PDF document; extract its text, for example with pdftotext"},
       {"7z\xBC\xAF", "a 7z archive; extract the file that you mean"},
       {"Rar!\x1A", "a RAR archive; extract the file that you mean"},
       {"\x04\x22\x4D\x18", "compressed with lz4; unpack it"},
       {"\x1F\x9D", "compressed with compress; unpack it"},
       {"\x7F"
        "ELF",
        "a binary program, not text"},
       {"\x89PNG", "a binary PNG image, not text"},
       {"\xFF\xD8\xFF", "a binary JPEG image, not text"},
       {"PAR1\x15", "a binary Parquet table; write the column that you mean as plain text"},
       {"SQLite format 3\0"sv, "a binary SQLite database; write the column that you mean as plain text"}}};
  for (const auto& [mark, kind] : kinds) {
    if (line.starts_with(mark)) return "it is " + std::string(kind);
  }
  return line.starts_with("graftbin") && has("\0"sv) ? "it is a binary file of a graft model, not text" : "";
}

/// The same for any of the first lines, if it is not UTF-8. Text in another encoding has few control bytes.
inline std::string binary_line_fault(std::string_view line) {
  const auto zeros = static_cast<std::size_t>(std::ranges::count(line, '\0'));
  const auto controls = static_cast<std::size_t>(std::ranges::count_if(
      line, [](unsigned char byte) { return byte < '\t' || (byte > '\r' && byte < ' '); }));
  if (controls < 3 || controls * 25 < line.size()) return "";
  if (controls == zeros && zeros * 3 > line.size() && zeros < line.size())
    return "it seems to be UTF-32, or UTF-16 without a byte-order mark; convert it, for example with iconv";
  return "it is a binary file, not text";
}

}  // namespace graft::detail

// Lines of text, for every reader. Only LF ends a line, and the last may lack it. Byte-order marks at the
// start of any line and trailing blanks (CR too) are dropped. UTF-16 with a mark is read as well as UTF-8.
//
// A line that is not UTF-8 or is too long throws BadLine and is consumed, so reading can go on after it. So
// does a file whose only line ends are CRs. Any other DataError ends the input: it comes from the source, or
// names the kind of a file that is no text.
#pragma once

#include <algorithm>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/core/detail/unicode.hpp"
#include "graft/core/errors.hpp"
#include "graft/core/tokens.hpp"
#include "graft/io/byte_source.hpp"
#include "graft/io/detail/foreign_files.hpp"

namespace graft {

/// A longer line is a BadLine.
inline constexpr std::size_t max_line_bytes = std::size_t{1} << 20U;

/// A fault in one line or sentence, after which the rest of the file can still be read.
class BadLine : public DataError {
 public:
  enum Kind { malformed, past_limit };

  BadLine(const std::string& file, std::size_t line, const std::string& cause, Kind kind = malformed)
      : DataError(file, line, cause), kind_(kind) {}

  /// A sentence past a limit is no sign of a damaged file, so a trainer may skip it.
  Kind kind() const { return kind_; }

 private:
  Kind kind_;
};

class LineReader {
 public:
  /// Rewrites a line in place, as the program does for Unicode normal form.
  using Filter = std::function<void(std::string& line)>;

  LineReader(ByteSource source, std::string name, Filter filter = {})
      : source_(std::move(source)), name_(std::move(name)), filter_(std::move(filter)) {}
  explicit LineReader(const std::filesystem::path& path) : LineReader(file_source(path), path.string()) {}
  static LineReader from_text(std::string text, std::string name = "<text>") {
    return {text_source(std::move(text)), std::move(name)};
  }

  const std::string& name() const { return name_; }
  /// Of the line last returned, from 1.
  std::size_t line_number() const { return line_number_; }
  /// An error at the line last returned, for the caller to throw.
  BadLine error(const std::string& cause) const { return {name_, line_number_, cause}; }

  /// The next line, valid until the next call; nothing at the end.
  std::optional<std::string_view> next() {
    if (!std::exchange(repeat_, false) && !read_line()) return std::nullopt;
    ++line_number_;
    if (!fault_.empty()) throw BadLine(name_, line_number_, fault_, fault_kind_);
    return line_;
  }

  /// How many tabs were dropped from the end of the line last returned.
  std::size_t last_tabs() const { return last_tabs_; }

  /// From now on a line may hold any bytes, and only spaces, tabs and CRs are dropped from its end. Returns
  /// the filter, which is no longer applied.
  Filter take_bytes_as_they_are() {
    takes_any_bytes_ = true;
    return std::exchange(filter_, {});
  }

  /// Makes next() give its last line, or throw its last BadLine, once more.
  void put_back() {
    repeat_ = true;
    --line_number_;
  }

 private:
  enum class Encoding { unknown, utf8, utf16_little, utf16_big };

  bool read_line() {
    line_.clear();
    fault_.clear();
    bool complete = false;
    while (!complete && (start_ < text_.size() || refill())) {
      const std::size_t end = std::min(text_.find('\n', start_), text_.size());
      if (line_.size() <= max_line_bytes) line_.append(text_, start_, end - start_);
      complete = end < text_.size();
      start_ = end + 1;
    }
    fault_kind_ = BadLine::malformed;
    if (line_number_ == 0) refuse_file(detail::foreign_file_fault(line_));
    if (line_number_ < 8 && detail::find_bad_utf8(line_) != std::string_view::npos)
      refuse_file(detail::binary_line_fault(line_));
    if (line_number_ == 0 && !complete && trim(line_).find('\r') != std::string_view::npos) {
      fault_ = "the file's lines end in CR alone; convert it, for example with tr '\\r' '\\n'";
      return true;
    }
    if (line_.size() > max_line_bytes) {
      fault_ = "the line is longer than " + std::to_string(max_line_bytes) + " bytes";
      fault_kind_ = BadLine::past_limit;
      return true;
    }
    while (line_.starts_with("\xEF\xBB\xBF")) line_.erase(0, 3);
    if (!complete && line_.empty()) return false;
    const std::size_t kept = line_.find_last_not_of(takes_any_bytes_ ? " \t\r" : " \t\r\v\f") + 1;
    last_tabs_ = std::ranges::count(std::string_view(line_).substr(kept), '\t');
    line_.resize(kept);
    if (takes_any_bytes_) return true;
    if (const std::size_t bad = detail::find_bad_utf8(line_); bad != std::string_view::npos) {
      fault_ =
          "byte " + std::to_string(bad + 1) + " is not UTF-8 text; convert the file, for example with iconv";
    } else if (filter_) {
      filter_(line_);
    }
    return true;
  }

  void refuse_file(const std::string& fault) {
    if (fault.empty()) return;
    ended_ = true;
    text_.clear();
    throw DataError(name_, 0, fault);
  }

  bool refill() {
    text_.clear();
    start_ = 0;
    while (text_.empty() && !ended_) {
      const std::size_t count = source_(chunk_);
      ended_ = count == 0;
      raw_.append(chunk_.data(), count);
      if (encoding_ == Encoding::unknown) {
        if (!ended_ && (raw_ == "\xFF" || raw_ == "\xFE")) continue;
        encoding_ = raw_.starts_with("\xFF\xFE")   ? Encoding::utf16_little
                    : raw_.starts_with("\xFE\xFF") ? Encoding::utf16_big
                                                   : Encoding::utf8;
      }
      if (encoding_ == Encoding::utf8) {
        text_.swap(raw_);
      } else {
        detail::convert_utf16(raw_, encoding_ == Encoding::utf16_big, text_);
        if (ended_ && !raw_.empty()) text_ += '\xFF';  // Half a character fails the UTF-8 check.
      }
    }
    return !text_.empty();
  }

  ByteSource source_;
  std::string name_;
  Filter filter_;
  Encoding encoding_ = Encoding::unknown;
  std::vector<char> chunk_ = std::vector<char>(std::size_t{1} << 16U);
  std::string raw_;
  std::string text_;
  std::size_t start_ = 0;
  std::string line_;
  std::string fault_;
  BadLine::Kind fault_kind_ = BadLine::malformed;
  std::size_t line_number_ = 0;
  std::size_t last_tabs_ = 0;
  bool takes_any_bytes_ = false;
  bool repeat_ = false;
  bool ended_ = false;
};

/// All the lines that are left.
inline std::vector<std::string> read_lines(LineReader& reader) {
  std::vector<std::string> lines;
  while (const auto line = reader.next()) lines.emplace_back(*line);
  return lines;
}

}  // namespace graft

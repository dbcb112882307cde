// The segments of an SGML or XML test set, as NIST's and WMT's are: a sentence in each <seg>.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "graft/io/detail/line_queue.hpp"
#include "graft/io/detail/markup.hpp"

namespace graft {

namespace detail {

/// Files of these kinds hold both languages.
inline void refuse_bilingual_markup(const std::string& tag, const std::string& file, std::size_t line) {
  if (tag != "tmx" && tag != "xliff" && tag != "dataset") return;
  throw DataError(file, line,
                  "this is " +
                      std::string(tag == "tmx"     ? "TMX"
                                  : tag == "xliff" ? "XLIFF"
                                                   : "an XML data set") +
                      ", which holds both languages; write each to a file of its own, a sentence on a line");
}

inline std::string without_entities(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, char>, 5> entities{
      {{"&amp;", '&'}, {"&lt;", '<'}, {"&gt;", '>'}, {"&quot;", '"'}, {"&apos;", '\''}}};
  std::string plain;
  while (!text.empty()) {
    const auto* entity =
        std::ranges::find_if(entities, [&](const auto& one) { return text.starts_with(one.first); });
    plain += entity == entities.end() ? text.front() : entity->second;
    text.remove_prefix(entity == entities.end() ? 1 : entity->first.size());
  }
  return plain;
}

}  // namespace detail

/// Gives the text of one segment after another.
class SgmlReader {
 public:
  explicit SgmlReader(LineReader lines) : lines_(std::move(lines)) {}
  explicit SgmlReader(detail::LineQueue lines) : lines_(std::move(lines)) {}

  const std::string& name() const { return lines_.name(); }
  /// Where the segment last returned starts.
  std::size_t line_number() const { return first_line_; }
  /// The `sysid` or `refid` that it stands under, which tells several references in one file apart.
  const std::string& translator() const { return translator_; }

  /// Nothing at the end of the input. Throws BadLine.
  std::optional<std::string> next() {
    std::optional<std::string> segment;
    while (const auto* line = lines_.next()) {
      if (line->fault) throw BadLine(*line->fault);
      for (std::string_view rest = line->text; !rest.empty();) {
        const std::size_t length = std::min(rest.find('<', 1), rest.size());
        const std::string_view before = rest;
        const std::string_view tag = rest.starts_with('<') ? detail::take_tag(rest) : "";
        const std::string kind = tag.empty() ? "" : detail::tag_name(tag);
        if (segment && kind == "seg") {
          lines_.put_back(line->text.size() - before.size());
          throw BadLine(name(), first_line_, "the segment has no </seg>");
        }
        if (kind == "seg") {
          segment.emplace();
          first_line_ = line->number;
        }
        if (segment && (kind == "/seg" || (kind == "seg" && tag.ends_with("/>")))) {
          if (!rest.empty()) lines_.put_back(line->text.size() - rest.size());
          return detail::without_entities(trim(*segment));
        }
        if (!segment && !tag.empty()) note(tag, kind, line->number);
        if (kind == "seg" || (!segment && !tag.empty())) continue;
        if (segment) *segment += before.substr(0, length);
        rest = before.substr(length);
      }
      if (segment) *segment += ' ';
    }
    if (segment) throw BadLine(name(), first_line_, "the segment has no </seg>");
    return std::nullopt;
  }

 private:
  void note(std::string_view tag, const std::string& kind, std::size_t line) {
    detail::refuse_bilingual_markup(kind, name(), line);
    for (const char* attribute : {"sysid", "refid"}) {
      if (const auto value = detail::tag_attribute(tag, attribute)) translator_ = *value;
    }
  }

  detail::LineQueue lines_;
  std::size_t first_line_ = 0;
  std::string translator_;
};

}  // namespace graft

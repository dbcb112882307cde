#include "scored_text.hpp"

#include <algorithm>
#include <map>

#include "input.hpp"
#include "sentences.hpp"

namespace graft::program {
namespace {

template <std::predicate<const std::string&> Holds>
std::size_t count_lines(const std::vector<ScoredText>& texts, const Holds& holds) {
  std::size_t count = 0;
  for (const ScoredText& text : texts) count += std::ranges::count_if(text.lines, holds);
  return count;
}

bool lacks_spaces(const std::string& line) {
  std::size_t unspaced = 0;
  for (std::string_view rest = line; !rest.empty();)
    unspaced += graft::detail::is_unspaced(graft::detail::take_character(rest)) ? 1 : 0;
  return unspaced > 4 * split_tokens(line).size();
}

bool has_escapes(const std::string& line) {
  return std::ranges::any_of(
      std::array{"&apos;", "&quot;", "&amp;", "&lt;", "&gt;", "&#91;", "&#93;", "&#124;", "@-@", "@@ "},
      [&](const char* escape) { return line.find(escape) != std::string::npos; });
}

}  // namespace

std::vector<ScoredText> read_references_to_score(const std::string& path, InputFormat format, bool lowercases,
                                                 const Reporter& reporter) {
  SentenceInput input(plain_text(path, format, lowercases), open_text_verbatim(path));
  std::vector<ScoredText> texts;
  std::map<std::string, std::size_t> numbers;
  while (const auto one = input.next()) {
    const std::size_t number = numbers.emplace(input.reader().translator(), texts.size()).first->second;
    if (number == texts.size()) texts.push_back({input.name(), {}});
    texts[number].lines.push_back(join_tokens(tokens(one->sentence)));
  }
  if (texts.empty()) throw DataError(input.name(), 0, "it is empty");
  input.reader().report_doubts(reporter);
  return texts;
}

ScoredText read_output_to_score(const std::string& path, bool lowercases) {
  LineReader lines = open_text_verbatim(path);
  ScoredText text{lines.name(), read_lines(lines)};
  const auto opens_segment = [](const std::string& line) {
    return line.find("<seg id=") != std::string::npos;
  };
  if (std::ranges::any_of(text.lines, opens_segment) && text.lines.front().starts_with('<')) {
    std::string whole;
    for (const std::string& line : std::exchange(text.lines, {})) whole.append(line) += '\n';
    for (SgmlReader reader(LineReader::from_text(whole, text.name)); const auto segment = reader.next();)
      text.lines.push_back(*segment);
  }
  if (lowercases) std::ranges::transform(text.lines, text.lines.begin(), lowercase);
  return text;
}

void reconcile(std::vector<ScoredText>& references, std::vector<ScoredText>& outputs, Tokenizer tokenizer,
               const Reporter& reporter) {
  const ScoredText& first = references.front();
  for (const ScoredText& text : references) {
    const auto empty = std::ranges::count(text.lines, "");
    if (empty > 0 && references.size() > 1)
      reporter.warn(text.name + ": " + std::to_string(empty) +
                    " of its lines are empty; only the other references count there");
  }
  const bool splits_at_spaces = tokenizer == Tokenizer::none || tokenizer == Tokenizer::v13a;
  if (splits_at_spaces && count_lines(references, lacks_spaces) * 2 > references.size() * first.lines.size())
    reporter.warn(first.name +
                  ": it is written without spaces, so it needs another tokenizer; give --tokenize zh for "
                  "Chinese, or else char");

  if (const bool in_references = count_lines(references, has_escapes) > 0;
      in_references != (count_lines(outputs, has_escapes) > 0)) {
    reporter.warn((in_references ? first : outputs.front()).name +
                  ": it has Moses escapes or subword marks, such as &apos; or @-@, and the other side has "
                  "none; undo them before scoring");
  }

  const auto is_decomposed = [](const std::string& line) { return composed(line) != line; };
  const std::size_t in_references = count_lines(references, is_decomposed) / references.size();
  const std::size_t in_outputs = count_lines(outputs, is_decomposed) / outputs.size();
  if (std::min(in_references, in_outputs) * 2 >= std::max(in_references, in_outputs)) return;
  reporter.warn((in_references > in_outputs ? first : outputs.front()).name +
                ": it is not in the Unicode normal form NFC, as the other side is; both are scored in NFC");
  for (auto* texts : {&references, &outputs}) {
    for (ScoredText& text : *texts) std::ranges::transform(text.lines, text.lines.begin(), composed);
  }
}

}  // namespace graft::program

#include "scored_text.hpp"

#include <unicode/locid.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <map>

#include "graft/io/xml.hpp"
#include "input.hpp"
#include "misleading_scores.hpp"
#include "sentences.hpp"

namespace graft::program {
namespace {

template <std::predicate<const std::string&> Holds>
std::size_t count_lines(const std::vector<ScoredText>& texts, const Holds& holds) {
  std::size_t count = 0;
  for (const ScoredText& text : texts) count += std::ranges::count_if(text.lines, holds);
  return count;
}

ScoredText empty_scored_text(const std::string& name) { return {name, {}, {.name = name, .unit = "lines"}}; }

/// Returns a reader if the lines are a test set. An output that looks like any other format is still text.
std::optional<SgmlReader> open_if_test_set(const std::vector<std::string>& lines, const std::string& name) {
  const auto first = std::ranges::find_if_not(lines, &std::string::empty);
  if (first == lines.end() || !trim(*first).starts_with('<')) return std::nullopt;
  std::string whole;
  for (const std::string& line : lines) whole.append(line) += '\n';
  if (SentenceReader(LineReader::from_text(whole, name)).format() != InputFormat::sgml) return std::nullopt;
  return SgmlReader(LineReader::from_text(whole, name), SetPart::output, expat_parser);
}

}  // namespace

std::string fully_lowercased(const std::string& line) {
  std::string lowered;
  return icu::UnicodeString::fromUTF8(line).toLower(icu::Locale::getRoot()).toUTF8String(lowered);
}

std::vector<ScoredText> read_references_to_score(const std::string& path, InputFormat format, bool lowercases,
                                                 const Reporter& reporter) {
  SentenceFile file = plain_text(path, format, false);
  file.is_verbatim = true;
  SentenceInput input(file);
  std::vector<ScoredText> texts;
  std::map<std::string, std::size_t> numbers;
  while (const auto one = input.next()) {
    const std::size_t number = numbers.emplace(input.reader().translator(), texts.size()).first->second;
    if (number == texts.size()) texts.push_back(empty_scored_text(input.name()));
    texts[number].outline.add(input.reader().was_blank(), input.reader().place());
    const std::string line = join_tokens(tokens(one->sentence));
    texts[number].lines.push_back(lowercases ? fully_lowercased(line) : line);
  }
  if (texts.empty()) throw DataError(input.name(), 0, "it is empty");
  input.reader().report_doubts(reporter);
  return texts;
}

ScoredText read_output_to_score(const std::string& path, bool lowercases) {
  LineReader lines = open_text_verbatim(path);
  ScoredText text = empty_scored_text(lines.name());
  text.lines = read_lines(lines);
  if (auto test_set = open_if_test_set(text.lines, text.name)) {
    text.lines.clear();
    while (auto segment = test_set->next()) {
      text.lines.push_back(std::move(*segment));
      text.outline.add(false, test_set->place());
    }
  } else {
    for (const std::string& line : text.lines) text.outline.add(line.empty());
  }
  if (lowercases) std::ranges::transform(text.lines, text.lines.begin(), fully_lowercased);
  return text;
}

void pair_up(std::vector<ScoredText>& references, std::vector<ScoredText>& outputs,
             const Reporter& reporter) {
  std::size_t size = references.front().lines.size();
  for (auto* texts : {&references, &outputs}) {
    for (ScoredText& text : *texts) {
      const Pairing pairing = pair_sentences(text.outline, references.front().outline, reporter);
      if (pairing.size == 0) throw DataError(text.name, 0, "it is empty");
      std::vector<std::string> lines(pairing.size);
      for (std::size_t pair = 0; pair < pairing.size; ++pair)
        lines[pairing.second(pair)] = std::move(text.lines[pair]);
      text.lines = std::move(lines);
      size = std::min(size, pairing.size);
    }
  }
  for (auto* texts : {&references, &outputs}) {
    for (ScoredText& text : *texts) text.lines.resize(size);
  }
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
  warn_of_misleading_scores(references, outputs, tokenizer, reporter);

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

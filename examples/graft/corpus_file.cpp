#include "corpus_file.hpp"

#include <unicode/locid.h>
#include <unicode/unistr.h>

#include "graft/io/corpus_reader.hpp"
#include "graft/io/xml.hpp"
#include "input.hpp"

namespace graft::program {
namespace {

struct CorpusFormatOption {
  CorpusFormat format = CorpusFormat::automatic;

  void describe(SettingList& list) {
    list.choice("corpus-format", format, corpus_format_choices(), "format of the --corpus file");
  }
};

/// Returns the language's codes of two and three letters, its name in English, and its name for itself.
std::vector<std::string> other_language_names(const std::string& code) {
  const icu::Locale locale(code.c_str());
  if (locale.isBogus() != 0 || *locale.getISO3Language() == '\0') return {};
  std::vector<std::string> names;
  // With its region or script, a code must not match the other regions of its language.
  const std::string subtags = code.substr(std::min(code.find_first_of("-_"), code.size()));
  for (const char* language : {locale.getLanguage(), locale.getISO3Language()})
    names.push_back(language + subtags);
  for (const icu::Locale* reader : {&icu::Locale::getEnglish(), &locale}) {
    icu::UnicodeString name;
    locale.getDisplayLanguage(*reader, name).toUTF8String(names.emplace_back());
  }
  return names;
}

/// The cells of a table may hold bracketed trees. Anything else in a corpus is text, whatever it looks like.
InputFormat format_of_side(const std::shared_ptr<const CorpusSide>& side) try {
  const bool has_trees = SentenceReader(lines_of_side(side)).format() == InputFormat::brackets;
  return has_trees ? InputFormat::brackets : InputFormat::tokens;
} catch (const DataError&) {
  return InputFormat::tokens;
}

}  // namespace

std::vector<Flag> corpus_flags(const std::string& second) {
  const std::string help =
      "instead of --source and --" + second + ": both languages as TMX, XLIFF, PO, JSON lines or columns";
  return std::vector<Flag>{{"corpus", "FILE", help}} + flags_of<CorpusFormatOption>();
}

std::vector<Flag> corpus_language_flags() {
  return {{"source-language", "NAME", "with --corpus: the code of the source language, such as en"},
          {"target-language", "NAME", "with --corpus: the code of the target language"}};
}

bool has_parallel_text(const Call& call, const std::string& second) {
  if (call.has("corpus") && (call.has("source") || call.has(second)))
    throw UsageError("give --corpus, or --source and --" + second + ", but not both");
  if (!call.has("corpus") && call.has("corpus-format"))
    throw UsageError("--corpus-format is used only with --corpus");
  if (call.has("source") != call.has(second))
    throw UsageError("--" + (call.has("source") ? second : "source") +
                     " is required, unless --corpus holds both sides");
  return call.has("corpus") || call.has("source");
}

void require_parallel_text(const Call& call, const std::string& second) {
  if (!has_parallel_text(call, second))
    throw UsageError("--source is required, with --" + second + ", unless --corpus holds both sides");
}

const std::string& source_path(const Call& call) {
  return call.text(call.has("corpus") ? "corpus" : "source");
}

void locate_sides(const Call& call, const std::string& second, SentenceFile& source, SentenceFile& target) {
  source.path = source_path(call);
  target.path = call.has("corpus") ? source.path : call.text(second);
  if (!call.has("corpus")) return;

  CorpusOptions options{.format = call.options<CorpusFormatOption>().format,
                        .xml_parser = expat_parser,
                        .other_names = other_language_names};
  if (source.raw != nullptr) {
    options.source_language = source.raw->source_language().code();
    options.target_language = source.raw->target_language().code();
  }
  if (call.has("source-language")) options.source_language = call.text("source-language");
  if (call.has("target-language")) options.target_language = call.text("target-language");

  // The file may be a pipe, so it is read once. Its text is brought to NFC only after escapes are decoded.
  CorpusReader reader(open_text_verbatim(source.path), options);
  const auto sources = std::make_shared<CorpusSide>(CorpusSide{reader.name()});
  const auto targets = std::make_shared<CorpusSide>(CorpusSide{reader.name()});
  const std::string task = "reading " + reader.name();
  while (auto pair = reader.next()) {
    sources->add(composed(std::move(pair->source)), pair->line);
    targets->add(composed(std::move(pair->target)), pair->line);
    call.reporter.progress(task, sources->lines.size(), 0);
  }
  reader.report_doubts(call.reporter);
  source.side = sources;
  target.side = targets;
  for (SentenceFile* file : {&source, &target}) {
    if (file->options.format == InputFormat::automatic) file->options.format = format_of_side(file->side);
  }
}

}  // namespace graft::program

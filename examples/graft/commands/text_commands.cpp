// graft tokenize and graft detokenize: the steps of --raw by themselves, a line out for each line in.
#include <optional>

#include "command.hpp"
#include "graft/text/raw_text.hpp"
#include "input.hpp"

namespace graft::program {
namespace {

int rewrite_lines(const Call& call, const std::function<std::string(std::string_view)>& rewrite) {
  LineReader lines = open_text(call.file_or_stdin("input"));
  int status = 0;
  while (true) {
    try {
      const auto line = lines.next();
      if (!line) return status;
      call.print(rewrite(*line) + '\n');
    } catch (const BadLine& error) {
      call.reporter.warn(error.what());
      call.print("\n");
      status = 1;
    }
  }
}

RawText raw_text_of_model(const Call& call) {
  std::optional<RawText> raw = RawText::open(call.text("model"));
  if (!raw)
    throw DataError(call.text("model"), 0,
                    "this model was not trained with --raw, so it knows no tokens or spacing");
  return std::move(*raw);
}

TextTokenizer chosen_tokenizer(const Call& call) {
  if (!call.has("model")) return TextTokenizer(call.has("protect") ? composed(call.text("protect")) : "");
  if (call.has("protect"))
    throw UsageError("give --model or --protect, not both: a model has its own pattern");
  return raw_text_of_model(call).tokenizer();
}

int tokenize_lines(const Call& call) {
  const TextTokenizer tokenizer = chosen_tokenizer(call);
  const Language language(call.has("language") ? call.text("language") : "");
  return rewrite_lines(call, [&](std::string_view line) {
    std::vector<std::string> words = texts_of(tokenizer(line));
    for (std::string& word : words) {
      if (call.has("lowercase")) word = language.lower(tokenizer.plain_target(word));
    }
    return join_tokens(words);
  });
}

int detokenize_lines(const Call& call) {
  const RawText raw = raw_text_of_model(call);
  return rewrite_lines(call, [&](std::string_view line) {
    std::vector<SpacedToken> spaced;
    for (const std::string_view token : split_tokens(line)) spaced.push_back({std::string(token)});
    raw.spacing().apply(spaced);
    return written_text(spaced);
  });
}

}  // namespace

Command tokenize_command() {
  return Command{
      "tokenize",
      "split raw text into tokens, as --raw does",
      {{"input", "FILE", "a sentence a line [standard input]"},
       lowercase_flag("also lower-case them, as a model of raw text sees them"),
       {"language", "NAME", "a code such as tr, for its rules of case"},
       {"protect", "PATTERN", "a regular expression for more things to keep whole"},
       {"model", "FOLDER", "split as this model does, by its version of the rules and its pattern"}},
      tokenize_lines};
}

Command detokenize_command() {
  return Command{"detokenize",
                 "join tokens of the target language with the spacing that a model has learnt",
                 {{"model", "FOLDER", "a model trained with --raw", Flag::required},
                  {"input", "FILE", "a sentence a line [standard input]"}},
                 detokenize_lines};
}

}  // namespace graft::program

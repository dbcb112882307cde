// graft lm train, graft lm convert and graft lm score.
#include "command.hpp"
#include "graft/lm/kneser_ney.hpp"
#include "input.hpp"
#include "language_model.hpp"
#include "memory.hpp"
#include "sentences.hpp"

namespace graft::program {
namespace {

struct EstimationOptions {
  std::size_t order = 5;
  void describe(SettingList& list) { list.number("lm-order", order, 1, 1000, "most words in an n-gram"); }
};

struct TextOptions {
  InputFormat format = InputFormat::automatic;
  void describe(SettingList& list) { list.choice("format", format, format_choices(), "format of the text"); }
};

SentenceInput open_sentences(const Call& call, const std::string& path) {
  return SentenceInput(plain_text(path, call.options<TextOptions>().format, call.has("lowercase")));
}

Flag model_flag() { return {"lm", "FILE", "the model: ARPA, gzipped ARPA or binary", Flag::required}; }

std::vector<Flag> output_flags() {
  return {{"output", "FILE", "where the model goes: ARPA, gzipped if the name ends in .gz", Flag::required},
          {"binary", "", "write graft's binary form, which opens at once", Flag::bare}};
}

int train(const Call& call) {
  const auto options = call.options<EstimationOptions>();
  require_writable(call.text("output"));
  SentenceInput lines = open_sentences(call, call.file_or_stdin("input"));
  Vocabulary vocabulary;
  RaggedArray<WordId> sentences;
  while (const auto line = lines.next()) sentences.push_back(vocabulary.add_all(tokens(line->sentence)));
  lines.reader().report_doubts(call.reporter);
  if (vocabulary.size() == 0) throw DataError(lines.name(), 0, "there are no words to learn from");
  save_language_model(estimate_kneser_ney(vocabulary, sentences, options.order, call.reporter),
                      call.text("output"), call.has("binary"));
  return 0;
}

int convert(const Call& call) {
  save_language_model(open_language_model(call.text("lm"), call.reporter), call.text("output"),
                      call.has("binary"));
  return 0;
}

int score(const Call& call) {
  const std::string input = call.file_or_stdin("input");
  if (input == "-" && call.text("lm") == "-") throw UsageError("--lm and --input are both standard input");
  const NgramModel model = open_language_model(call.text("lm"), call.reporter);
  SentenceInput lines = open_sentences(call, input);
  int status = 0;
  while (true) {
    try {
      const auto line = lines.next();
      if (!line) return status;
      const auto words = tokens(line->sentence);
      call.print(
          format_fixed(model.score_sentence(without_sentence_marks<std::string_view>(words, "<s>", "</s>")),
                       6) +
          '\n');
    } catch (const BadLine& error) {
      call.reporter.warn(error.what());
      call.print("\n");
      status = 1;
    }
  }
}

}  // namespace

Command lm_train_command() {
  const std::vector<Flag> text{{"input", "FILE", "tokenised text, a sentence a line [standard input]"},
                               lowercase_flag("lower-case the text")};
  return Command{
      "lm train",
      "Estimate a Kneser-Ney language model",
      text + flags_of<TextOptions>() + flags_of<EstimationOptions>() + output_flags() + memory_flags(),
      train,
      Command::first_rank,
      {},
      {{"order", "lm-order"}, {"text", "input"}}};
}

Command lm_convert_command() {
  return Command{"lm convert", "Rewrite a language model as ARPA or binary",
                 std::vector{model_flag()} + output_flags() + memory_flags(), convert};
}

Command lm_score_command() {
  return Command{"lm score", "Print the log10 probability of each line",
                 std::vector<Flag>{model_flag(),
                                   {"input", "FILE", "tokenised text, a sentence a line [standard input]"},
                                   lowercase_flag("lower-case the text")} +
                     flags_of<TextOptions>(),
                 score};
}

}  // namespace graft::program

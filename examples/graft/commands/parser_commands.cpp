// graft parser train and graft parser score: a treebank becomes a parser, or measures one.
#include "graft/cluster/detail/messages.hpp"
#include "graft/io/treebank_reader.hpp"
#include "graft/model/parser_file.hpp"
#include "graft/syntax/accuracy.hpp"
#include "graft/syntax/train.hpp"
#include "graft/text/tokenize.hpp"
#include "input.hpp"
#include "memory.hpp"
#include "saving.hpp"

namespace graft::program {
namespace {

Treebank read_treebank_file(const Call& call, const std::string& flag) {
  const auto tokenizer = [](std::string_view text) { return texts_of(tokenize(text)); };
  return read_treebank(open_text(call.text(flag)), tokenizer, call.reporter);
}

int train_parser_file(const Call& call) {
  const auto options = call.options<DependencyParserOptions>();
  if (call.text("output") == "-") throw UsageError("--output must name a file, since a parser is mapped");
  if (call.has("dev") && call.text("dev") == "-" && call.text("treebank") == "-")
    throw UsageError("--treebank and --dev are both standard input");
  Treebank treebank;
  Treebank dev;
  if (call.workers().is_first()) {
    require_writable(call.text("output"));
    treebank = read_treebank_file(call, "treebank");
    if (call.has("dev")) dev = read_treebank_file(call, "dev");
    call.reporter.note(std::to_string(treebank.size()) + " trees with " +
                       std::to_string(treebank.word_count()) + " words; graft's tokeniser splits " +
                       std::to_string(treebank.retokenized_count()) + " of them differently");
  }
  graft::detail::broadcast_object(call.workers(), treebank);
  const DependencyParser parser = train_parser(treebank, options, call.workers(), call.reporter, dev);
  if (call.workers().is_first()) save_trained_parser(parser, call.text("output"));
  return 0;
}

int score_parser_file(const Call& call) {
  const DependencyParser parser = open_parser(call.text("parser"));
  const Treebank treebank = read_treebank_file(call, "treebank");
  for (const auto& [tokens, which] : {std::pair("the treebank's", TreebankTokens::own),
                                      std::pair("graft's", TreebankTokens::retokenized)}) {
    const ParseAccuracy accuracy = score_parser(parser, treebank, which, call.threads);
    std::string line = accuracy.summary().append(" on ").append(tokens).append(" ");
    call.print(line.append(std::to_string(accuracy.words)).append(" tokens\n"));
  }
  return 0;
}

}  // namespace

Command parser_train_command() {
  return Command{"parser train", "learn a tagger and dependency parser from a treebank",
                 std::vector<Flag>{
                     {"treebank", "FILE", "trees in CoNLL-U, of any language", Flag::required},
                     {"dev", "FILE", "other trees, on which scores are reported during training"},
                     {"output", "FILE", "where the parser goes", Flag::required},
                 } + flags_of<DependencyParserOptions>() +
                     memory_flags(),
                 train_parser_file, Command::every_rank};
}

Command parser_score_command() {
  return Command{"parser score",
                 "measure a parser's accuracy",
                 {{"parser", "FILE", "a parser from graft parser train", Flag::required},
                  {"treebank", "FILE", "trees in CoNLL-U, whose words are parsed", Flag::required}},
                 score_parser_file};
}

}  // namespace graft::program

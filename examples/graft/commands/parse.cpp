// graft parse: a tree in CoNLL-U, or a list of the best trees, for each sentence.
#include "graft/cluster/stream.hpp"
#include "graft/model/parser_file.hpp"
#include "graft/tree/map_words.hpp"
#include "memory.hpp"
#include "sentences.hpp"

namespace graft::program {
namespace {

struct ParseCommandOptions {
  InputFormat format = InputFormat::automatic;
  std::size_t nbest = 1;

  void describe(SettingList& list) {
    list.choice("format", format, format_choices(), "format of the input");
    list.number("nbest", nbest, 1, 100'000, "print this many trees of each sentence, with ranks and scores");
  }
};

/// A sentence with all that the output repeats of it.
struct SentenceToParse {
  std::string comments;
  Tokens words{};
  std::vector<WrittenToken> written{};

  template <Archive A>
  void serialize(A& archive) {
    archive(comments, words, written);
  }
};

class ParserInput {
 public:
  ParserInput(const Call& call, InputFormat format)
      : call_(call),
        input_({.path = call.file_or_stdin("input"), .options = {.format = format}, .is_verbatim = true}) {
    if (!call.has("raw")) return;
    tokenizer_.emplace(call.has("protect") ? composed(call.text("protect")) : "");
    if (input_.reader().format() == InputFormat::conllu)
      call.warn_no_effect("raw", "on CoNLL-U, whose words are kept");
  }

  /// A bad sentence draws a warning and comes without words, so that the output stays in step with the input.
  std::optional<SentenceToParse> next() {
    ++count_;
    try {
      const std::optional<Input> one = input_.next();
      return one ? std::optional(prepare(tokens(one->sentence))) : std::nullopt;
    } catch (const BadLine& error) {
      call_.reporter.warn(error.what());
      has_failed_ = true;
      return SentenceToParse{heading("")};
    }
  }

  /// Returns the exit status.
  int finish() const {
    input_.reader().report_doubts(call_.reporter);
    if (untokenised_ * 3 > count_) {
      call_.reporter.warn(input_.name() + ": it looks untokenised, as in '" + untokenised_example_ +
                          "'; give --raw");
    }
    return has_failed_ ? 1 : 0;
  }

 private:
  std::string heading(const std::string& text) const {
    return "# sent_id = " + std::to_string(count_) + (text.empty() ? "\n" : "\n# text = " + text + '\n');
  }

  SentenceToParse prepare(const std::vector<std::string_view>& words) {
    const SentenceReader& reader = input_.reader();
    if (reader.format() == InputFormat::conllu)
      return {
          kept_comments(), {words.begin(), words.end()}, {reader.written().begin(), reader.written().end()}};
    const std::string text = join_tokens(words);
    if (tokenizer_ && reader.format() != InputFormat::brackets) return tokenized(composed(text));
    if (const std::string word = untokenised_word(words); !word.empty() && untokenised_++ == 0)
      untokenised_example_ = word;
    return {heading(text), {words.begin(), words.end()}};
  }

  /// The output has the ten columns of CoNLL-U, and ranks and scores of its own.
  std::string kept_comments() const {
    std::string kept;
    for (const std::string& comment : input_.reader().comments()) {
      const std::string_view key = graft::detail::split_comment(comment).first;
      if (key != "global.columns" && key != "parse_rank" && key != "parse_score")
        kept.append(comment) += '\n';
    }
    return kept;
  }

  SentenceToParse tokenized(const std::string& text) const {
    const std::vector<SpacedToken> spaced = (*tokenizer_)(text);
    if (spaced.size() > max_sentence_words) {
      throw BadLine(input_.name(), input_.line_number(),
                    graft::detail::past_limit(max_sentence_words, "tokens"), BadLine::past_limit);
    }
    SentenceToParse sentence{heading(written_text(spaced)), texts_of(spaced)};
    for (const SpacedToken& token : spaced) {
      if (!sentence.written.empty()) sentence.written.back().has_space_after = !token.space_before.empty();
      sentence.written.push_back({token.text});
    }
    return sentence;
  }

  const Call& call_;
  SentenceInput input_;
  std::optional<TextTokenizer> tokenizer_;
  std::size_t count_ = 0;
  std::size_t untokenised_ = 0;
  std::string untokenised_example_;
  bool has_failed_ = false;
};

std::string parsed_text(const DependencyParser& parser, const SentenceToParse& sentence,
                        std::optional<std::size_t> nbest) {
  if (sentence.words.empty()) {
    const bool says_so = sentence.comments.ends_with("# text =\n");
    return sentence.comments + (says_so ? "\n" : format_conllu({}));
  }
  // The parser has learnt from text in NFC, but the output spells the words as the input did.
  Tokens normal(sentence.words.size());
  std::ranges::transform(sentence.words, normal.begin(),
                         [](const std::string& word) { return composed(word); });
  const auto rows = [&](const DependencyTree& tree) {
    return format_conllu(with_words(tree, sentence.words), sentence.written);
  };
  if (!nbest) return sentence.comments + rows(parser.parse(normal));
  std::string text;
  std::size_t rank = 0;
  for (const auto& [tree, score] : parser.parses(normal).nbest(*nbest)) {
    text.append(sentence.comments).append("# parse_rank = ").append(std::to_string(++rank));
    text.append("\n# parse_score = ").append(format_fixed(score, 4)).append("\n").append(rows(tree));
  }
  return text;
}

int parse_sentences(const Call& call) {
  const auto options = call.options<ParseCommandOptions>();
  if (call.has("protect") && !call.has("raw")) throw UsageError("--protect is used only with --raw");
  const DependencyParser parser = open_parser(call.text("parser"));
  const auto nbest = call.has("nbest") ? std::optional(options.nbest) : std::nullopt;
  std::optional<ParserInput> input;
  std::optional<OutputFile> file;
  if (call.workers().is_first()) {
    input.emplace(call, options.format);
    if (call.has("output") && call.text("output") != "-") file.emplace(call.text("output"));
  }
  std::size_t done = 0;
  cluster_stream(
      call.workers(), [&] { return input->next(); },
      [&](const SentenceToParse& sentence) { return parsed_text(parser, sentence, nbest); },
      [&](const std::string& text) {
        file ? file->write(text) : call.print(text);
        call.reporter.progress("sentences", ++done, 0);
      });
  const int status = input ? input->finish() : 0;
  if (file) file->commit();
  return status;
}

}  // namespace

Command parse_command() {
  return Command{
      "parse", "tag and parse sentences, and write their trees in CoNLL-U",
      std::vector<Flag>{
          {"parser", "FILE", "a parser from graft parser train", Flag::required},
          {"input", "FILE", "a sentence on each line, or CoNLL-U; by default standard input"},
          {"output", "FILE", "where the trees go; by default standard output"},
          {"raw", "", "the lines are text as people write it, to be split into tokens", Flag::bare},
          {"protect", "PATTERN", "with --raw: a regular expression for more things to keep whole"},
      } + flags_of<ParseCommandOptions>() +
          memory_flags(),
      parse_sentences, Command::every_rank};
}

}  // namespace graft::program

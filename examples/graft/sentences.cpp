#include "sentences.hpp"

#include "graft/core/letter_case.hpp"
#include "graft/tree/map_words.hpp"
#include "input.hpp"

namespace graft::program {
namespace {

template <WordMap Rewrite>
void rewrite_words(Input& input, const Rewrite& rewrite) {
  input.lattice.rewrite_words(rewrite);
  if (auto* words = std::get_if<Tokens>(&input.sentence)) {
    for (std::string& word : *words) word = rewrite(word);
  } else if (auto* tree = std::get_if<DependencyTree>(&input.sentence)) {
    *tree = map_words(*tree, rewrite);
  } else {
    input.sentence = map_words(std::get<PhraseTree>(input.sentence), rewrite);
  }
}

InputOptions reading_options(const SentenceFile& file) {
  InputOptions options = file.options;
  options.needs_parse = file.needs != Needs::tokens;
  return options;
}

}  // namespace

std::shared_ptr<const RawText> open_raw_text(const std::string& folder) {
  std::optional<RawText> raw = RawText::open(folder);
  return raw ? std::make_shared<const RawText>(std::move(*raw)) : nullptr;
}

SentenceFile model_input(const Call& call, const OpenModel& model, const std::string& path) {
  auto options = call.options<InputOptions>();
  const auto dialect = model.training.find("dialect");
  if (!call.has("arc-values") && dialect != model.training.end() && dialect->second == "moses")
    options.arc_values = ArcValues::probabilities;
  return {path,
          options,
          model.lowercases,
          model.system->input,
          "the " + model.system->name + " system",
          model.translator->takes_lattices(),
          model.raw.get()};
}

SentenceFile model_output(const OpenModel& model, const std::string& path) {
  return {
      .path = path, .options = {.as_written = true}, .lowercases = model.lowercases, .raw = model.raw.get()};
}

SentenceFile plain_text(const std::string& path, InputFormat format, bool lowercases) {
  return {path, {.format = format, .as_written = true, .max_words = SIZE_MAX}, lowercases};
}

SentenceInput::SentenceInput(const SentenceFile& file) : SentenceInput(file, open_text(file.path)) {}

SentenceInput::SentenceInput(const SentenceFile& file, LineReader lines)
    : file_(file), reader_(std::move(lines), reading_options(file)), name_(reader_.name()) {}

std::optional<Input> SentenceInput::next() {
  spaced_.clear();
  given_length_ = 0;
  std::optional<Sentence> sentence = reader_.next();
  if (!sentence) return std::nullopt;
  Input input{std::move(*sentence), reader_.lattice()};
  given_length_ = tokens(input.sentence).size();
  if (given_length_ == 0) return input;
  require_format();
  if (file_.raw != nullptr) {
    read_raw(input);
  } else if (file_.lowercases) {
    rewrite_words(input, lowercase);
  }
  return input;
}

void SentenceInput::read_raw(Input& input) {
  const bool is_target = file_.options.as_written;
  const Language& language = is_target ? file_.raw->target_language() : file_.raw->source_language();
  if (reader_.format() == InputFormat::tokens || reader_.format() == InputFormat::sgml) {
    const std::string text = join_tokens(tokens(input.sentence));
    if (is_target) spaced_ = file_.raw->target_tokens(text);
    Tokens words = is_target ? texts_of(spaced_) : file_.raw->source_tokens(text);
    if (words.size() > max_sentence_words) {
      spaced_.clear();
      throw BadLine(name_, line_number(), graft::detail::past_limit(max_sentence_words, "tokens"),
                    BadLine::past_limit);
    }
    input.sentence = std::move(words);
  } else if (is_target) {
    const auto written = reader_.written();
    for (const std::string_view word : tokens(input.sentence)) {
      const bool is_joined =
          !spaced_.empty() && !written.empty() && !written[spaced_.size() - 1].has_space_after;
      spaced_.push_back({std::string(word), is_joined ? "" : " "});
    }
  }
  for (const std::string_view word : tokens(input.sentence))
    input.cased.emplace_back(file_.lowercases ? language.lower(word) : word);
  for (std::size_t i = 0; i < spaced_.size(); ++i) spaced_[i].text = input.cased[i];
  rewrite_words(input, [&](std::string_view word) { return language.lower(word); });
}

std::optional<Input> SentenceInput::next_within_limits(const Reporter& reporter) {
  try {
    return next();
  } catch (const BadLine& error) {
    if (error.kind() != BadLine::past_limit) throw;
    reporter.warn(error.what());
    return Input{};
  }
}

void SentenceInput::require_format() const {
  const InputFormat format = reader_.format();
  if (format == InputFormat::plf && !file_.takes_lattices)
    throw DataError(name_, line_number(),
                    "these are lattices, which serve only as input to a system such as hiero or transfer");
  if (file_.needs == Needs::tokens || format == InputFormat::conllu) return;
  if (file_.needs == Needs::tree && format == InputFormat::brackets) return;
  throw DataError(
      name_, line_number(),
      std::string("this is ") + (format == InputFormat::brackets ? "bracketed trees" : "plain text") +
          ", but " + file_.user + " needs " +
          (file_.needs == Needs::tree ? "bracketed trees or CoNLL-U" : "dependency trees in CoNLL-U") +
          " here; parse the text, for example with UDPipe, Stanza or spaCy, or use the hiero system");
}

std::vector<Input> read_sentences(const SentenceFile& file, const Reporter& reporter) {
  SentenceInput input(file);
  std::vector<Input> sentences;
  while (auto sentence = input.next_within_limits(reporter)) sentences.push_back(std::move(*sentence));
  input.reader().report_doubts(reporter);
  return sentences;
}

void require_same_length(const std::string& first, std::size_t first_count, const std::string& second,
                         std::size_t second_count) {
  if (first_count == second_count) return;
  throw DataError(first, 0,
                  "it has " + std::to_string(first_count) + " sentences, but " + second + " has " +
                      std::to_string(second_count) +
                      "; parallel files need one sentence each, in the same order");
}

}  // namespace graft::program

#include "sentences.hpp"

#include "graft/core/letter_case.hpp"
#include "graft/tree/map_words.hpp"
#include "input.hpp"

namespace graft::program {
namespace {

void lowercase_words(Sentence& sentence) {
  if (auto* words = std::get_if<Tokens>(&sentence)) {
    for (std::string& word : *words) word = lowercase(word);
  } else if (auto* tree = std::get_if<DependencyTree>(&sentence)) {
    *tree = graft::lowercase_words(std::move(*tree));
  } else {
    sentence = graft::lowercase_words(std::get<PhraseTree>(std::move(sentence)));
  }
}

}  // namespace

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
          model.translator->takes_lattices()};
}

SentenceInput::SentenceInput(const SentenceFile& file)
    : file_(file), reader_(open_text(file.path), file.options), name_(reader_.name()) {}

std::optional<Input> SentenceInput::next() {
  std::optional<Sentence> sentence = reader_.next();
  if (!sentence) return std::nullopt;
  Input input{std::move(*sentence), reader_.lattice()};
  if (tokens(input.sentence).empty()) return input;
  require_format();
  if (file_.lowercases) {
    lowercase_words(input.sentence);
    input.lattice.rewrite_words(lowercase);
  }
  return input;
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
      std::string("this is ") + (format == InputFormat::tokens ? "plain text" : "bracketed trees") +
          ", but " + file_.user + " needs " +
          (file_.needs == Needs::tree ? "bracketed trees or CoNLL-U" : "dependency trees in CoNLL-U") +
          " here; parse the text, for example with UDPipe, Stanza or spaCy");
}

std::vector<Input> read_sentences(const SentenceFile& file, const Reporter& reporter) {
  SentenceInput input(file);
  std::vector<Input> sentences;
  while (auto sentence = input.next_within_limits(reporter)) sentences.push_back(std::move(*sentence));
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

#include "sentences.hpp"

#include <map>

#include "graft/core/letter_case.hpp"
#include "graft/io/xml.hpp"
#include "graft/tree/map_words.hpp"
#include "input.hpp"

namespace graft::program {
namespace {

template <WordMap Rewrite>
void rewrite_words(Input& input, const Rewrite& rewrite) {
  input.lattice.rewrite_words(rewrite);
  input.parses.rewrite_words(rewrite);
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
  options.needs_parse = file.needs != Needs::tokens && !file.has_parser;
  options.xml_parser = expat_parser;
  if (file.words_of_line) {
    options.format = InputFormat::tokens;
    options.max_words = SIZE_MAX;
  }
  return options;
}

LineReader open_sentences(const SentenceFile& file) {
  if (file.side) return lines_of_side(file.side);
  return file.is_verbatim ? open_text_verbatim(file.path) : open_text(file.path);
}

}  // namespace

void CorpusSide::add(std::string_view sentence, std::size_t line) {
  text.insert(text.end(), sentence.begin(), sentence.end());
  text.push_back('\n');
  lines.push_back(line);
}

LineReader lines_of_side(std::shared_ptr<const CorpusSide> side) {
  std::string name = side->name;
  return {[side = std::move(side), done = std::size_t{0}](std::span<char> buffer) mutable {
            const std::string_view text(side->text.data(), side->text.size());
            const std::size_t count = text.copy(buffer.data(), buffer.size(), done);
            done += count;
            return count;
          },
          std::move(name)};
}

std::shared_ptr<const RawText> open_raw_text(const std::string& folder) {
  std::optional<RawText> raw = RawText::open(folder);
  return raw ? std::make_shared<const RawText>(std::move(*raw)) : nullptr;
}

SentenceFile model_input(const Call& call, const OpenModel& model, const std::string& path) {
  auto options = call.options<InputOptions>();
  const auto dialect = model.training.find("dialect");
  if (!call.has("arc-values") && dialect != model.training.end() && dialect->second == "moses")
    options.arc_values = ArcValues::probabilities;
  return {.path = path,
          .options = options,
          .lowercases = model.lowercases,
          .needs = model.system->input,
          .user = "the " + model.system->name + " system",
          .takes_lattices = model.translator->takes_lattices(),
          .raw = model.raw.get(),
          .has_parser = !model.parser.empty(),
          .way_to_parse = "train the model with --parser, or pipe the text through graft parse",
          .needs_parses_option = takes_forests(*model.system) && !model.decoding.contains("parses"),
          .words_of_line = model.system->words_of_line};
}

SentenceFile model_output(const OpenModel& model, const std::string& path) {
  return {
      .path = path, .options = {.as_written = true}, .lowercases = model.lowercases, .raw = model.raw.get()};
}

SentenceFile plain_text(const std::string& path, InputFormat format, bool lowercases) {
  return {path, {.format = format, .as_written = true, .max_words = SIZE_MAX}, lowercases};
}

SentenceInput::SentenceInput(const SentenceFile& file)
    : file_(file),
      reader_(open_sentences(file), reading_options(file)),
      name_(reader_.name()),
      outline_{name_} {}

std::size_t SentenceInput::line_in_file(std::size_t line) const {
  return file_.side && line > 0 ? file_.side->lines.at(line - 1) : line;
}

std::optional<Sentence> SentenceInput::read_sentence() try {
  std::optional<Sentence> sentence = reader_.next();
  if (!sentence) return std::nullopt;
  outline_.add(reader_.was_blank(), reader_.place());
  // A character reference may spell what the line reader would have composed.
  if (reader_.format() == InputFormat::sgml && !file_.is_verbatim) {
    for (std::string& word : std::get<Tokens>(*sentence)) word = composed(std::move(word));
  }
  return sentence;
} catch (const BadLine& error) {
  outline_.add(false, reader_.place());
  if (!file_.side) throw;
  const std::size_t prefix = std::string_view(DataError(name_, error.line(), "").what()).size();
  throw BadLine(name_, line_in_file(error.line()), error.what() + prefix, error.kind());
}

std::optional<Input> SentenceInput::next() {
  spaced_.clear();
  given_length_ = 0;
  std::optional<Sentence> sentence = read_sentence();
  if (!sentence) return std::nullopt;
  Input input{std::move(*sentence), reader_.lattice()};
  input.parses = reader_.parses();
  given_length_ = tokens(input.sentence).size();
  if (given_length_ == 0) return input;
  require_format();
  if (file_.words_of_line) {
    read_own(input);
    given_length_ = tokens(input.sentence).size();
  } else if (file_.raw != nullptr) {
    read_raw(input);
  } else if (file_.lowercases) {
    rewrite_words(input, lowercase);
  }
  return input;
}

void SentenceInput::read_own(Input& input) const {
  input.line = join_tokens(tokens(input.sentence));
  if (file_.lowercases) input.line = lowercase(input.line);
  try {
    input.sentence = file_.words_of_line(input.line);
  } catch (const std::exception& error) {
    throw BadLine(name_, line_number(), error.what());
  }
  if (tokens(input.sentence).size() > max_sentence_words) {
    throw BadLine(name_, line_number(), graft::detail::past_limit(max_sentence_words, "words"),
                  BadLine::past_limit);
  }
}

void SentenceInput::read_raw(Input& input) {
  const bool is_target = file_.options.as_written;
  const Language& language = is_target ? file_.raw->target_language() : file_.raw->source_language();
  if (reader_.format() == InputFormat::tokens || reader_.format() == InputFormat::sgml) {
    const std::string text = join_tokens(tokens(input.sentence));
    if (is_target) spaced_ = file_.raw->target_tokens(text);
    auto [words, spaces, is_lattice] =
        is_target ? RawSource{texts_of(spaced_)} : file_.raw->read_source(text);
    if (words.size() > max_sentence_words) {
      spaced_.clear();
      throw BadLine(name_, line_number(), graft::detail::past_limit(max_sentence_words, "tokens"),
                    BadLine::past_limit);
    }
    input.sentence = std::move(words);
    input.spaces = std::move(spaces);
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
  rewrite_words(input, [&](std::string_view word) {
    return is_target ? file_.raw->target_word(word) : file_.raw->source_word(word);
  });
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
  if (file_.needs_parses_option && !reader_.parses().empty()) {
    throw DataError(
        name_, line_number(),
        "these are forests; add --parses forest to translate them, or --parses best for their best trees");
  }
  const InputFormat format = format_of_one_tree(reader_.format());
  if (format == InputFormat::plf && !file_.takes_lattices)
    throw DataError(name_, line_number(),
                    "these are lattices, which serve only as input to a system such as hiero or transfer");
  if (file_.needs == Needs::tokens || format == InputFormat::conllu) return;
  const bool is_text = format != InputFormat::brackets;
  if (is_text ? file_.has_parser : file_.needs == Needs::tree) return;
  throw DataError(
      name_, line_number(),
      std::string("this is ") + (is_text ? "plain text" : "bracketed trees") + ", but " + file_.user +
          " needs " +
          (file_.needs == Needs::tree ? "bracketed trees or CoNLL-U" : "dependency trees in CoNLL-U") +
          " here; to parse the text, make a parser from a Universal Dependencies treebank with `graft parser "
          "train --treebank FILE --output PARSER`, and " +
          file_.way_to_parse);
}

std::vector<SentenceSet> read_sentence_sets(const SentenceFile& file, const Reporter& reporter) {
  SentenceInput input(file);
  std::vector<SentenceSet> sets{{{input.name()}}};
  std::map<std::string, std::size_t> set_of_translator;
  while (auto sentence = input.next_within_limits(reporter)) {
    const std::string translator = file.options.as_written ? input.reader().translator() : "";
    const std::size_t index = set_of_translator.emplace(translator, set_of_translator.size()).first->second;
    if (index == sets.size()) sets.push_back({{input.name() + " (" + translator + ")"}});
    sets[index].outline.add(input.reader().was_blank(), input.reader().place());
    sets[index].sentences.push_back(std::move(*sentence));
  }
  input.reader().report_doubts(reporter);
  return sets;
}

void pair_up(std::vector<SentenceSet>& sets, const Reporter& reporter) {
  std::size_t size = sets.front().sentences.size();
  for (SentenceSet& set : std::span(sets).subspan(1)) {
    const Pairing pairing = pair_sentences(sets.front().outline, set.outline, reporter);
    std::vector<Input> sentences = std::exchange(set.sentences, {});
    for (std::size_t pair = 0; pair < pairing.size; ++pair)
      set.sentences.push_back(std::move(sentences[pairing.second(pair)]));
    size = std::min(size, pairing.size);
  }
  for (SentenceSet& set : sets) set.sentences.resize(size);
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

// The functions of handle/model_handle.hpp.
#include "graft/handle/model_handle.hpp"

#include <algorithm>

#include "graft/io/pairing.hpp"
#include "graft/io/sentence_reader.hpp"
#include "graft/model/detail/decoding_settings.hpp"
#include "graft/model/detail/fingerprints.hpp"
#include "graft/model/model_folder.hpp"
#include "graft/model/parser_file.hpp"
#include "graft/program/detail/parse_words.hpp"
#include "graft/program/detail/shipped_decoders.hpp"
#include "graft/tune/detail/plain_rounds.hpp"
#include "graft/tune/detail/raw_text_check.hpp"

namespace graft {

struct ModelHandle::Open {
  using Input = program::Input;
  using Needs = program::Needs;

  std::filesystem::path folder;
  Manifest manifest;
  std::string fingerprint;
  DependencyParser parser;
  Settings decoding;
  ParseOptions parsing;
  Needs needs = Needs::tokens;
  std::unique_ptr<program::detail::ErasedDecoder> decoder;
  NamedWeights untuned;
  /// It describes the decoder's weights, until those are changed by hand.
  std::optional<TuningRecord> tuning;

  Open(std::filesystem::path model_folder, const std::vector<AnyFeature>& features, const Settings& options)
      : folder(std::move(model_folder)),
        manifest(read_manifest(folder)),
        fingerprint(detail::model_fingerprint(folder)),
        parser(open_model_parser(folder)) {
    const auto* shipped = program::detail::find_shipped_decoder(manifest.system);
    if (shipped == nullptr)
      throw DataError(folder.string(), 0, "graft ships no system called '" + manifest.system + "'");
    const std::filesystem::path weights_file = folder / detail::weights_name;
    const detail::WeightsFile stored = detail::read_all_but_weights(weights_file);
    tuning = stored.tuning;
    decoding = detail::merge_decoding_settings(shipped->list_options, preset_of(manifest.training),
                                               stored.decoding, options);
    needs = shipped->input;
    decoder = shipped->open(folder, decoding, features);
    untuned = decoder->untuned_weights(stored.untuned);
    parsing = ParseOptions::among(decoding);
    if (const NamedWeights& foreign = decoder->foreign_weights(); !foreign.empty()) {
      throw DataError(weights_file.string(), 0,
                      "it has a weight for '" + foreign.begin()->first +
                          "', which is no feature of the system, nor one of those given to the handle");
    }
  }

  bool is_of_raw_text() const { return manifest.training.contains("raw"); }

  bool was_trained_with(const std::string& setting, std::string_view value) const {
    const auto found = manifest.training.find(setting);
    return found != manifest.training.end() && found->second == value;
  }

  /// Why the system cannot translate this input, or nothing if it can.
  std::string objection(const Input& input) const {
    const std::string system = "the " + manifest.system + " system";
    if (!input.lattice.empty()) return decoder->takes_lattices() ? "" : system + " does not take lattices";
    const bool is_tokens = std::holds_alternative<std::vector<std::string>>(input.sentence);
    const bool is_enough = needs == Needs::tokens || std::holds_alternative<DependencyTree>(input.sentence) ||
                           (is_tokens ? !parser.empty() : needs == Needs::tree);
    if (is_enough || tokens(input.sentence).empty()) return "";
    return std::string("this is ") + (is_tokens ? "plain text" : "a phrase tree") + ", but " + system +
           " needs " + (needs == Needs::tree ? "a phrase tree or a dependency tree" : "a dependency tree") +
           (is_tokens ? "; train the model with a parser, or parse the text with a DependencyParser" : "");
  }

  Input parsed(Input input, const ParseOptions& options) const {
    // In training too, the parser saw such a model's words only in lower case.
    std::vector<std::string> lowered;
    if (!parser.empty() && was_trained_with("lowercase", "on")) {
      for (const std::string_view word : tokens(input.sentence)) lowered.push_back(lowercase(word));
    }
    program::detail::parse_words(parser, options, lowered, input);
    return input;
  }

  Input prepared(Input input) const {
    if (const std::string fault = objection(input); !fault.empty()) throw UsageError(fault);
    return parsed(std::move(input), parsing);
  }

  std::vector<Input> read(const std::filesystem::path& file, bool allows_lattices,
                          FileOutline* outline = nullptr) const {
    InputOptions options{.needs_parse = needs != Needs::tokens && parser.empty()};
    if (was_trained_with("dialect", "moses")) options.arc_values = ArcValues::probabilities;
    SentenceReader reader(LineReader(file), options);
    if (reader.format() == InputFormat::plf && !allows_lattices)
      throw DataError(reader.name(), 0, "these are lattices; read them with a SentenceReader");
    std::vector<Input> inputs;
    while (auto sentence = reader.next()) {
      inputs.push_back(
          {.sentence = std::move(*sentence), .lattice = reader.lattice(), .parses = reader.parses()});
      if (outline != nullptr) outline->add(reader.was_blank(), reader.place());
      if (const std::string fault = objection(inputs.back()); !fault.empty())
        throw DataError(reader.name(), reader.line_number(), fault);
    }
    reader.report_doubts({});
    return inputs;
  }

  std::vector<PlainTranslation> translate(Input input, const program::Demand& demand,
                                          const NbestOptions& nbest) const {
    if (demand.any())
      return decoder->record_plain(prepared(std::move(input)), demand, nbest, false).translations;
    std::vector<PlainTranslation> list;
    decoder->translate_plain(prepared(std::move(input)), nbest,
                             [&](const PlainTranslation& translation) { list.push_back(translation); });
    return list;
  }

  PlainTuneResult tune(std::vector<Input> inputs, const References& references, const TuneOptions& options,
                       const Workers& workers, const Reporter& reporter) {
    if (inputs.size() != references.size()) {
      throw UsageError("there are " + std::to_string(inputs.size()) + " inputs for " +
                       std::to_string(references.size()) + " references");
    }
    for (Input& input : inputs) input = prepared(std::move(input));
    const bool is_fresh = decoder->weights() == untuned;
    PlainTuneResult result = detail::tune_plain_weights(
        decoder->plain_tuning_target(std::move(inputs), options.forest_megabytes), decoder->dense_weights(),
        was_trained_with("lowercase", "on") ? references.lowercased() : references, options, workers,
        reporter);
    tuning = {.seed = options.seed,
              .sentences = references.size(),
              .bleu = workers.is_first() ? result.bleu() : 0,
              .tokenizer = tokenizer_name(references.tokenizer()),
              .was_fresh = is_fresh};
    return result;
  }
};

ModelHandle::ModelHandle(const std::filesystem::path& folder, const std::vector<AnyFeature>& features,
                         const Settings& options)
    : open_(detail::open_one_model(folder,
                                   [&] { return std::make_unique<Open>(folder, features, options); })) {}

ModelHandle::ModelHandle(ModelHandle&&) noexcept = default;
ModelHandle& ModelHandle::operator=(ModelHandle&&) noexcept = default;
ModelHandle::~ModelHandle() = default;

const std::string& ModelHandle::system() const { return open_->manifest.system; }
const std::filesystem::path& ModelHandle::folder() const { return open_->folder; }

std::vector<Sentence> ModelHandle::read(const std::filesystem::path& file) const {
  std::vector<Sentence> sentences;
  for (program::Input& input : open_->read(file, false)) sentences.push_back(std::move(input.sentence));
  return sentences;
}

Sentence ModelHandle::parse(const Sentence& sentence) const {
  return open_->parsed({.sentence = sentence}, {}).sentence;
}

std::vector<PlainTranslation> ModelHandle::translate(const Sentence& sentence,
                                                     const NbestOptions& nbest) const {
  return open_->translate({.sentence = sentence}, {}, nbest);
}

std::vector<PlainTranslation> ModelHandle::translate(const WordLattice& lattice,
                                                     const NbestOptions& nbest) const {
  return open_->translate({.lattice = lattice}, {}, nbest);
}

std::vector<PlainTranslation> ModelHandle::translate_parses(const ParseForest& parses,
                                                            const NbestOptions& nbest) const {
  return open_->translate({.sentence = parses.tree(), .parses = parses}, {}, nbest);
}

std::vector<PlainTranslation> ModelHandle::translate_forced(const Sentence& sentence, std::string_view target,
                                                            const NbestOptions& nbest) const {
  return open_->translate({.sentence = sentence}, {.target = std::string(target)}, nbest);
}

std::vector<PlainTranslation> ModelHandle::translate_constrained(const Sentence& sentence,
                                                                 const Constraints& constraints,
                                                                 const NbestOptions& nbest) const {
  return open_->translate({.sentence = sentence}, {.constraints = constraints}, nbest);
}

PlainTuneResult ModelHandle::tune(const std::vector<Sentence>& sentences, const References& references,
                                  const TuneOptions& options, const Workers& workers,
                                  const Reporter& reporter) {
  if (open_->is_of_raw_text()) {
    const bool lowercases = open_->was_trained_with("lowercase", "on");
    detail::require_prepared_references(lowercases ? references.lowercased() : references);
    detail::require_prepared_inputs(sentences, lowercases);
  }
  std::vector<program::Input> inputs;
  inputs.reserve(sentences.size());
  for (const Sentence& sentence : sentences) inputs.push_back({.sentence = sentence});
  return open_->tune(std::move(inputs), references, options, workers, reporter);
}

PlainTuneResult detail::tune_on_files(ModelHandle& model, const TuningFiles& files,
                                      const TuneOptions& options, const Workers& workers,
                                      const Reporter& reporter) {
  FileOutline source{files.source.string()};
  // Only sentences can be converted, so lattices must have the decoder's words already.
  std::vector<program::Input> inputs = model.open_->read(files.source, !files.convert_source, &source);
  FileOutline reference{files.reference.string()};
  std::vector<std::string> lines;
  SentenceReader reader(LineReader(files.reference), {.as_written = true, .needs_parse = false});
  while (const auto sentence = reader.next()) {
    const std::string text = join_tokens(tokens(*sentence));
    const InputFormat format = format_of_one_tree(reader.format());
    const bool is_tree = format == InputFormat::conllu || format == InputFormat::brackets;
    lines.push_back(files.convert_reference ? files.convert_reference(text, is_tree) : text);
    reference.add(reader.was_blank(), reader.place());
  }
  const Pairing pairing = pair_sentences(source, reference, reporter);
  inputs.resize(pairing.size);
  std::vector<std::string> paired(pairing.size);
  for (std::size_t i = 0; i < pairing.size; ++i) {
    if (files.convert_source) {
      const ParseOptions& parsing = model.open_->parsing;
      if (parsing.parses == ParseOptions::Parses::forest && files.split_source &&
          std::holds_alternative<std::vector<std::string>>(inputs[i].sentence))
        inputs[i].parses =
            model.open_->parsed({.sentence = files.split_source(inputs[i].sentence)}, parsing).parses;
      inputs[i].sentence = files.convert_source(inputs[i].sentence);
      if (!inputs[i].parses.empty()) inputs[i].parses.set_words(tokens(inputs[i].sentence));
    }
    paired[i] = std::move(lines[pairing.second(i)]);
  }
  const Tokenizer tokenizer =
      model.open_->is_of_raw_text() ? tokenizer_for_raw_text(paired) : Tokenizer::none;
  PlainTuneResult result =
      model.open_->tune(std::move(inputs), References({paired}, tokenizer), options, workers, reporter);
  if (std::optional<TuningRecord>& record = model.open_->tuning) {
    record->source = files.source.string();
    record->references = {files.reference.string()};
  }
  return result;
}

PlainTuneResult ModelHandle::tune(const std::filesystem::path& source, const std::filesystem::path& reference,
                                  const TuneOptions& options, const Workers& workers,
                                  const Reporter& reporter) {
  if (open_->is_of_raw_text()) {
    throw UsageError(
        "this model was trained on raw text, which a handle cannot tokenise by itself; use "
        "tune_on_raw_text() of graft/handle/raw_tuning.hpp, and link to graft::text");
  }
  return detail::tune_on_files(*this, {source, reference}, options, workers, reporter);
}

const std::vector<std::string>& ModelHandle::feature_names() const { return open_->decoder->feature_names(); }

NamedWeights ModelHandle::named_weights() const { return open_->decoder->weights(); }

void ModelHandle::set_named_weights(const NamedWeights& named) {
  open_->decoder->change_weights(named);
  open_->tuning.reset();
}

void ModelHandle::reset_weights() {
  open_->decoder->use_weights(open_->untuned);
  open_->tuning.reset();
}

void ModelHandle::save_weights() const {
  if (detail::model_fingerprint(folder()) != open_->fingerprint) {
    throw DataError(
        folder().string(), 0,
        "this model was replaced after it was opened, so the old one's weights are not written into it");
  }
  detail::write_whole_weights_file(
      folder() / detail::weights_name,
      {named_weights(), open_->decoding, open_->tuning,
       open_->decoder->default_weights().empty() ? open_->untuned : NamedWeights()});
}

}  // namespace graft

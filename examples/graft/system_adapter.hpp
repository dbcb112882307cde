// Puts one of the library's systems into the program. A file in systems/ describes it and registers it:
//
//   struct Parts {
//     using Source = DependencyTree;  using Target = Tokens;  using Input = DependencyTree;
//     using Model = ...;  using TrainOptions = ...;  using DecodeOptions = ...;
//     static constexpr bool has_word_classes = true;
//     static Model train(const PackedCorpus<Source, Target>&, const TrainOptions&, const TrainingJob&);
//     static auto make_decoder(const Model&, const DecodeOptions&);
//     static const Vocabulary& source_words(const Model&);
//     // Optional: more about a translation, as a JSON object.
//     static std::string annotate(const Model&, const auto& forest, const Translation&);
//   };
//   const Registration<System> registration(adapt_system<Parts>);
#pragma once

#include "graft/align/packed_corpus.hpp"
#include "graft/io/model.hpp"
#include "graft/tree/phrase_view.hpp"

#include "system.hpp"

namespace graft::cli {

template <class T>
concept SentenceForm =
    std::same_as<T, Tokens> || std::same_as<T, PhraseTree> || std::same_as<T, DependencyTree>;

template <SentenceForm Form>
inline constexpr Needs needs_of = std::same_as<Form, Tokens>       ? Needs::tokens
                                  : std::same_as<Form, PhraseTree> ? Needs::tree
                                                                   : Needs::dependency_tree;

/// The sentence has passed require_format, or is empty.
template <SentenceForm Form>
Form convert(Sentence sentence) {
  if (auto* same = std::get_if<Form>(&sentence)) return std::move(*same);
  if constexpr (std::same_as<Form, Tokens>) {
    const auto words = tokens(sentence);
    return {words.begin(), words.end()};
  } else if constexpr (std::same_as<Form, PhraseTree>) {
    if (const auto* tree = std::get_if<DependencyTree>(&sentence)) return phrase_view(*tree);
  }
  return {};
}

template <SentenceForm Form>
std::vector<Form> convert_all(std::vector<Sentence> sentences) {
  std::vector<Form> converted;
  converted.reserve(sentences.size());
  for (Sentence& sentence : sentences) converted.push_back(convert<Form>(std::move(sentence)));
  return converted;
}

template <SentenceForm Source, SentenceForm Target>
PackedCorpus<Source, Target> convert_corpus(const RawCorpus& raw) {
  PackedCorpus<Source, Target> corpus;
  for (std::size_t pair = 0; pair < raw.source.size(); ++pair) {
    const auto source = convert<Source>(raw.source[pair]);
    const auto target = convert<Target>(raw.target[pair]);
    if (source.empty() || target.empty()) continue;
    const Links sure_links = raw.sure_links.empty() ? Links() : raw.sure_links[pair];
    corpus.add(source, target, raw.links[pair], raw.sure_links.empty() ? nullptr : &sure_links);
  }
  return corpus;
}

template <class P>
concept SystemParts = SentenceForm<typename P::Source> && SentenceForm<typename P::Target> &&
                      SentenceForm<typename P::Input> && Described<typename P::TrainOptions> &&
                      Described<typename P::DecodeOptions> && requires { typename P::Model; };

template <SystemParts Parts>
class SystemTranslator final : public Translator {
 public:
  SystemTranslator(const std::filesystem::path& folder, const typename Parts::DecodeOptions& options)
      : folder_(folder), model_(Parts::Model::open(folder)), decoder_(make_decoder(options)) {}

  const std::vector<std::string>& feature_names() const override { return decoder_.feature_names(); }

  NamedWeights weights() const override { return decoder_.named_weights(); }
  const Vocabulary& source_words() const override { return Parts::source_words(model_); }

  void translate(const Sentence& sentence, const NbestOptions& nbest,
                 const TranslationVisitor& visit) const override {
    decoder_.decode(forest(sentence), nbest, visit);
  }

  Decoding record(const Sentence& sentence, const NbestOptions& nbest, bool with_forest) const override {
    const auto built = forest(sentence);
    Decoding decoding{decoder_.decode(built, nbest)};
    if constexpr (requires { Parts::annotate(model_, built, Translation{}); }) {
      for (const Translation& translation : decoding.translations) {
        decoding.annotations.push_back(Parts::annotate(model_, built, translation));
      }
    }
    if (with_forest) decoding.forest = plain_forest(built);
    return decoding;
  }

  TuningTarget tuning_target(std::vector<Sentence> inputs, std::size_t forest_megabytes) override {
    tuning_inputs_ = convert_all<Input>(std::move(inputs));
    return graft::tuning_target(decoder_, tuning_inputs_, forest_megabytes);
  }

 private:
  using Input = typename Parts::Input;
  using Decoder = decltype(Parts::make_decoder(std::declval<typename Parts::Model&>(), {}));

  auto forest(const Sentence& sentence) const {
    const auto* input = std::get_if<Input>(&sentence);
    return input != nullptr ? decoder_.forest(*input) : decoder_.forest(convert<Input>(sentence));
  }

  // The weights are set apart from the rest, so that a misspelt one is blamed on its file.
  Decoder make_decoder(const typename Parts::DecodeOptions& options) {
    const NamedWeights weights = std::exchange(model_.weights, {});
    Decoder decoder = Parts::make_decoder(model_, options);
    try {
      decoder.set_named_weights(weights);
    } catch (const UsageError& error) {
      throw DataError((folder_ / "weights.json").string(), 0, error.what());
    }
    return decoder;
  }

  std::filesystem::path folder_;
  typename Parts::Model model_;
  Decoder decoder_;
  std::vector<Input> tuning_inputs_;
};

template <SystemParts Parts>
System adapt_system() {
  using Source = typename Parts::Source;
  using Target = typename Parts::Target;
  return {std::string(decltype(Parts::Model::tables)::file_kind),
          needs_of<Source>,
          needs_of<Target>,
          needs_of<typename Parts::Input>,
          Parts::has_word_classes,
          flags_of<typename Parts::TrainOptions>(),
          flags_of<typename Parts::DecodeOptions>(),
          [](const Settings& settings) {
            return [options = with_settings(typename Parts::TrainOptions{}, settings)](
                       RawCorpus raw, const TrainingJob& job, ModelWriter* writer) {
              const auto corpus = convert_corpus<Source, Target>(std::exchange(raw, {}));
              const auto model = Parts::train(corpus, options, job);
              if (writer != nullptr) model.save(*writer);
            };
          },
          [](const std::filesystem::path& folder, const Settings& settings) -> std::unique_ptr<Translator> {
            return std::make_unique<SystemTranslator<Parts>>(
                folder, with_settings(typename Parts::DecodeOptions{}, settings));
          }};
}

}  // namespace graft::cli

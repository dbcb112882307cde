// Puts a system into the program. Describe it by a struct, and give adapt_system<Parts>() to run():
//
//   struct Parts {
//     using Source = DependencyTree;  using Target = Tokens;  using Input = DependencyTree;
//     using Model = ...;  using TrainOptions = ...;  using DecodeOptions = ...;
//     static Model train(const PackedCorpus<Source, Target>&, const TrainOptions&, const TrainingJob&);
//     static auto make_decoder(const Model&, const DecodeOptions&);
//     static const Vocabulary& source_words(const Model&);
//     // Optional: more about a translation, as a JSON object.
//     static std::string annotate(const Model&, const auto& forest, const Translation&);
//     // Optional: false for a search that tuning cannot change.
//     static bool uses_weights(const DecodeOptions&);
//   };
//
// Model is a graft::Model, whose tables' file_kind names the system. Each options struct is Described, and
// its settings become flags. A system takes lattices if its decoder does.
#pragma once

#include "graft/align/packed_corpus.hpp"
#include "graft/model/model.hpp"
#include "graft/program/program.hpp"
#include "graft/search/constrained.hpp"
#include "graft/tree/phrase_view.hpp"

namespace graft::program {

/// What a system can train on and translate.
template <class T>
concept SentenceForm =
    std::same_as<T, Tokens> || std::same_as<T, PhraseTree> || std::same_as<T, DependencyTree>;

namespace detail {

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

}  // namespace detail

/// A description of a system, as above.
template <class P>
concept SystemParts = SentenceForm<typename P::Source> && SentenceForm<typename P::Target> &&
                      SentenceForm<typename P::Input> && Described<typename P::TrainOptions> &&
                      Described<typename P::DecodeOptions> && requires { typename P::Model; };

namespace detail {

template <SystemParts Parts, ListedFeature... Extra>
class SystemTranslator final : public Translator {
 public:
  /// The settings take the place of those that the model stores.
  SystemTranslator(const std::filesystem::path& folder, const Settings& settings, const Extra&... extra)
      : model_(Parts::Model::open(folder)),
        foreign_weights_(std::exchange(model_.weights, {})),
        options_(options_for(model_, settings)),
        decoder_(Parts::make_decoder(model_, options_, extra...)) {
    SystemTranslator::use_weights(foreign_weights_);
  }

  void use_weights(NamedWeights weights) override {
    foreign_weights_ = std::move(weights);
    decoder_.set_sparse_weights({});
    NamedWeights known;
    std::erase_if(foreign_weights_, [&](const auto& entry) {
      return decoder_.features().knows(entry.first) && known.insert(entry).second;
    });
    decoder_.set_named_weights(known);
  }

  const std::vector<std::string>& feature_names() const override { return decoder_.feature_names(); }

  NamedWeights weights() const override { return decoder_.named_weights(); }
  const NamedWeights& foreign_weights() const override { return foreign_weights_; }
  const Vocabulary& source_words() const override { return Parts::source_words(model_); }

  bool takes_lattices() const override { return reads_lattices; }
  bool uses_weights() const override {
    if constexpr (requires { Parts::uses_weights(options_); }) {
      return Parts::uses_weights(options_);
    } else {
      return true;
    }
  }

  void translate(const Input& input, const NbestOptions& nbest,
                 const TranslationVisitor& visit) const override {
    decoder_.decode(forest(input), nbest, visit);
  }

  Decoding record(const Input& input, const Demand& demand, const NbestOptions& nbest,
                  bool with_forest) const override {
    const auto built = forest(input);
    Decoding decoding = decode(built, demand, nbest);
    if constexpr (requires { Parts::annotate(model_, built, Translation{}); }) {
      for (const Translation& translation : decoding.translations) {
        if (nbest.details) decoding.annotations.push_back(Parts::annotate(model_, built, translation));
      }
    }
    if (with_forest) decoding.forest = plain_forest(built);
    return decoding;
  }

  TuningTarget tuning_target(std::vector<Input> inputs, std::size_t forest_megabytes) override {
    if constexpr (reads_lattices) {
      if (std::ranges::any_of(inputs, [](const Input& input) { return !input.lattice.empty(); })) {
        std::vector<WordLattice> lattices;
        for (Input& input : inputs) lattices.push_back(std::move(input.lattice));
        return graft::tuning_target(decoder_, std::move(lattices), forest_megabytes);
      }
    }
    std::vector<Form> sentences;
    for (Input& input : inputs) sentences.push_back(convert<Form>(std::move(input.sentence)));
    return graft::tuning_target(decoder_, std::move(sentences), forest_megabytes);
  }

 private:
  using Form = typename Parts::Input;
  using Decoder = decltype(Parts::make_decoder(std::declval<typename Parts::Model&>(), {},
                                               std::declval<const Extra&>()...));

  static constexpr bool reads_lattices =
      requires(const Decoder& decoder, const WordLattice& lattice) { decoder.forest(lattice); };

  static typename Parts::DecodeOptions options_for(typename Parts::Model& model, const Settings& settings) {
    model.decoding = settings;
    return stored_options<typename Parts::DecodeOptions>(model);
  }

  auto forest(const Input& input) const {
    if constexpr (reads_lattices) {
      if (!input.lattice.empty()) return decoder_.forest(input.lattice);
    }
    const auto* same = std::get_if<Form>(&input.sentence);
    return same != nullptr ? decoder_.forest(*same) : decoder_.forest(convert<Form>(input.sentence));
  }

  Decoding decode(const Forest<typename Decoder::Rule>& built, const Demand& demand,
                  const NbestOptions& nbest) const {
    if (!demand.any()) return {decoder_.decode(built, nbest)};
    if (built.node_count() == 0 &&
        (demand.target ? demand.target->empty() : demand.constraints->require.empty()))
      return {};
    if (demand.target) {
      Decoding forced{decode_forced(decoder_, built, split_tokens(*demand.target), nbest)};
      if (forced.translations.empty()) forced.unmet = "no derivation gives the target";
      return forced;
    }
    auto [translations, unreachable] = decode_constrained(decoder_, built, *demand.constraints, nbest);
    if (!translations.empty()) return {std::move(translations)};
    std::string phrases;
    for (const std::string& phrase : unreachable) phrases += (phrases.empty() ? "'" : " or '") + phrase + "'";
    return {.translations = {},
            .unmet = phrases.empty() ? "no translation meets all of its constraints together"
                                     : "no rules for this sentence give the required " + phrases};
  }

  typename Parts::Model model_;
  NamedWeights foreign_weights_;
  typename Parts::DecodeOptions options_;
  Decoder decoder_;
};

template <SystemParts Parts, ListedFeature... Extra>
decltype(System::open) opener(const Extra&... extra) {
  return [extra...](const std::filesystem::path& folder,
                    const Settings& settings) -> std::unique_ptr<Translator> {
    return std::make_unique<SystemTranslator<Parts, Extra...>>(folder, settings, extra...);
  };
}

}  // namespace detail

/// A shipped system whose decoder has these features too. Its trainer is not compiled again.
template <SystemParts Parts, ListedFeature... Extra>
[[nodiscard]] System with_features(const Extra&... extra) {
  System system = shipped_system(std::string(decltype(Parts::Model::tables)::file_kind));
  system.open = detail::opener<Parts>(extra...);
  return system;
}

/// The system that `Parts` describes.
template <SystemParts Parts>
[[nodiscard]] System adapt_system() {
  using Source = typename Parts::Source;
  using Target = typename Parts::Target;
  return {std::string(decltype(Parts::Model::tables)::file_kind),
          detail::needs_of<Source>,
          detail::needs_of<Target>,
          detail::needs_of<typename Parts::Input>,
          flags_of<typename Parts::TrainOptions>(),
          flags_of<typename Parts::DecodeOptions>(),
          [](const Settings& settings) {
            return [options = with_settings(typename Parts::TrainOptions{}, settings)](
                       RawCorpus raw, const TrainingJob& job, const ModelSaver& save) {
              const auto corpus = detail::convert_corpus<Source, Target>(std::exchange(raw, {}));
              const auto model = Parts::train(corpus, options, job);
              save([&](ModelWriter& writer) { model.save(writer); });
            };
          },
          detail::opener<Parts>()};
}

}  // namespace graft::program

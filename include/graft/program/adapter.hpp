// Puts a system into the program. Describe it by a struct, and give adapt_system<Parts>() to run():
//
//   struct Parts {
//     using Source = DependencyTree;  using Target = Tokens;  using Input = DependencyTree;
//     using Model = ...;  using TrainOptions = ...;  using DecodeOptions = ...;
//     static Model train(const PackedCorpus<Source, Target>&, const TrainOptions&, const TrainingJob&);
//     static auto make_decoder(const Model&, const DecodeOptions&);
//     static const Vocabulary& source_words(const Model&);
//     // Only if Source and Input are a type of your own, which needs tokens() and serialize().
//     static Source read(std::string_view line);
//     // Optional: more about a translation, as a JSON object.
//     static std::string annotate(const Model&, const auto& forest, const Translation&);
//     // Optional: what `tune --fresh` starts from. Without any, it is the weights before the first tuning.
//     static NamedWeights default_weights(const Model&);
//     // Optional: false for a search that tuning cannot change.
//     static bool uses_weights(const DecodeOptions&);
//     // Optional: calls SettingList::no_effect() for the decoding options that this model cannot use.
//     static void mark_unusable_options(const Model&, SettingList&);
//   };
//
// Model is a graft::Model, whose tables' file_kind names the system. Each options struct is Described, and
// its settings become flags. A system takes lattices, or forests of parses, if its decoder does.
#pragma once

#include "graft/align/packed_corpus.hpp"
#include "graft/program/detail/system_decoder.hpp"
#include "graft/program/program.hpp"

namespace graft::program {

namespace detail {

template <SystemParts Parts>
typename Parts::Source source_of(const RawCorpus& raw, std::size_t pair) {
  if constexpr (ReadsOwnInput<Parts>) {
    return Parts::read(raw.source_lines[pair]);
  } else {
    return convert<typename Parts::Source>(raw.source[pair]);
  }
}

template <SystemParts Parts>
PackedCorpus<typename Parts::Source, typename Parts::Target> convert_corpus(const RawCorpus& raw) {
  PackedCorpus<typename Parts::Source, typename Parts::Target> corpus;
  for (std::size_t pair = 0; pair < raw.source.size(); ++pair) {
    const auto target = convert<typename Parts::Target>(raw.target[pair]);
    if (target.empty() || (ReadsOwnInput<Parts> && raw.source_lines[pair].empty())) continue;
    const auto source = source_of<Parts>(raw, pair);
    if (std::ranges::empty(tokens(source))) continue;
    const Links sure_links = raw.sure_links.empty() ? Links() : raw.sure_links[pair];
    corpus.add(source, target, raw.links[pair], raw.sure_links.empty() ? nullptr : &sure_links);
  }
  return corpus;
}

template <SystemParts Parts, ListedFeature... Extra>
decltype(System::open) opener(const Extra&... extra) {
  return [extra...](const std::filesystem::path& folder,
                    const Settings& settings) -> std::unique_ptr<Translator> {
    return std::make_unique<LocalTranslator>(
        std::make_unique<SystemDecoder<Parts, Extra...>>(folder, settings, extra...));
  };
}

template <SystemParts Parts>
System describe_system(decltype(System::open) open) {
  using Source = typename Parts::Source;
  using Target = typename Parts::Target;
  System system{std::string(system_name<Parts>),
                needs_of<Source>,
                needs_of<Target>,
                needs_of<typename Parts::Input>,
                flags_of<typename Parts::TrainOptions>(),
                flags_of<typename Parts::DecodeOptions>(),
                [](const Settings& settings) {
                  return [options = with_settings(typename Parts::TrainOptions{}, settings)](
                             RawCorpus raw, const TrainingJob& job, const ModelSaver& save) {
                    const auto corpus = convert_corpus<Parts>(std::exchange(raw, {}));
                    const auto model = Parts::train(corpus, options, job);
                    save([&](ModelWriter& writer) { model.save(writer); });
                  };
                },
                std::move(open),
                list_options<typename Parts::TrainOptions>,
                list_options<typename Parts::DecodeOptions>};
  if constexpr (ReadsOwnInput<Parts>) {
    system.words_of_line = [](std::string_view line) {
      const Source source = Parts::read(line);
      Tokens words;
      for (const auto& word : tokens(source)) words.emplace_back(std::string_view(word));
      return words;
    };
  }
  return system;
}

}  // namespace detail

/// A shipped system whose decoder has these features or learners too, in its static list. That compiles the
/// decoder again, but not the trainer. run_with_features() compiles neither.
template <SystemParts Parts, ListedFeature... Extra>
[[nodiscard]] System with_features(const Extra&... extra) {
  System system = shipped_system(std::string(detail::system_name<Parts>));
  system.open = detail::opener<Parts>(extra...);
  return detail::with_learners(std::move(system), {graft::detail::erase_learner(extra)...});
}

/// The system that `Parts` describes. Its make_decoder() is given any `extra` features, or those of learners,
/// after its options.
template <SystemParts Parts, ListedFeature... Extra>
[[nodiscard]] System adapt_system(const Extra&... extra) {
  return detail::with_learners(detail::describe_system<Parts>(detail::opener<Parts>(extra...)),
                               {graft::detail::erase_learner(extra)...});
}

}  // namespace graft::program

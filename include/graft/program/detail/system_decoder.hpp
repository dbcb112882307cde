// The ErasedDecoder of any system that is described as program/adapter.hpp shows.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "graft/features/parse_score.hpp"
#include "graft/handle/detail/erased_learner.hpp"
#include "graft/model/model.hpp"
#include "graft/parse/chart_parser.hpp"
#include "graft/parse/matched_parses.hpp"
#include "graft/program/detail/erased_decoder.hpp"
#include "graft/program/parts.hpp"
#include "graft/search/constrained.hpp"
#include "graft/tune/target.hpp"

namespace graft::program::detail {

template <RuleSource Source, AnyFeatureSet Features>
auto decode_of(const Decoder<Source, Features>&)
    -> void (Decoder<Source, Features>::*)(const Forest<typename Source::Rule>&, const NbestOptions&,
                                           const TranslationVisitor&) const;

/// It is false for a subclass of Decoder that hides decode() with its own.
template <class D>
concept InheritsDecode =
    requires(const D& decoder, void (*take)(decltype(decode_of(decoder)))) { take(&D::decode); };

/// It holds only if the rule source has a forest() that names ParseForest. The braces stop the deduction of a
/// template parameter, because a forest() that takes any type need not compile for this one.
template <class D>
concept TakesParseForests = requires(const D& decoder) {
  { decoder.source().forest({std::declval<const ParseForest&>()}) };
};

/// A system's decoder, made to take the program's Input.
template <std::move_constructible Base, SystemParts Parts>
class InputDecoder : public Base {
  using Form = typename Parts::Input;

 public:
  static constexpr bool takes_lattices =
      !ReadsOwnInput<Parts> &&
      requires(const Base& decoder, const WordLattice& lattice) { decoder.forest(lattice); };

  explicit InputDecoder(Base decoder) : Base(std::move(decoder)) {}

  auto forest(const Input& input) const
    requires ReadsOwnInput<Parts>
  {
    return input.line.empty() ? Forest<typename Base::Rule>(no_words_) : forest_of(Parts::read(input.line));
  }

  auto forest(const Input& input) const
    requires(!ReadsOwnInput<Parts>)
  {
    if constexpr (takes_lattices) {
      if (!input.lattice.empty()) {
        auto built = forest_of(input.lattice);
        input.was_pruned = built.sentence().template find<PrunedLattice>() != nullptr;
        return built;
      }
    }
    if constexpr (TakesParseForests<Base>) {
      if (!input.parses.empty()) {
        auto built = forest_of(input.parses);
        // A feature that asks for one tree gets the best.
        std::visit([&](const auto& given) { offer(given, built); }, input.sentence);
        if (this->features().begins_with_type(typeid(Form))) offer(convert<Form>(input.sentence), built);
        return built;
      }
    }
    if (const auto* same = std::get_if<Form>(&input.sentence)) return forest_of(*same);
    auto built = forest_of(convert<Form>(input.sentence));
    std::visit([&](const auto& given) { offer(given, built); }, input.sentence);
    return built;
  }

  void translate_plain(const Input& input, const NbestOptions& nbest,
                       const graft::detail::PlainVisitor& visit) const {
    if constexpr (InheritsDecode<Base>) {
      this->decode_plain(forest(input), this->options(), nbest, visit);
    } else {
      this->decode(forest(input), nbest, graft::detail::to_eigen(visit));
    }
  }

 private:
  template <class Given>
  auto forest_of(const Given& given) const {
    auto built = Base::forest(given);
    offer(given, built);
    return built;
  }

  /// Only at run time is it known which input the begin() of an erased feature takes.
  template <class Given>
  void offer(const Given& given, Forest<typename Base::Rule>& built) const {
    if (this->features().begins_with_type(typeid(Given))) Base::attach_input(given, built);
  }

  /// A reader is never asked about a blank line, whose forest is empty.
  Vocabulary no_words_;
};

/// Returns the features that a member of `Extra` stands for in a model. graft::compiled has a type of its own
/// for erased features, with a member of this name.
template <ListedFeature F>
auto features_made_for(const F& given, graft::detail::FeatureSetting& setting) {
  if constexpr (requires { given.features_made_for(setting); }) {
    return given.features_made_for(setting);
  } else {
    return graft::detail::features_for(given, setting);
  }
}

template <SystemParts Parts, ListedFeature... Extra>
class SystemDecoder final : public ErasedDecoder {
 public:
  /// The settings take the place of those that the model stores.
  SystemDecoder(const std::filesystem::path& folder, const Settings& settings, const Extra&... extra)
      : model_(Parts::Model::open(folder)),
        foreign_weights_(std::exchange(model_.weights, {})),
        decoder_(make_decoder(model_, settings, options_, extra...)) {
    if constexpr (requires { Parts::default_weights(model_); }) {
      default_weights_ = Parts::default_weights(model_);
      std::erase_if(default_weights_,
                    [&](const auto& entry) { return !decoder_.features().knows(entry.first); });
      // The decoder has only the defaults of its own features so far.
      if (!default_weights_.empty()) default_weights_.merge(decoder_.named_weights());
    }
    SystemDecoder::use_weights(foreign_weights_);
  }

  void use_weights(NamedWeights weights) override {
    foreign_weights_ = std::move(weights);
    decoder_.set_sparse_weights({});
    NamedWeights known;
    std::erase_if(foreign_weights_, [&](const auto& entry) {
      return decoder_.features().knows(entry.first) && known.insert(entry).second;
    });
    // A model that was tuned on forests has a weight that "--parses best" leaves without a feature.
    if constexpr (requires { options_.parsing.parses; }) foreign_weights_.erase(ParseScore::names.front());
    decoder_.set_named_weights(known);
  }

  const std::vector<std::string>& feature_names() const override { return decoder_.feature_names(); }

  NamedWeights weights() const override { return decoder_.named_weights(); }
  const NamedWeights& foreign_weights() const override { return foreign_weights_; }
  NamedWeights default_weights() const override { return default_weights_; }
  const Vocabulary& source_words() const override { return Parts::source_words(model_); }

  std::vector<std::string> unread_files() const override { return model_.learned.unread_files(); }

  bool takes_lattices() const override { return Decoder::takes_lattices; }
  bool uses_weights() const override {
    if constexpr (requires { Parts::uses_weights(options_); }) {
      return Parts::uses_weights(options_);
    } else {
      return true;
    }
  }

  std::vector<SettingList::Entry> option_entries() const override {
    typename Parts::DecodeOptions options = options_;
    SettingList list;
    options.describe(list);
    if constexpr (requires { Parts::mark_unusable_options(model_, list); })
      Parts::mark_unusable_options(model_, list);
    return graft::detail::without_fields(list);
  }

  void translate_plain(const Input& input, const NbestOptions& nbest,
                       const graft::detail::PlainVisitor& visit) const override {
    decoder_.translate_plain(input, nbest, visit);
  }

  PlainDecoding record_plain(const Input& input, const Demand& demand, const NbestOptions& nbest,
                             bool with_forest) const override {
    const auto built = decoder_.forest(input);
    PlainDecoding decoding;
    std::vector<Translation> translations = decode(built, demand, nbest, decoding.unmet);
    if constexpr (requires { Parts::annotate(model_, built, Translation{}); }) {
      for (const Translation& translation : translations) {
        if (nbest.details) decoding.annotations.push_back(Parts::annotate(model_, built, translation));
      }
    }
    if (const auto* matched = built.sentence().template find<MatchedParses>();
        matched != nullptr && nbest.details) {
      for (const Translation& translation : translations)
        decoding.parses.push_back(matched->parse_of(built, translation.steps));
      decoding.best_parse = matched->parses().tree();
    }
    decoding.translations = graft::detail::to_plain(std::move(translations));
    if (with_forest) decoding.forest = plain_forest(built);
    return decoding;
  }

  graft::detail::PlainTuningTarget plain_tuning_target(std::vector<Input> inputs,
                                                       std::size_t forest_megabytes) override {
    return graft::detail::to_plain(
        std::make_shared<const TuningTarget>(tuning_target(decoder_, std::move(inputs), forest_megabytes)));
  }

 private:
  /// It sets `options` to those of the settings that are not the features' own.
  static auto make_decoder(typename Parts::Model& model, const Settings& settings,
                           typename Parts::DecodeOptions& options, const Extra&... extra) {
    graft::detail::FeatureSetting setting{model.learned, model.language.words(), model.training, settings};
    const auto features = std::tuple_cat(features_made_for(extra, setting)...);
    model.decoding = settings;
    for (const std::string& name : setting.own_options) model.decoding.erase(name);
    options = stored_options<typename Parts::DecodeOptions>(model);
    auto decoder = std::apply(
        [&](const auto&... made) { return Parts::make_decoder(model, options, made...); }, features);
    if (!setting.default_weights.empty()) decoder.set_named_weights(setting.default_weights);
    return decoder;
  }

  using Decoder = InputDecoder<decltype(make_decoder(std::declval<typename Parts::Model&>(), {},
                                                     std::declval<typename Parts::DecodeOptions&>(),
                                                     std::declval<const Extra&>()...)),
                               Parts>;

  /// If the demand leaves no translation, `unmet` says why.
  std::vector<Translation> decode(const Forest<typename Decoder::Rule>& built, const Demand& demand,
                                  const NbestOptions& nbest, std::string& unmet) const {
    if (!demand.any()) return decoder_.decode(built, nbest);
    if (built.node_count() == 0 &&
        (demand.target ? demand.target->empty() : demand.constraints->require.empty()))
      return {};
    if (demand.target) {
      std::vector<Translation> forced =
          decode_forced(decoder_, built, split_tokens(*demand.target), nbest, demand.spelling);
      if (forced.empty()) unmet = "no derivation gives the target";
      return forced;
    }
    auto [translations, unreachable] =
        decode_constrained(decoder_, built, *demand.constraints, nbest, demand.spelling);
    if (!translations.empty()) return std::move(translations);
    std::string phrases;
    for (const std::string& phrase : unreachable) phrases += (phrases.empty() ? "'" : " or '") + phrase + "'";
    unmet = phrases.empty() ? "no translation meets all of its constraints together"
                            : "no rules for this sentence give the required " + phrases;
    return {};
  }

  typename Parts::Model model_;
  NamedWeights foreign_weights_;
  NamedWeights default_weights_;
  typename Parts::DecodeOptions options_{};
  Decoder decoder_;
};

}  // namespace graft::program::detail

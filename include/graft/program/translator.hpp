// An open model with its decoder, as the program's commands see it. To write one by hand, override the three
// functions here and those of detail/erased_decoder.hpp that these leave: feature_names(), weights(),
// use_weights(), foreign_weights(), source_words() and takes_lattices().
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "graft/program/detail/erased_decoder.hpp"
#include "graft/search/translation.hpp"
#include "graft/tune/target.hpp"

namespace graft::program {

/// What a decoder did with one sentence, in types that are the same for every system.
struct Decoding {
  std::vector<Translation> translations;
  /// For each translation, the JSON object that the system's `annotate` gives; none without that function.
  std::vector<std::string> annotations{};
  /// Only if it was asked for.
  std::optional<PlainForest> forest{};
  /// Why a Demand left no translation.
  std::string unmet{};
  /// For a forest of several parses, and with NbestOptions::details: the parse of each translation, and the
  /// forest's best. They are as the system prepared them.
  std::vector<Sentence> parses{};
  Sentence best_parse{};
};

class Translator : public detail::ErasedDecoder {
 public:
  virtual void translate(const Input& input, const NbestOptions& nbest,
                         const TranslationVisitor& visit) const = 0;
  virtual Decoding record(const Input& input, const Demand& demand, const NbestOptions& nbest,
                          bool with_forest) const = 0;
  /// It refers to this object, and sets its weights.
  virtual TuningTarget tuning_target(std::vector<Input> inputs, std::size_t forest_megabytes) = 0;

  // The compiled program calls these instead. They are compiled with the subclass, and so with its Eigen.

  void translate_plain(const Input& input, const NbestOptions& nbest,
                       const graft::detail::PlainVisitor& visit) const override {
    translate(input, nbest, graft::detail::to_eigen(visit));
  }
  detail::PlainDecoding record_plain(const Input& input, const Demand& demand, const NbestOptions& nbest,
                                     bool with_forest) const override {
    auto [translations, annotations, forest, unmet, parses, best_parse] =
        record(input, demand, nbest, with_forest);
    return {graft::detail::to_plain(std::move(translations)),
            std::move(annotations),
            std::move(forest),
            std::move(unmet),
            std::move(parses),
            std::move(best_parse)};
  }
  graft::detail::PlainTuningTarget plain_tuning_target(std::vector<Input> inputs,
                                                       std::size_t forest_megabytes) override {
    return graft::detail::to_plain(
        std::make_shared<const TuningTarget>(tuning_target(std::move(inputs), forest_megabytes)));
  }
};

namespace detail {

/// Makes a Translator of a decoder that may have been compiled with other flags. Its Eigen vectors are those
/// of the file that constructs it.
class LocalTranslator final : public Translator {
 public:
  explicit LocalTranslator(std::unique_ptr<ErasedDecoder> decoder) : decoder_(std::move(decoder)) {}

  const std::vector<std::string>& feature_names() const override { return decoder_->feature_names(); }
  NamedWeights weights() const override { return decoder_->weights(); }
  void use_weights(NamedWeights weights) override { decoder_->use_weights(std::move(weights)); }
  const NamedWeights& foreign_weights() const override { return decoder_->foreign_weights(); }
  NamedWeights default_weights() const override { return decoder_->default_weights(); }
  const Vocabulary& source_words() const override { return decoder_->source_words(); }
  bool takes_lattices() const override { return decoder_->takes_lattices(); }
  bool uses_weights() const override { return decoder_->uses_weights(); }
  std::vector<SettingList::Entry> option_entries() const override { return decoder_->option_entries(); }
  std::vector<std::string> unread_files() const override { return decoder_->unread_files(); }

  void translate(const Input& input, const NbestOptions& nbest,
                 const TranslationVisitor& visit) const override {
    translate_plain(input, nbest, graft::detail::to_plain(visit));
  }
  Decoding record(const Input& input, const Demand& demand, const NbestOptions& nbest,
                  bool with_forest) const override {
    auto [translations, annotations, forest, unmet, parses, best_parse] =
        record_plain(input, demand, nbest, with_forest);
    return {graft::detail::to_eigen(std::move(translations)),
            std::move(annotations),
            std::move(forest),
            std::move(unmet),
            std::move(parses),
            std::move(best_parse)};
  }
  TuningTarget tuning_target(std::vector<Input> inputs, std::size_t forest_megabytes) override {
    return graft::detail::to_eigen(plain_tuning_target(std::move(inputs), forest_megabytes));
  }

  void translate_plain(const Input& input, const NbestOptions& nbest,
                       const graft::detail::PlainVisitor& visit) const override {
    decoder_->translate_plain(input, nbest, visit);
  }
  PlainDecoding record_plain(const Input& input, const Demand& demand, const NbestOptions& nbest,
                             bool with_forest) const override {
    return decoder_->record_plain(input, demand, nbest, with_forest);
  }
  graft::detail::PlainTuningTarget plain_tuning_target(std::vector<Input> inputs,
                                                       std::size_t forest_megabytes) override {
    return decoder_->plain_tuning_target(std::move(inputs), forest_megabytes);
  }

 private:
  std::unique_ptr<ErasedDecoder> decoder_;
};

}  // namespace detail

}  // namespace graft::program

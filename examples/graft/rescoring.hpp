// A decoder whose best translations are ranked again, with scorers of finished text as further features.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "graft/program/embedded.hpp"
#include "system.hpp"

namespace graft::program {

class RescoringDecoder final : public detail::ErasedDecoder {
 public:
  /// `model` tells how text is finished, and must outlive this object.
  RescoringDecoder(std::unique_ptr<Translator> inner, const OpenModel& model, std::size_t candidates);

  /// Its contract is that of EmbeddedModel::add_scorer().
  void add_scorer(const std::string& name, TextScorer scorer, std::optional<double> weight);

  const std::vector<std::string>& feature_names() const override { return names_; }
  NamedWeights weights() const override;
  void use_weights(NamedWeights weights) override;
  const NamedWeights& foreign_weights() const override { return inner_->foreign_weights(); }
  NamedWeights default_weights() const override { return inner_->default_weights(); }
  const Vocabulary& source_words() const override { return inner_->source_words(); }
  bool takes_lattices() const override { return inner_->takes_lattices(); }
  bool uses_weights() const override { return !scorers_.empty() || inner_->uses_weights(); }
  std::vector<std::string> unread_files() const override { return inner_->unread_files(); }

  void translate_plain(const Input& input, const NbestOptions& nbest,
                       const graft::detail::PlainVisitor& visit) const override;
  detail::PlainDecoding record_plain(const Input& input, const Demand& demand, const NbestOptions& nbest,
                                     bool with_forest) const override;
  graft::detail::PlainTuningTarget plain_tuning_target(std::vector<Input> inputs,
                                                       std::size_t forest_megabytes) override;

 private:
  struct Scorer {
    std::string name;
    TextScorer score;
    double weight;
  };

  std::vector<PlainTranslation> rescored(const Input& input, NbestOptions nbest) const;

  std::unique_ptr<Translator> inner_;
  const OpenModel& model_;
  std::size_t candidates_;
  std::vector<Scorer> scorers_;
  std::vector<std::string> names_;
};

}  // namespace graft::program

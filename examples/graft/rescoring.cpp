#include "rescoring.hpp"

#include <algorithm>
#include <cmath>

#include "finishing.hpp"
#include "graft/core/detail/stable_sort.hpp"

namespace graft::program {
namespace {

/// Returns the sentence as it was written, as far as the input still tells.
std::string source_text(const Input& input) {
  if (input.cased.empty()) return join_tokens(tokens(input.sentence));
  std::vector<SpacedToken> spaced;
  spaced.reserve(input.cased.size());
  for (const std::string& word : input.cased)
    spaced.push_back({word, spaced.size() < input.spaces.size() ? input.spaces[spaced.size()] : " "});
  return written_text(spaced);
}

void require_value_for_each(const std::string& scorer, const std::vector<double>& values,
                            const std::vector<std::string>& texts) {
  if (values.size() != texts.size()) {
    throw ScorerError("the scorer '" + scorer + "' gave " + std::to_string(values.size()) + " numbers for " +
                      std::to_string(texts.size()) + " texts");
  }
  const auto bad = std::ranges::find_if_not(values, [](double value) { return std::isfinite(value); });
  if (bad == values.end()) return;
  throw ScorerError("the scorer '" + scorer + "' gave a number that is not finite for '" +
                    texts[bad - values.begin()] + "'");
}

}  // namespace

RescoringDecoder::RescoringDecoder(std::unique_ptr<Translator> inner, const OpenModel& model,
                                   std::size_t candidates)
    : inner_(std::move(inner)), model_(model), candidates_(candidates), names_(inner_->feature_names()) {}

void RescoringDecoder::add_scorer(const std::string& name, TextScorer scorer, std::optional<double> weight) {
  if (name.empty() || name.find_first_of(" \t\n=") != std::string::npos)
    throw UsageError("a scorer's name must be one word without '=', which '" + name + "' is not");
  if (weights().contains(name)) throw UsageError("there is a feature called '" + name + "' already");
  graft::detail::require_finite_weight(name, weight.value_or(0));
  NamedWeights others = inner_->all_weights();
  const auto stored = others.extract(name);
  inner_->use_weights(std::move(others));
  scorers_.push_back({name, std::move(scorer), weight.value_or(stored ? stored.mapped() : 1)});
  names_.push_back(name);
}

NamedWeights RescoringDecoder::weights() const {
  NamedWeights named = inner_->weights();
  for (const Scorer& scorer : scorers_) named[scorer.name] = scorer.weight;
  return named;
}

void RescoringDecoder::use_weights(NamedWeights weights) {
  for (Scorer& scorer : scorers_) {
    if (const auto given = weights.extract(scorer.name)) {
      graft::detail::require_finite_weight(scorer.name, given.mapped());
      scorer.weight = given.mapped();
    }
  }
  inner_->use_weights(std::move(weights));
}

std::vector<PlainTranslation> RescoringDecoder::rescored(const Input& input, NbestOptions nbest) const {
  const std::size_t wanted = std::exchange(nbest.size, std::max(nbest.size, candidates_));
  nbest.details = nbest.details || model_.raw;
  std::vector<PlainTranslation> list;
  std::vector<std::string> texts;
  inner_->translate_plain(input, nbest, [&](const PlainTranslation& translation) {
    list.push_back(translation);
    texts.push_back(finished_text(translation.words, translation.alignment, model_, input, {}));
  });
  if (list.empty()) return list;
  const std::string source = source_text(input);
  for (const Scorer& scorer : scorers_) {
    const std::vector<double> values = scorer.score(source, texts);
    require_value_for_each(scorer.name, values, texts);
    for (std::size_t i = 0; i < list.size(); ++i) {
      list[i].features.push_back(values[i]);
      list[i].score += scorer.weight * values[i];
    }
  }
  graft::detail::stable_sort(list, std::greater(), &PlainTranslation::score);
  list.resize(std::min(list.size(), wanted));
  return list;
}

void RescoringDecoder::translate_plain(const Input& input, const NbestOptions& nbest,
                                       const graft::detail::PlainVisitor& visit) const {
  if (scorers_.empty()) return inner_->translate_plain(input, nbest, visit);
  for (PlainTranslation& translation : rescored(input, nbest)) visit(translation);
}

detail::PlainDecoding RescoringDecoder::record_plain(const Input& input, const Demand& demand,
                                                     const NbestOptions& nbest, bool with_forest) const {
  if (!scorers_.empty()) throw UsageError("a model with scorers cannot meet demands or explain itself");
  return inner_->record_plain(input, demand, nbest, with_forest);
}

graft::detail::PlainTuningTarget RescoringDecoder::plain_tuning_target(std::vector<Input> inputs,
                                                                       std::size_t forest_megabytes) {
  if (scorers_.empty()) return inner_->plain_tuning_target(std::move(inputs), forest_megabytes);
  graft::detail::PlainTuningTarget target = inner_->plain_tuning_target({}, 0);
  target.set_weights = [this, set_inner = std::move(target.set_weights)](std::span<const double> weights) {
    set_inner(weights.first(weights.size() - scorers_.size()));
    for (std::size_t i = 0; i < scorers_.size(); ++i) scorers_[i].weight = weights.last(scorers_.size())[i];
  };
  // The inner target's lists have no word links, without which raw text would not be finished as it is later.
  target.translate = [this, inputs = std::move(inputs)](std::size_t sentence, std::size_t count) {
    return rescored(inputs[sentence], {.size = count, .details = false});
  };
  return target;
}

}  // namespace graft::program

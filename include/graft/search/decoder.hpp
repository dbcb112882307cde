// A decoder is a rule source, a feature set and weights, joined to the shared search and k-best.
//
// A rule source names its Rule type and has `Forest<Rule> forest(const Input&) const`, safe to call from
// several threads. A decoder's const functions are safe from any number of threads; its setters are not.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "graft/search/nbest.hpp"
#include "graft/search/weights.hpp"

namespace graft {

template <class S>
concept RuleSource = std::move_constructible<S> && Rule<typename S::Rule>;

template <class S, class Input>
concept RuleSourceFor = RuleSource<S> && requires(const S& source, const Input& input) {
  { source.forest(input) } -> std::same_as<Forest<typename S::Rule>>;
};

template <RuleSource Source, FeatureSetFor<typename Source::Rule> Features>
class Decoder {
 public:
  using Rule = typename Source::Rule;

  /// A feature that `weights` does not name keeps the weight that it has in `features`, at first 0.
  Decoder(Source source, Features features, const NamedWeights& weights = {},
          const SearchOptions& options = {})
      : source_(std::move(source)), features_(std::move(features)), options_(options) {
    set_named_weights(weights);
  }

  /// Best first; empty when the input has no derivation, as an empty sentence has none.
  template <class Input>
    requires RuleSourceFor<Source, Input>
  std::vector<Translation> translate(const Input& input, const NbestOptions& nbest = {}) const {
    return decode(forest(input), nbest);
  }

  /// The two halves of translate(). A forest stays good when the weights change.
  template <class Input>
    requires RuleSourceFor<Source, Input>
  Forest<Rule> forest(const Input& input) const {
    return source_.forest(input);
  }
  std::vector<Translation> decode(const Forest<Rule>& forest, const NbestOptions& nbest = {}) const {
    std::vector<Translation> translations;
    decode(forest, nbest, [&](const Translation& translation) { translations.push_back(translation); });
    return translations;
  }
  /// Hands over one translation at a time, valid during the call. This is the cheap way to a long list.
  void decode(const Forest<Rule>& forest, const NbestOptions& nbest, const TranslationVisitor& visit) const {
    std::unique_ptr<Search> search = borrow_search();
    search->beam.run(forest, options_);
    search->reader.read(search->beam, forest, nbest, visit);
    const std::scoped_lock lock(idle_->mutex);
    idle_->searches.push_back(std::move(search));
  }

  const Source& source() const { return source_; }
  const Features& features() const { return features_; }
  const std::vector<std::string>& feature_names() const { return features_.names(); }

  const SearchOptions& options() const { return options_; }
  void set_options(const SearchOptions& options) { options_ = options; }

  Eigen::VectorXd weights() const { return features_.weights(); }
  void set_weights(const Eigen::VectorXd& weights) {
    features_.set_weights(weights);
    idle_->searches.clear();
  }

  NamedWeights named_weights() const {
    NamedWeights named;
    Eigen::Index index = 0;
    for (const std::string& name : feature_names()) named[name] = features_.weights()[index++];
    return named;
  }
  /// Changes only the weights that are named. An unknown name throws UsageError and changes none.
  void set_named_weights(const NamedWeights& named) {
    const auto& names = feature_names();
    Eigen::VectorXd changed = weights();
    for (const auto& [name, weight] : named) {
      const auto found = std::ranges::find(names, name);
      if (found == names.end()) {
        std::string message = "there is no feature '" + name + "' to weight; there are:";
        for (const std::string& known : names) message.append(" ").append(known);
        throw UsageError(message);
      }
      changed[found - names.begin()] = weight;
    }
    set_weights(changed);
  }

 private:
  struct Search {
    explicit Search(const Features& features) : beam(features) {}
    BeamSearch<Rule, Features> beam;
    detail::NbestReader<Rule, Features> reader;
  };

  /// Searches that no thread is using, with their caches warm.
  struct IdleSearches {
    std::mutex mutex;
    std::vector<std::unique_ptr<Search>> searches;
  };

  std::unique_ptr<Search> borrow_search() const {
    const std::scoped_lock lock(idle_->mutex);
    if (idle_->searches.empty()) return std::make_unique<Search>(features_);
    std::unique_ptr<Search> search = std::move(idle_->searches.back());
    idle_->searches.pop_back();
    return search;
  }

  Source source_;
  Features features_;
  SearchOptions options_;
  std::unique_ptr<IdleSearches> idle_ = std::make_unique<IdleSearches>();
};

}  // namespace graft

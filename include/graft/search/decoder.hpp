// A Decoder joins a rule source, a set of features and their weights to the beam search and the k-best
// extraction that all systems share.
//
// A rule source builds the translation forest of an input. It names its rule type as `Rule`, and has a member
// `Forest<Rule> forest(const Input&) const`, which must be safe to call from several threads at once. Any
// number of threads may call a decoder's const functions at the same time. Its setters are not thread-safe.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <concepts>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "graft/search/detail/give_sentence.hpp"
#include "graft/search/detail/passes.hpp"
#include "graft/search/nbest.hpp"
#include "graft/search/weights.hpp"

namespace graft {

/// A movable type whose member type `Rule` satisfies the Rule concept.
template <class S>
concept RuleSource = std::move_constructible<S> && Rule<typename S::Rule>;

/// A rule source that can build a forest for an input of type `Input`.
template <class S, class Input>
concept RuleSourceFor = RuleSource<S> && requires(const S& source, const Input& input) {
  { source.forest(input) } -> std::same_as<Forest<typename S::Rule>>;
};

template <RuleSource Source, AnyFeatureSet Features>
class Decoder {
  static_assert(Features::template is_sound<typename Source::Rule>);

 public:
  using Rule = typename Source::Rule;

  /// A feature that is not named in `weights` keeps the weight that it has in `features`, which is 0 unless
  /// it was set.
  Decoder(Source source, Features features, const NamedWeights& weights = {},
          const SearchOptions& options = {})
      : source_(std::move(source)), features_(std::move(features)), options_(options) {
    set_named_weights(weights);
  }

  /// Returns the translations of `input`, best first. The list is empty if the input has no derivation, which
  /// is the case for an empty sentence.
  template <class Input>
    requires RuleSourceFor<Source, Input>
  [[nodiscard]] std::vector<Translation> translate(const Input& input, const NbestOptions& nbest = {}) const {
    return decode(forest(input), nbest);
  }

  /// Builds the forest of `input`, which is the first half of translate(). A forest does not depend on the
  /// weights, so it can be decoded again after they change. The exception is that a rule source whose
  /// forest() also takes NamedWeights gets the sparse weights, by which it may prune its input.
  template <class Input>
    requires RuleSourceFor<Source, Input>
  [[nodiscard]] Forest<Rule> forest(const Input& input) const {
    Forest<Rule> built = forest_of_source(input);
    show_input(input, built);
    return built;
  }
  /// Searches a forest and returns its translations, best first. This is the second half of translate().
  [[nodiscard]] std::vector<Translation> decode(const Forest<Rule>& forest,
                                                const NbestOptions& nbest = {}) const {
    std::vector<Translation> translations;
    decode(forest, nbest, [&](const Translation& translation) { translations.push_back(translation); });
    return translations;
  }
  /// Passes the translations to `visit` one at a time. Each is valid only during that call of `visit`. This
  /// is the cheapest way to read a long n-best list.
  void decode(const Forest<Rule>& forest, const NbestOptions& nbest, const TranslationVisitor& visit) const {
    decode(forest, options_, nbest, visit);
  }
  /// Does the same, but uses `options` for this one call in place of the decoder's own search options.
  void decode(const Forest<Rule>& forest, const SearchOptions& options, const NbestOptions& nbest,
              const TranslationVisitor& visit) const {
    decode_plain(forest, options, nbest, detail::to_plain(visit));
  }

  [[nodiscard]] const Source& source() const { return source_; }
  /// Returns true if the rule source lower-cases its input, which it declares with a lowercases() member of
  /// its own. If it does, references in tuning, forced targets and constraints are lower-cased too.
  [[nodiscard]] bool lowercases() const {
    if constexpr (requires { source_.lowercases(); }) {
      return source_.lowercases();
    } else {
      return false;
    }
  }
  [[nodiscard]] const Features& features() const { return features_; }
  /// Returns the names of the dense features, in the order of weights() and of Translation::features.
  [[nodiscard]] const std::vector<std::string>& feature_names() const { return features_.names(); }

  [[nodiscard]] const SearchOptions& options() const { return options_; }
  void set_options(const SearchOptions& options) { options_ = options; }

  [[nodiscard]] Eigen::VectorXd weights() const { return features_.weights(); }
  void set_weights(const Eigen::VectorXd& weights) {
    features_.set_weights(weights);
    idle_->searches.clear();
  }

  /// Returns the weights of the sparse features, leaving out those that are 0.
  [[nodiscard]] const NamedWeights& sparse_weights() const { return features_.sparse_weights(); }
  /// Replaces all sparse weights, so a sparse feature that is not named in `weights` gets the weight 0.
  void set_sparse_weights(NamedWeights weights) {
    features_.set_sparse_weights(std::move(weights));
    idle_->searches.clear();
  }

  /// Returns both the dense and the sparse weights by name, as a model's weights.json holds them.
  [[nodiscard]] NamedWeights named_weights() const {
    NamedWeights named = sparse_weights();
    Eigen::Index index = 0;
    for (const std::string& name : feature_names()) named[name] = features_.weights()[index++];
    return named;
  }
  /// Changes only the weights that are named. If a name is unknown, it throws UsageError and changes no
  /// weight.
  void set_named_weights(const NamedWeights& named) {
    features_.set_named_weights(named);
    idle_->searches.clear();
  }

  /// Makes the decoder a shared owner of an object that its rule source or a feature refers to, such as a
  /// model.
  void keep_alive(std::shared_ptr<const void> owned) { owned_.push_back(std::move(owned)); }

 protected:
  /// Does the work of decode(), and gives translations in the form that needs no Eigen.
  void decode_plain(const Forest<Rule>& forest, const SearchOptions& options, const NbestOptions& nbest,
                    const detail::PlainVisitor& visit) const {
    std::unique_ptr<Search> search = borrow_search();
    search->run(forest, options, nbest);
    search->read(visit);
    const std::scoped_lock lock(idle_->mutex);
    idle_->searches.push_back(std::move(search));
  }

  /// Stores the input in the forest if a feature reads it and the rule source has not already stored it.
  template <class Input>
  static void show_input([[maybe_unused]] const Input& input, [[maybe_unused]] Forest<Rule>& built) {
    if constexpr (Features::template reads_input<Rule>) {
      if (!built.has_sentence()) detail::give_sentence(input, built);
    }
    if constexpr (Features::template begins_with<Input>) attach_input(input, built);
  }
  /// Attaches the input to the forest's sentence, where it is found for any feature whose begin() takes an
  /// `Input`. An input that cannot be copied is only referred to, and must then outlive the forest.
  template <class Input>
  static void attach_input(const Input& input, Forest<Rule>& built) {
    if (built.sentence().template find<Input>() != nullptr) return;
    SourceSentence& sentence = built.set_sentence(built.sentence());
    if constexpr (std::copy_constructible<Input>) {
      sentence.attach(input);
    } else {
      sentence.attach_shared<Input>({std::shared_ptr<const Input>(), &input});
    }
  }

 private:
  using Search = detail::Passes<Rule, Features>;

  template <class Input>
  Forest<Rule> forest_of_source(const Input& input) const {
    if constexpr (requires { source_.forest(input, sparse_weights()); }) {
      return source_.forest(input, sparse_weights());
    } else {
      return source_.forest(input);
    }
  }

  /// The search objects that no thread is using. They are kept so that later sentences can reuse their memory
  /// and their cached rule scores, and are dropped when the weights change.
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

  std::vector<std::shared_ptr<const void>> owned_;
  Source source_;
  Features features_;
  SearchOptions options_;
  std::unique_ptr<IdleSearches> idle_ = std::make_unique<IdleSearches>();
};

/// Moves `owned`, such as a model, to the heap, and calls `make` on it to build a decoder that refers to it.
/// Returns that decoder, which keeps the object alive.
template <std::move_constructible Owned, std::invocable<const Owned&> Make>
[[nodiscard]] auto decoder_owning(Owned owned, const Make& make) {
  const auto kept = std::make_shared<const Owned>(std::move(owned));
  auto decoder = make(*kept);
  decoder.keep_alive(kept);
  return decoder;
}

}  // namespace graft

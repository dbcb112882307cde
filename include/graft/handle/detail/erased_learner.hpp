// How the program and a ModelHandle use a learner, or a feature with options, without knowing its type. Users
// need only model/feature_learner.hpp. This header names that one's types but does not include it, so a file
// with only plain features stays quick to compile.
#pragma once

#include <concepts>
#include <memory>
#include <tuple>
#include <utility>
#include <vector>

#include "graft/core/settings.hpp"
#include "graft/search/detail/feature_traits.hpp"
#include "graft/search/weights.hpp"

namespace graft {

class LearnedData;
class Tasks;
class TrainingCorpus;
struct TrainingJob;

namespace detail {

/// It is meant as a learner, though it may yet fail to be a FeatureLearner. A feature would have names.
template <class L>
concept MeantAsLearner = requires { typename L::Data; } && !HasFeatureNames<L> && !HasSparseNames<L>;

template <class F>
concept HasDecodingOptions = requires(F& feature, SettingList& list) { feature.describe_decoding(list); };

/// Its feature can be made only once a model is open.
template <class F>
concept NeedsModel = MeantAsLearner<F> || HasDecodingOptions<F>;

template <ListedFeature F>
void describe_training([[maybe_unused]] F& given, [[maybe_unused]] SettingList& list) {
  if constexpr (MeantAsLearner<F> && Described<F>) given.describe(list);
}

template <ListedFeature F>
void describe_decoding([[maybe_unused]] F& given, [[maybe_unused]] SettingList& list) {
  if constexpr (HasDecodingOptions<F>) given.describe_decoding(list);
}

/// Sets the options that the list has, and passes over other settings. Throws UsageError for a bad value.
inline void assign_listed(const SettingList& list, const Settings& settings) {
  for (const SettingList::Entry& entry : list.entries()) {
    for (const std::string& name : {entry.name, entry.newer_name}) {
      if (const auto found = settings.find(name); found != settings.end()) list.assign(name, found->second);
    }
  }
}

/// An open model, as features are made for it.
struct FeatureSetting {
  const LearnedData& learned;
  const Vocabulary& target_words;
  const Settings& training;
  const Settings& decoding;
  /// These two are filled as the features are made. The first has the names of their decoding options.
  std::vector<std::string> own_options{};
  NamedWeights default_weights{};
};

template <class T>
inline constexpr bool is_tuple = false;
template <class... Members>
inline constexpr bool is_tuple<std::tuple<Members...>> = true;

/// Returns a tuple of the features that a learner, or a feature, stands for in this model.
template <ListedFeature F>
auto features_for(F given, [[maybe_unused]] FeatureSetting& setting) {
  if constexpr (NeedsModel<F>) {
    SettingList training;
    describe_training(given, training);
    assign_valid(training, setting.training);
    SettingList decoding;
    describe_decoding(given, decoding);
    assign_listed(decoding, setting.decoding);
    for (const SettingList::Entry& entry : decoding.entries())
      setting.own_options.insert(setting.own_options.end(), {entry.name, entry.newer_name});
  }
  if constexpr (MeantAsLearner<F>) {
    static_assert(
        requires { feature_of(given, setting.learned, setting.target_words); },
        "graft: a learner must be copyable, have a Storable `Data` with file_kind, file_version and "
        "serialize(), and a const `feature(const Data&, const Vocabulary&)`");
    if constexpr (requires { given.default_weights(); })
      setting.default_weights.merge(NamedWeights(given.default_weights()));
    auto made = feature_of(given, setting.learned, setting.target_words);
    if constexpr (is_tuple<decltype(made)>) {
      return made;
    } else {
      return std::tuple<decltype(made)>(std::move(made));
    }
  } else {
    return std::tuple<F>(std::move(given));
  }
}

class ErasedLearner {
 public:
  virtual ~ErasedLearner() = default;

  /// These two throw UsageError if a setting has a value that its option does not take.
  virtual std::vector<SettingList::Entry> training_options(const Settings& settings) const = 0;
  virtual std::vector<SettingList::Entry> decoding_options(const Settings& settings) const = 0;
  /// False for a feature that has only options.
  virtual bool learns() const = 0;
  /// It is add_learner(), with these settings applied.
  virtual void add_training(Tasks& tasks, const Settings& settings, const TrainingCorpus& corpus,
                            const TrainingJob& job, LearnedData& learned) const = 0;
};

using ErasedLearners = std::vector<std::shared_ptr<const ErasedLearner>>;

template <NeedsModel F>
class TypedLearner final : public ErasedLearner {
 public:
  explicit TypedLearner(F given) : given_(std::move(given)) {}

  std::vector<SettingList::Entry> training_options(const Settings& settings) const override {
    return entries(describe_training<F>, settings);
  }
  std::vector<SettingList::Entry> decoding_options(const Settings& settings) const override {
    return entries(describe_decoding<F>, settings);
  }
  bool learns() const override { return MeantAsLearner<F>; }

  void add_training([[maybe_unused]] Tasks& tasks, [[maybe_unused]] const Settings& settings,
                    [[maybe_unused]] const TrainingCorpus& corpus, [[maybe_unused]] const TrainingJob& job,
                    [[maybe_unused]] LearnedData& learned) const override {
    if constexpr (MeantAsLearner<F>) {
      static_assert(
          requires { add_learner(tasks, given_, corpus, job, learned); },
          "graft: a learner needs a const `Data train(const TrainingCorpus&, const TrainingJob&)`, "
          "and the header graft/model/feature_learner.hpp");
      add_learner(tasks, changed(describe_training<F>, settings), corpus, job, learned);
    }
  }

 private:
  using Describe = void (*)(F&, SettingList&);

  F changed(Describe describe, const Settings& settings) const {
    F copy = given_;
    SettingList list;
    describe(copy, list);
    assign_listed(list, settings);
    return copy;
  }

  std::vector<SettingList::Entry> entries(Describe describe, const Settings& settings) const {
    F copy = changed(describe, settings);
    SettingList list;
    describe(copy, list);
    return without_fields(list);
  }

  F given_;
};

/// Returns null for a plain feature.
template <ListedFeature F>
std::shared_ptr<const ErasedLearner> erase_learner([[maybe_unused]] const F& given) {
  if constexpr (NeedsModel<F>) {
    return std::make_shared<const TypedLearner<F>>(given);
  } else {
    return nullptr;
  }
}

}  // namespace detail

}  // namespace graft

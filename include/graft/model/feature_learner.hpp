// A learner is a feature that has parameters: it trains them on the aligned corpus, the model stores them,
// and it makes the feature that reads them.
//
//   struct MyLearner {
//     using Data = MyTable;                  // Storable; see model/binary_file.hpp.
//     Data train(const TrainingCorpus&, const TrainingJob&) const;
//     MyFeature feature(const Data&, const Vocabulary& target_words) const;
//
//     // These three are optional.
//     void describe(SettingList&);           // Options of `train`, which the model records.
//     void describe_decoding(SettingList&);  // Options of `tune`, `translate` and `explain`.
//     NamedWeights default_weights() const;  // For a model that has not been tuned with the feature.
//   };
//
// Give it to run_with_features() or to a ModelHandle as you would a feature. With a system's own functions,
// use train_into() and feature_of(). feature() may return any member of a list of features, such as a
// SecondPass, or a tuple of several. That may refer to the arguments, but not to the learner.
// docs/learned-features.md has an example.
#pragma once

#include <concepts>
#include <cstddef>
#include <functional>
#include <string>
#include <utility>

#include "graft/align/packed_corpus.hpp"
#include "graft/cluster/tasks.hpp"
#include "graft/model/stored_feature.hpp"
#include "graft/model/training_job.hpp"
#include "graft/tree/sentence.hpp"

namespace graft {

/// The aligned corpus as a learner reads it, in one type for every system. Any number of threads may read it.
class TrainingCorpus {
 public:
  /// The corpus must outlive this object.
  template <HasTokens Source, HasTokens Target>
  TrainingCorpus(const PackedCorpus<Source, Target>& corpus)
      : bitext_(&corpus.bitext()), links_(&corpus.links()), source_(reader_of(corpus.source())) {
    if constexpr (!std::same_as<Target, Tokens>) target_ = reader_of(corpus.target());
  }
  template <HasTokens Source, HasTokens Target>
  TrainingCorpus(const PackedCorpus<Source, Target>&&) = delete;
  /// A corpus without trees. Both arguments must outlive this object.
  TrainingCorpus(const Bitext& bitext, const Packed<Links>& links) : bitext_(&bitext), links_(&links) {}

  /// These two return the corpus with other trees on one side. There must be one for each pair, and they must
  /// outlive the result.
  template <std::convertible_to<Sentence> Side>
  [[nodiscard]] TrainingCorpus with_sources(const Packed<Side>& trees) const {
    TrainingCorpus changed = *this;
    changed.source_ = reader_of(trees);
    return changed;
  }
  template <std::convertible_to<Sentence> Side>
  [[nodiscard]] TrainingCorpus with_targets(const Packed<Side>& trees) const {
    TrainingCorpus changed = *this;
    changed.target_ = reader_of(trees);
    return changed;
  }
  /// The same for other word ids of the same text.
  [[nodiscard]] TrainingCorpus with_bitext(const Bitext& bitext) const {
    TrainingCorpus changed = *this;
    changed.bitext_ = &bitext;
    return changed;
  }

  [[nodiscard]] std::size_t size() const { return bitext_->size(); }
  /// Its target words have the ids that the model's rules give them.
  [[nodiscard]] const Bitext& bitext() const { return *bitext_; }
  [[nodiscard]] const Packed<Links>& links() const { return *links_; }

  /// These two return a side of a pair as a tree if it was given as one of graft's, and else as tokens.
  [[nodiscard]] Sentence source(std::size_t pair) const {
    return source_ ? source_(pair) : spelt(bitext_->source[pair], bitext_->source_words);
  }
  [[nodiscard]] Sentence target(std::size_t pair) const {
    return target_ ? target_(pair) : spelt(bitext_->target[pair], bitext_->target_words);
  }

 private:
  using Reader = std::function<Sentence(std::size_t)>;

  template <std::default_initializable Side>
  static Reader reader_of([[maybe_unused]] const Packed<Side>& sentences) {
    if constexpr (std::convertible_to<Side, Sentence>) {
      return [&sentences](std::size_t pair) { return Sentence(sentences[pair]); };
    } else {
      return {};
    }
  }

  static Sentence spelt(std::span<const WordId> ids, const Vocabulary& vocabulary) {
    Tokens words;
    for (const WordId id : ids) words.emplace_back(vocabulary.spell(id));
    return words;
  }

  const Bitext* bitext_;
  const Packed<Links>* links_;
  Reader source_;
  Reader target_;
};

/// A StoredFeature that can also train its data.
template <class L>
concept FeatureLearner =
    StoredFeature<L> && requires(const L& learner, const TrainingCorpus& corpus, const TrainingJob& job) {
      { learner.train(corpus, job) } -> std::same_as<typename L::Data>;
    };

/// Adds the task of training `data`, which must stay in place. What the corpus refers to, and the job, must
/// outlive the tasks. The learner runs on one rank, beside other tasks, so the job that it gets has no
/// cluster.
template <FeatureLearner L>
void add_learner(Tasks& tasks, L learner, const TrainingCorpus& corpus, const TrainingJob& job,
                 typename L::Data& data) {
  tasks.add("training the " + std::string(L::Data::file_kind), data,
            [learner, corpus, &job] { return learner.train(corpus, job.on_one_rank()); });
}
/// The same for data that goes among a model's LearnedData.
template <FeatureLearner L>
void add_learner(Tasks& tasks, L learner, const TrainingCorpus& corpus, const TrainingJob& job,
                 LearnedData& learned) {
  add_learner(tasks, std::move(learner), corpus, job, learned.set(typename L::Data{}));
}

/// Returns the bitext with the target ids of a model. A word that the model lacks has the id of "<unk>".
[[nodiscard]] inline Bitext with_target_words(Bitext bitext, const Vocabulary& model_words) {
  const WordId unknown = model_words.find(detail::reserved_words[detail::unknown_word]);
  RaggedArray<WordId> target;
  std::vector<WordId> words;
  for (std::size_t pair = 0; pair < bitext.size(); ++pair, words.clear()) {
    for (const WordId word : bitext.target[pair]) {
      const WordId id = model_words.find(bitext.target_words.spell(word));
      words.push_back(id == no_id ? unknown : id);
    }
    target.push_back(words);
  }
  bitext.target = std::move(target);
  bitext.target_words = model_words;
  return bitext;
}

/// Trains the learner, and gives a Model its data and the record of its options. The corpus need not be the
/// one that the model was trained on. On a cluster every rank calls it, and the first gets the data.
template <class AnyModel, FeatureLearner L>
  requires std::same_as<decltype(AnyModel::learned), LearnedData>
void train_into(AnyModel& model, const L& learner, const TrainingCorpus& corpus,
                const TrainingJob& job = {}) {
  const Bitext bitext = with_target_words(corpus.bitext(), model.language.words());
  typename L::Data data;
  Tasks tasks;
  add_learner(tasks, learner, corpus.with_bitext(bitext), job, data);
  tasks.run(job.workers(), job.reporter);
  model.learned.set(std::move(data));
  if constexpr (Described<L>) {
    for (const auto& [name, value] : to_settings(learner)) model.training[name] = value;
  }
}

}  // namespace graft

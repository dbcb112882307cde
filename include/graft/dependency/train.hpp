// Trains the Tables that the treelet and template systems share, on parsed, word-aligned text.
#pragma once

#include <utility>
#include <vector>

#include "graft/cluster/tasks.hpp"
#include "graft/dependency/order_trainers.hpp"
#include "graft/dependency/table_builder.hpp"
#include "graft/dependency/tables.hpp"
#include "graft/learn/context_lexicon_trainer.hpp"
#include "graft/model/standard_learners.hpp"
#include "graft/model/training.hpp"
#include "graft/tree/transform.hpp"

namespace graft::dependency {

/// All the choices of training. They are recorded in the model.
struct TrainOptions {
  ProjectedHead head = ProjectedHead::likeliest;
  ExtractionOptions extraction{};
  ScoringOptions scoring{};
  ContextLexiconOptions context{};
  bool order_model = true;
  Preset preset = Preset::graft;
  TreeTransform transform{};
  ReorderingLearner reordering{};

  /// The treelet paper's system: unsmoothed counts, none pruned for being rare, and no models but its own.
  static TrainOptions paper_preset() {
    TrainOptions options{.head = ProjectedHead::rightmost,
                         .scoring = {.discount = 0, .singleton_size = max_treelet_size},
                         .preset = Preset::paper};
    options.context.passes = 0;
    options.reordering.words = 0;
    return options;
  }

  void describe(SettingList& list) {
    list.preset(preset);
    list.choice("head", head, {"likeliest", "rightmost", "leftmost"},
                "which of a word's target words heads the others");
    extraction.describe(list);
    scoring.describe(list);
    context.describe(list);
    list.toggle("order-model", order_model, "learn the decision tree of head-relative places");
    transform.describe(list);
    reordering.describe(list);
  }
};

/// The weights that a model has until it is tuned.
inline NamedWeights default_weights() {
  return {{"lm", 0.45},         {"classlm", 0.26},    {"words", 0.64},         {"order", 0.07},
          {"precedence", 0.48}, {"inside", 0.18},     {"context", 0.26},       {"unlinkedcontext", 0.12},
          {"treelets", -0.15},  {"wildcards", -0.25}, {"deletions", -0.2},     {"unknown", -1},
          {"direct", 0.17},     {"inverse", 0.14},    {"model1inverse", 0.09}, {"rarity", -0.15},
          {"cohesion", 0.28}};
}

namespace detail {

inline NamedWeights weights_of(Preset preset) {
  if (preset == Preset::graft) return default_weights();
  return {{"lm", 0.7},      {"words", 0.6},   {"order", 0.3},         {"direct", 0.25},
          {"inverse", 0.2}, {"model1", 0.05}, {"model1inverse", 0.1}, {"treelets", -0.1}};
}

}  // namespace detail

/// Refers to its arguments. A system that builds on this one adds its own tasks before it calls train().
class Trainer {
 public:
  Trainer(const PackedCorpus<DependencyTree>& corpus, const TrainOptions& options, const TrainingJob& job)
      : corpus_(corpus, options.head, options.transform), options_(options), job_(job.under(options.preset)) {
    // The runs come to the first rank, which has the first task.
    tasks_.add("building the rule table", model_.tables.treelets, [this] { return build_table(); });
    if (options.context.passes > 0) {
      context_links_ = corpus_.links_with_implied();
      add_learner(tasks_, ContextLearner{options.context},
                  TrainingCorpus(corpus.bitext(), context_links_).with_sources(corpus_.trees()), job_,
                  model_.tables.context);
    }
    common_.add_to(tasks_, corpus, job_);
    if (options.preset == Preset::graft)
      tasks_.add("training the precedence model", model_.tables.precedence,
                 [this] { return corpus_.shown_to<PrecedenceTrainer>().train(); });
    if (options.order_model) {
      tasks_.add("training the order model", model_.tables.order,
                 [this] { return corpus_.shown_to(OrderModelTrainer(options_.preset)).train(); });
    }
    common_.add_reordering_to(tasks_, options.reordering, corpus, job_);
  }
  Trainer(const Trainer&) = delete;
  Trainer& operator=(const Trainer&) = delete;
  ~Trainer() = default;

  const ProjectedCorpus& corpus() const { return corpus_; }
  Tasks& tasks() { return tasks_; }

  Model train() {
    runs_ = detail::count_treelets(corpus_, options_.extraction, job_.workers(), job_.reporter);
    tasks_.run(job_.workers(), job_.reporter);
    common_.move_into(model_);
    model_.tables.source_symbols = corpus_.symbols();
    model_.weights = detail::weights_of(options_.preset);
    model_.decoding = stored_decoding(options_.preset);
    model_.training = to_settings(options_);
    return std::move(model_);
  }

 private:
  TreeletTable build_table() {
    detail::SortedRun run = graft::detail::merge_runs(std::move(runs_));
    const auto& best = corpus_.best_translations();
    std::vector<WordId> glosses(best.begin(), best.end());
    if (options_.preset == Preset::paper) std::ranges::fill(glosses, no_id);
    detail::TreeletCounts counts(std::exchange(run, {}), glosses,
                                 singleton_size_for(corpus_.bitext(), options_.scoring.singleton_size));
    return detail::TableBuilder(corpus_, std::move(counts))
        .build(options_.scoring, options_.extraction.contiguous_only, job_.threads);
  }

  ProjectedCorpus corpus_;
  const TrainOptions& options_;
  TrainingJob job_;
  std::vector<detail::SortedRun> runs_;
  Packed<Links> context_links_;
  graft::detail::CommonParts common_;
  Tasks tasks_;
  Model model_;
};

}  // namespace graft::dependency

namespace graft::treelet {
using dependency::default_weights;
using dependency::TrainOptions;
}  // namespace graft::treelet

// The choices of training that are the same for every system, and the workers that do it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "graft/align/corpus_measures.hpp"
#include "graft/cluster/cluster.hpp"
#include "graft/core/reporter.hpp"
#include "graft/core/settings.hpp"
#include "graft/features/rule_table.hpp"
#include "graft/lm/ngram_model.hpp"

namespace graft {

/// The sizes of the two language models.
struct TargetLanguageOptions {
  std::size_t order = 5;
  std::size_t classes = 200;
  /// See NgramModel::round_scores(). `large` is from 200,000 n-grams on.
  enum class Rounding { large, none, all } rounding = Rounding::large;
  /// Whether n-grams of order 4 and above that are counted once are left out, if the corpus is_large().
  /// If it is_huge(), so are such trigrams, and for the classes also the n-grams that are counted twice.
  bool pruning = true;
  /// The order under Preset::paper.
  std::size_t paper_order = 3;

  void describe(SettingList& list) {
    list.number("lm-order", order, 1, 32, "order of the language models that are estimated");
    list.number("word-classes", classes, 0, 4096,
                "classes in the word-class language model; 0 leaves it out");
    list.choice("lm-rounding", rounding, {"large", "none", "all"},
                "which estimated models are rounded to half their size");
    list.toggle("lm-pruning", pruning, "for a large corpus, leave the rarest long n-grams out of them");
  }

  /// For estimate_kneser_ney().
  [[nodiscard]] std::size_t prune_from(const Bitext& bitext) const {
    if (!pruning) return SIZE_MAX;
    return is_huge(bitext) ? 3 : is_large(bitext) ? 4 : SIZE_MAX;
  }

  [[nodiscard]] NgramModel finished(NgramModel model) const {
    if (rounding == Rounding::all || (rounding == Rounding::large && model.slot_count() > 250'000))
      model.round_scores();
    return model;
  }
};

/// What training needs besides a corpus and a system's own options.
struct TrainingJob {
  /// In rules.
  static constexpr std::uint32_t large_table = 200'000;

  /// Without one, a model is estimated from the target side.
  std::optional<NgramModel> language_model{};
  TargetLanguageOptions language{};
  std::size_t threads = 0;
  Reporter reporter{};
  /// With one, every rank trains on the same corpus, and the first gets the model. See cluster/cluster.hpp.
  Cluster* cluster = nullptr;
  /// Whether the model gets a SurfaceModel.
  bool surface = true;
  /// See RuleTable::pack(). `large` is from large_table on.
  TargetLanguageOptions::Rounding table_rounding = TargetLanguageOptions::Rounding::large;

  Workers workers() const { return {threads, cluster}; }

  /// Returns the job for a task that one rank does by itself.
  [[nodiscard]] TrainingJob on_one_rank() const {
    return {std::nullopt, language, threads, reporter, nullptr, surface, table_rounding};
  }

  /// A paper's job has one plain language model, no surface model, and no rounding.
  [[nodiscard]] TrainingJob under(Preset preset) const {
    TrainingJob job = *this;
    if (preset == Preset::graft) return job;
    job.surface = false;
    job.table_rounding = TargetLanguageOptions::Rounding::none;
    job.language = {language.paper_order, 0, job.table_rounding, false, language.paper_order};
    return job;
  }

  void finish(RuleTable& table) const {
    using enum TargetLanguageOptions::Rounding;
    if (table_rounding == all || (table_rounding == large && table.rule_count() >= large_table))
      table.pack(Precision::rounded);
  }
};

}  // namespace graft

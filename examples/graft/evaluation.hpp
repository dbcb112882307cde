// Every metric of graft score, for each run of each system.
#pragma once

#include <array>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "graft/tune/chrf.hpp"
#include "graft/tune/compare_runs.hpp"
#include "graft/tune/ter.hpp"
#include "scored_text.hpp"

namespace graft::program {

struct AllStats {
  MetricStats words;
  ChrfStats characters;
  TerStats edits;

  AllStats& operator+=(const AllStats& other) {
    words += other.words;
    characters += other.characters;
    edits += other.edits;
    return *this;
  }
};

struct Metric {
  const char* key;
  const char* label;
  int decimals;
  double (*value)(const AllStats&);
};

inline constexpr std::array<Metric, 5> metrics{
    {{"bleu", "BLEU", 2, [](const AllStats& stats) { return stats.words.bleu(); }},
     {"nist", "NIST", 4, [](const AllStats& stats) { return stats.words.nist(); }},
     {"wer", "WER", 2, [](const AllStats& stats) { return stats.words.word_error_rate(); }},
     {"chrf", "chrF", 2, [](const AllStats& stats) { return stats.characters.chrf(); }},
     {"ter", "TER", 2, [](const AllStats& stats) { return stats.edits.ter(); }}}};
/// These are indices into `metrics`.
enum MetricIndex : std::size_t { bleu_metric, nist_metric, wer_metric, chrf_metric, ter_metric };

/// One output file.
struct ScoredRun {
  ScoredText text;
  std::vector<AllStats> sentences{};
  AllStats total{};
};

struct ScoredSystem {
  std::string name;
  std::vector<ScoredRun> runs{};
  /// For each metric, the scores of each run. It is empty until resample_systems() has been called.
  std::array<std::vector<BootstrapScores>, metrics.size()> scores{};
};

struct Evaluation {
  std::vector<ScoredText> references;
  /// The first is the baseline.
  std::vector<ScoredSystem> systems;
  Tokenizer tokenizer = Tokenizer::v13a;
  /// It names the settings on which the figures depend.
  std::string signature{};
};

/// Fills in the statistics of each run from its text.
void score_runs(Evaluation& evaluation, std::size_t threads);
void resample_systems(Evaluation& evaluation, const BootstrapOptions& options, std::size_t threads);

/// Returns the references of one sentence. An empty one counts only where all are.
std::vector<std::string> references_of(const Evaluation& evaluation, std::size_t sentence);

nlohmann::ordered_json scores_json(const ScoredRun& run, bool with_sentences);
/// Returns a line for each sentence of each run, with tabs between the fields, after a line that names those.
std::string sentence_scores_text(const Evaluation& evaluation);

}  // namespace graft::program

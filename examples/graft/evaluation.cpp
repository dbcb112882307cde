#include "evaluation.hpp"

#include "graft/core/detail/visible_text.hpp"

namespace graft::program {
namespace {

constexpr std::array sentence_metrics{bleu_metric, chrf_metric, ter_metric, wer_metric};

double sentence_score(MetricIndex metric, const AllStats& stats) {
  return metric == bleu_metric ? stats.words.bleu_stats.sentence_bleu() : metrics[metric].value(stats);
}

}  // namespace

std::vector<std::string> references_of(const Evaluation& evaluation, std::size_t sentence) {
  std::vector<std::string> lines;
  for (const ScoredText& set : evaluation.references) {
    if (!set.lines[sentence].empty()) lines.push_back(set.lines[sentence]);
  }
  if (lines.empty()) lines.emplace_back();
  return lines;
}

void score_runs(Evaluation& evaluation, std::size_t threads) {
  std::vector<std::vector<std::string>> sets;
  sets.reserve(evaluation.references.size());
  for (const ScoredText& set : evaluation.references) sets.push_back(set.lines);
  const References references(sets, evaluation.tokenizer);
  for (ScoredSystem& system : evaluation.systems) {
    for (ScoredRun& run : system.runs) {
      run.sentences.resize(references.size());
      parallel_for(references.size(), threads, [&](std::size_t i) {
        const std::string& line = run.text.lines[i];
        std::vector<std::string> wanted = references_of(evaluation, i);
        AllStats& stats = run.sentences[i];
        stats.words = {references, i, line};
        stats.characters = chrf_stats(line, wanted);
        std::ranges::transform(wanted, wanted.begin(), fully_lowercased);
        stats.edits = ter_stats(fully_lowercased(line), wanted);
      });
      for (const AllStats& sentence : run.sentences) run.total += sentence;
    }
  }
}

void resample_systems(Evaluation& evaluation, const BootstrapOptions& options, std::size_t threads) {
  std::vector<std::function<double(const AllStats&)>> values;
  values.reserve(metrics.size());
  for (const Metric& metric : metrics) values.emplace_back(metric.value);
  for (ScoredSystem& system : evaluation.systems) {
    for (const ScoredRun& run : system.runs) {
      std::vector<BootstrapScores> scores = bootstrap_scores(run.sentences, values, options, threads);
      for (std::size_t i = 0; i < metrics.size(); ++i) system.scores[i].push_back(std::move(scores[i]));
    }
  }
}

nlohmann::ordered_json scores_json(const ScoredRun& run, bool with_sentences) {
  nlohmann::ordered_json json;
  for (const Metric& metric : metrics) json[metric.key] = metric.value(run.total);
  const MetricStats& words = run.total.words;
  json["precisions"] = words.bleu_stats.precisions();
  json["recalls"] = {words.recall(1), words.recall(2), words.recall(3), words.recall(4)};
  json["brevity_penalty"] = words.bleu_stats.brevity_penalty();
  json["length"] = static_cast<std::size_t>(words.bleu_stats.length());
  json["reference_length"] = static_cast<std::size_t>(words.bleu_stats.reference_length);
  if (!with_sentences) return json;
  for (const AllStats& stats : run.sentences) {
    nlohmann::ordered_json& sentence = json["sentences"].emplace_back();
    for (const MetricIndex metric : sentence_metrics)
      sentence[metrics[metric].key] = sentence_score(metric, stats);
  }
  return json;
}

std::string sentence_scores_text(const Evaluation& evaluation) {
  std::string text = "system\trun\tsentence";
  for (const MetricIndex metric : sentence_metrics) text.append("\t").append(metrics[metric].key);
  for (const ScoredSystem& system : evaluation.systems) {
    const std::string name = graft::detail::with_visible_controls(system.name);
    for (std::size_t run = 0; run < system.runs.size(); ++run) {
      std::size_t number = 0;
      for (const AllStats& stats : system.runs[run].sentences) {
        text.append("\n").append(name).append("\t").append(std::to_string(run + 1));
        text.append("\t").append(std::to_string(++number));
        for (const MetricIndex metric : sentence_metrics)
          text.append("\t").append(format_fixed(sentence_score(metric, stats), 2));
      }
    }
  }
  return text + '\n';
}

}  // namespace graft::program

// graft score: automatic metrics of outputs, and whether they differ significantly.
#include <set>

#include "command.hpp"
#include "graft/io/output_file.hpp"
#include "input.hpp"
#include "json_text.hpp"
#include "report_page.hpp"
#include "results_table.hpp"

namespace graft::program {
namespace {

struct ScoreOptions {
  Tokenizer tokenizer = Tokenizer::v13a;
  InputFormat format = InputFormat::automatic;
  TableStyle table = TableStyle::text;
  BootstrapOptions bootstrap;

  void describe(SettingList& list) {
    list.choice("tokenize", tokenizer, tokenizer_names(), "sacreBLEU's tokenizer to apply");
    list.choice("reference-format", format, format_choices(), "format of the references");
    list.choice("table", table, {"text", "markdown", "latex"}, "print a table of the systems in this form");
    bootstrap.describe(list);
  }
};

struct SystemFiles {
  std::string name;
  std::vector<std::string> paths;
};

SystemFiles parse_system_files(const std::string& value) {
  const std::size_t equals = value.find('=');
  SystemFiles system{value.substr(0, equals), {}};
  for (std::size_t start = equals; start != std::string::npos;) {
    const std::size_t end = value.find(',', ++start);
    system.paths.push_back(value.substr(start, end - start));
    start = end;
  }
  if (system.name.empty() || system.paths.empty() || std::ranges::count(system.paths, "") > 0)
    throw UsageError("--system takes a name and the files of its runs, as in base=1.out,2.out, not '" +
                     value + "'");
  return system;
}

/// The baseline comes first.
std::vector<SystemFiles> systems_to_score(const Call& call) {
  std::vector<SystemFiles> systems;
  if (!call.has("system")) {
    const auto named_by_file = [](const std::string& path) {
      return SystemFiles{path == "-" ? "standard input" : path, {path}};
    };
    if (call.has("compare")) systems.push_back(named_by_file(call.text("compare")));
    systems.push_back(named_by_file(call.file_or_stdin("hypotheses")));
    return systems;
  }
  if (call.has("hypotheses") || call.has("compare"))
    throw UsageError(
        "with --system, give every output as NAME=FILE, with commas and no spaces between a system's files");
  for (const std::string& value : call.values.at("system")) {
    SystemFiles system = parse_system_files(value);
    if (std::ranges::count(systems, system.name, &SystemFiles::name) > 0)
      throw UsageError("two systems are called '" + system.name +
                       "'; put commas between the files of one system");
    systems.push_back(std::move(system));
  }
  return systems;
}

std::vector<std::string> output_files(const Call& call) {
  std::vector<std::string> paths;
  for (const SystemFiles& system : systems_to_score(call))
    paths.insert(paths.end(), system.paths.begin(), system.paths.end());
  return paths;
}

Evaluation read_evaluation(const Call& call, const ScoreOptions& options) {
  const std::vector<std::string> paths = output_files(call);
  const bool counts_input = call.has("frequencies") && call.text("frequencies") == "-";
  if (std::ranges::count(paths, "-") + std::ranges::count(call.values.at("reference"), "-") >
      (counts_input ? 0 : 1))
    throw UsageError("only one file can be standard input");
  Evaluation evaluation{{}, {}, options.tokenizer};
  for (const std::string& path : call.values.at("reference")) {
    std::ranges::move(read_references_to_score(path, options.format, call.has("lowercase"), call.reporter),
                      std::back_inserter(evaluation.references));
  }
  std::vector<ScoredText> outputs;
  outputs.reserve(paths.size());
  for (const std::string& path : paths) outputs.push_back(read_output_to_score(path, call.has("lowercase")));
  pair_up(evaluation.references, outputs, call.reporter);
  reconcile(evaluation.references, outputs, options.tokenizer, call.reporter);
  auto output = outputs.begin();
  for (const SystemFiles& files : systems_to_score(call)) {
    evaluation.systems.push_back({files.name});
    for (std::size_t run = 0; run < files.paths.size(); ++run)
      evaluation.systems.back().runs.push_back({std::move(*output++)});
  }
  return evaluation;
}

void warn_of_too_few_runs(const Evaluation& evaluation, const Reporter& reporter) {
  for (const ScoredSystem& system : evaluation.systems) {
    std::set<std::vector<std::string>> distinct;
    for (const ScoredRun& run : system.runs) distinct.insert(run.text.lines);
    if (distinct.size() == system.runs.size()) continue;
    reporter.warn(
        "runs of '" + system.name +
        "' have the same output, so the luck of tuning may be understated; tune each run with --fresh and a "
        "--seed of its own");
  }
  const auto has_one_run = [](const ScoredSystem& system) { return system.runs.size() == 1; };
  if (evaluation.systems.size() > 1 && std::ranges::all_of(evaluation.systems, has_one_run))
    reporter.note("each system has one run, so p covers the choice of test set but not the luck of tuning");
}

std::string signature_of(const Evaluation& evaluation, const Call& call, const ScoreOptions& options) {
  std::string signature = "nrefs:" + std::to_string(evaluation.references.size()) +
                          (call.has("lowercase") ? "|case:lc" : "|case:mixed") +
                          "|tok:" + tokenizer_name(options.tokenizer) +
                          "|smooth:exp|chrf:c6,w0,b2|ter:lc,tercom";
  if (evaluation.systems.size() > 1) {
    signature += "|samples:" + std::to_string(options.bootstrap.samples) +
                 "|seed:" + std::to_string(options.bootstrap.seed);
  }
  return signature + "|graft:" + version_text();
}

std::string metric_label(const Metric& metric) {
  std::string label = metric.label;
  label.resize(8, ' ');
  return label;
}

std::string by_order(const std::array<double, BleuStats::order>& values) {
  std::string text;
  for (const double value : values) text += (text.empty() ? "" : "/") + format_fixed(value, 1);
  return text;
}

std::string scores_text(const AllStats& stats) {
  const auto line = [&](MetricIndex index) {
    return metric_label(metrics[index]) + format_fixed(metrics[index].value(stats), metrics[index].decimals) +
           '\n';
  };
  const MetricStats& words = stats.words;
  const BleuStats& bleu = words.bleu_stats;
  // Scripts may count on the places of the first five lines.
  return line(bleu_metric) + line(nist_metric) + line(wer_metric) + "n-grams precision " +
         by_order(bleu.precisions()) + ", recall " +
         by_order({words.recall(1), words.recall(2), words.recall(3), words.recall(4)}) + "\nlength  " +
         format_fixed(bleu.length(), 0) + " for " + format_fixed(bleu.reference_length, 0) +
         ", brevity penalty " + format_fixed(bleu.brevity_penalty(), 3) + '\n' + line(chrf_metric) +
         line(ter_metric);
}

std::string comparison_text(const Metric& metric, double other_score, const Comparison& result) {
  const auto with_sign = [&](double value) {
    return (value >= 0 ? "+" : "") + format_fixed(value, metric.decimals);
  };
  return metric_label(metric) + format_fixed(other_score, metric.decimals) + ", difference " +
         with_sign(result.difference) + ", 95% interval " + with_sign(result.low) + " to " +
         with_sign(result.high) + ", p = " + format_fixed(result.p_value, 4) + '\n';
}

/// Returns the scores of one output, and their paired bootstrap against that of --compare.
std::string single_output_result(const Evaluation& evaluation, const Call& call) {
  const ScoredSystem& output = evaluation.systems.back();
  nlohmann::ordered_json json = scores_json(output.runs.front(), call.has("sentences"));
  json["signature"] = evaluation.signature;
  std::string text = scores_text(output.runs.front().total) + "signature " + evaluation.signature + '\n';
  if (call.has("compare")) {
    const ScoredSystem& other = evaluation.systems.front();
    json["other"] = scores_json(other.runs.front(), call.has("sentences"));
    text += "\nagainst " + call.text("compare") + '\n';
    for (std::size_t i = 0; i < metrics.size(); ++i) {
      const Comparison result = compare_outputs(output.scores[i].front(), other.scores[i].front());
      json["comparison"][metrics[i].key] = {{"difference", result.difference},
                                            {"low", result.low},
                                            {"high", result.high},
                                            {"p_value", result.p_value}};
      text += comparison_text(metrics[i], other.scores[i].front().real, result);
    }
  }
  return call.has("json") ? json_text(json) + '\n' : text;
}

std::string page_of(const Evaluation& evaluation, const Call& call) {
  WordFrequencies frequencies;
  if (!call.has("frequencies")) {
    for (const std::string& line : evaluation.references.front().lines)
      count_words(line, evaluation.tokenizer, frequencies);
    return report_page(evaluation, frequencies, "the reference");
  }
  const std::vector<ScoredText> texts = read_references_to_score(
      call.text("frequencies"), InputFormat::automatic, call.has("lowercase"), call.reporter);
  for (const std::string& line : texts.front().lines) count_words(line, evaluation.tokenizer, frequencies);
  return report_page(evaluation, frequencies, texts.front().name);
}

int score_output(const Call& call) {
  const auto options = call.options<ScoreOptions>();
  const bool as_table = call.has("system") || call.has("table");
  const bool resamples = as_table || call.has("compare") || call.has("report");
  if (!resamples) call.warn_no_effect(flags_of<BootstrapOptions>(), "without --compare or --system");
  if (!call.has("report")) call.warn_no_effect("frequencies", "without --report");
  if (call.has("table") && (call.has("json") || call.has("sentences")))
    throw UsageError("--table cannot be given with --json or --sentences");
  if (call.has("report")) require_writable(call.text("report"));

  Evaluation evaluation = read_evaluation(call, options);
  evaluation.signature = signature_of(evaluation, call, options);
  if (as_table) warn_of_too_few_runs(evaluation, call.reporter);
  score_runs(evaluation, call.threads);
  if (resamples) resample_systems(evaluation, options.bootstrap, call.threads);
  if (call.has("report") && call.text("report") == "-") {
    call.print(page_of(evaluation, call));
    return 0;
  }
  if (call.has("report")) {
    OutputFile page(call.text("report"));
    page.write(page_of(evaluation, call));
    page.commit();
  }
  if (call.has("sentences") && !call.has("json")) {
    call.print(sentence_scores_text(evaluation));
  } else if (!as_table) {
    call.print(single_output_result(evaluation, call));
  } else {
    call.print(call.has("json") ? json_text(results_json(evaluation, call.has("sentences"))) + '\n'
                                : results_table(evaluation, options.table));
  }
  return 0;
}

}  // namespace

Command score_command() {
  const std::vector<Flag> flags{
      {"reference", "FILE", "reference translations; repeat for several", Flag::one_or_more},
      {"hypotheses", "FILE", "the output to score [standard input]", Flag::positional},
      {"compare", "FILE", "a second output, to test the difference by paired bootstrap"},
      {"system", "NAME=FILE,...",
       "a system's outputs from several tunings; repeat it to compare others with the first", Flag::repeated},
      {"report", "PAGE",
       "also write an HTML page of the scores, with plots and the sentences that differ most"},
      {"frequencies", "FILE",
       "for --report: the text in which words are counted, such as the training target"},
      lowercase_flag("ignore case"),
      {"sentences", "", "print the scores of each sentence", Flag::bare},
      {"json", "", "print one JSON object", Flag::bare}};
  return Command{.name = "score",
                 .summary = "measure BLEU, chrF, TER and more, and compare systems",
                 .flags = flags + flags_of<ScoreOptions>(),
                 .run = score_output,
                 .more_inputs = output_files};
}

}  // namespace graft::program

#include "results_table.hpp"

#include <unicode/uchar.h>

#include <map>

#include "graft/core/detail/visible_text.hpp"

namespace graft::program {
namespace {

using TableCells = std::vector<std::vector<std::string>>;

/// Returns the columns that the text takes on a terminal.
std::size_t terminal_width(std::string_view text) {
  std::size_t width = 0;
  while (!text.empty()) {
    const std::int32_t code = graft::detail::take_character(text);
    const std::int32_t kind = u_getIntPropertyValue(code, UCHAR_EAST_ASIAN_WIDTH);
    if (u_charType(code) != U_NON_SPACING_MARK) width += kind == U_EA_WIDE || kind == U_EA_FULLWIDTH ? 2 : 1;
  }
  return width;
}

/// Pads the cells of each column to one width: the names on their right, and the figures on their left.
void align_columns(TableCells& cells) {
  for (std::size_t column = 0; column < cells.front().size(); ++column) {
    std::size_t width = 0;
    for (const auto& row : cells) width = std::max(width, terminal_width(row[column]));
    for (auto& row : cells)
      row[column].insert(column == 0 ? row[column].size() : 0, width - terminal_width(row[column]), ' ');
  }
}

std::string joined_cells(const std::vector<std::string>& row, std::string_view separator) {
  std::string line = row.front();
  for (const std::string& cell : std::span(row).subspan(1)) line.append(separator).append(cell);
  return line;
}

std::string markdown_text(std::string_view text) {
  std::string escaped;
  for (const char letter : graft::detail::with_visible_controls(text)) {
    if (std::string_view("\\`*_[]<>|&~$:@").find(letter) != std::string_view::npos) escaped += '\\';
    escaped += letter;
  }
  return escaped;
}

/// The result needs no package, and means the same in LaTeX's default font encoding.
std::string latex_text(std::string_view text) {
  static const std::map<std::int32_t, std::string_view> spellings{{'\\', "\\textbackslash{}"},
                                                                  {'^', "\\textasciicircum{}"},
                                                                  {'~', "\\textasciitilde{}"},
                                                                  {'<', "\\textless{}"},
                                                                  {'>', "\\textgreater{}"},
                                                                  {'|', "\\textbar{}"},
                                                                  {'"', "\\texttt{\\char34}"},
                                                                  {'`', "\\texttt{\\char18}"},
                                                                  {'[', "{[}"},
                                                                  {'*', "{*}"},
                                                                  {'-', "{-}"},
                                                                  {U'±', "$\\pm$"}};
  const std::string visible = graft::detail::with_visible_controls(text);
  std::string escaped;
  for (std::string_view rest = visible; !rest.empty();) {
    const std::string_view before = rest;
    const std::int32_t code = graft::detail::take_character(rest);
    if (const auto found = spellings.find(code); found != spellings.end()) {
      // A hyphen needs its braces only where it would join the next into a dash.
      escaped += code == '-' && !rest.starts_with('-') ? "-" : found->second;
    } else if ((code >= 0x2400 && code <= 0x2421) || code == 0xFFFD) {
      // These stand for control characters, and LaTeX's fonts lack them.
      escaped += "\\fbox{?}";
    } else {
      if (std::string_view("#$%&_{}").find(before.front()) != std::string_view::npos) escaped += '\\';
      escaped += before.substr(0, before.size() - rest.size());
    }
  }
  return escaped;
}

std::string plain_table(const TableCells& cells, const std::string& signature) {
  std::string text;
  for (const auto& row : cells) {
    const std::string line = joined_cells(row, "  ");
    text.append(line, 0, line.find_last_not_of(' ') + 1) += '\n';
  }
  return text + "signature " + signature + '\n';
}

std::string markdown_table(const TableCells& cells, const std::string& signature) {
  std::string text;
  for (const auto& row : cells) {
    text.append("| ").append(joined_cells(row, " | ")).append(" |\n");
    if (&row != &cells.front()) continue;
    text += "| --- |";
    for (std::size_t column = 1; column < row.size(); ++column) text += " ---: |";
    text += '\n';
  }
  return text + "\nSignature: `" + signature + "`\n";
}

std::string latex_table(const TableCells& cells, const std::string& signature) {
  std::string text = "% signature " + signature + "\n\\begin{tabular}{l";
  text.append(cells.front().size() - 1, 'r').append("}\n\\hline\n");
  for (const auto& row : cells)
    text.append(joined_cells(row, " & ")).append(&row == &cells.front() ? " \\\\\n\\hline\n" : " \\\\\n");
  return text + "\\hline\n\\end{tabular}\n";
}

double length_ratio(const ScoredSystem& system) {
  BleuStats sum;
  for (const ScoredRun& run : system.runs) sum += run.total.words.bleu_stats;
  return sum.length() / std::max(1.0, sum.reference_length);
}

}  // namespace

TableCells results_cells(const Evaluation& evaluation) {
  constexpr std::array shown{bleu_metric, chrf_metric, ter_metric};
  const bool compares = evaluation.systems.size() > 1;
  TableCells cells{{"system", "runs"}};
  for (const MetricIndex metric : shown) {
    cells.front().emplace_back(metrics[metric].label);
    if (compares) cells.front().emplace_back("p");
  }
  cells.front().emplace_back("length");
  const ScoredSystem& baseline = evaluation.systems.front();
  for (const ScoredSystem& system : evaluation.systems) {
    std::vector<std::string> row{system.name, std::to_string(system.runs.size())};
    for (const MetricIndex metric : shown) {
      const RunSummary summary = summarize_runs(system.scores[metric]);
      row.push_back(format_fixed(summary.mean, 2));
      if (system.runs.size() > 1) row.back().append(" ± ").append(format_fixed(summary.tuning_deviation, 2));
      if (!compares) continue;
      const double p = compare_runs(system.scores[metric], baseline.scores[metric]).p_value;
      row.push_back(&system == &baseline ? "" : p < 0.001 ? "<0.001" : format_fixed(p, 3));
    }
    row.push_back(format_fixed(length_ratio(system), 3));
    cells.push_back(std::move(row));
  }
  return cells;
}

std::string results_table(const Evaluation& evaluation, TableStyle style) {
  TableCells cells = results_cells(evaluation);
  for (auto& row : cells) {
    if (style == TableStyle::latex) std::ranges::transform(row, row.begin(), latex_text);
    if (style == TableStyle::markdown) row.front() = markdown_text(row.front());
    if (style == TableStyle::text) row.front() = graft::detail::with_visible_controls(row.front());
  }
  align_columns(cells);
  if (style == TableStyle::latex) return latex_table(cells, evaluation.signature);
  return (style == TableStyle::markdown ? markdown_table : plain_table)(cells, evaluation.signature);
}

nlohmann::ordered_json results_json(const Evaluation& evaluation, bool with_sentences) {
  nlohmann::ordered_json json;
  const ScoredSystem& baseline = evaluation.systems.front();
  for (const ScoredSystem& system : evaluation.systems) {
    nlohmann::ordered_json& entry = json["systems"].emplace_back();
    entry["name"] = system.name;
    for (std::size_t i = 0; i < metrics.size(); ++i) {
      const RunSummary summary = summarize_runs(system.scores[i]);
      nlohmann::ordered_json& figures = entry[metrics[i].key];
      figures = {{"mean", summary.mean},
                 {"deviation", summary.tuning_deviation},
                 {"test_set_deviation", summary.test_set_deviation}};
      if (&system == &baseline) continue;
      const RunComparison comparison = compare_runs(system.scores[i], baseline.scores[i]);
      figures["difference"] = comparison.difference;
      figures["p_value"] = comparison.p_value;
    }
    entry["length_ratio"] = length_ratio(system);
    for (const ScoredRun& run : system.runs) {
      nlohmann::ordered_json& scores = entry["runs"].emplace_back();
      scores["file"] = run.text.name;
      scores.update(scores_json(run, with_sentences));
    }
  }
  json["signature"] = evaluation.signature;
  return json;
}

}  // namespace graft::program

#include "report_page.hpp"

#include <cmath>
#include <filesystem>

#include "graft/explain/detail/html.hpp"
#include "graft/explain/detail/page.hpp"
#include "results_table.hpp"

namespace graft::program {
namespace {

using graft::detail::Html;

constexpr std::size_t sentences_each_way = 10;
constexpr std::size_t colour_count = 8;

/// A page is passed on to others, who have no use for the names of its author's folders.
std::string short_name(const std::string& path) { return std::filesystem::path(path).filename().string(); }

Html report_style() {
  return Html().add(R"(.results, .results .number { width: auto }
.results th, .results td { padding: 4px 22px 4px 0 }
.results td:first-child { min-width: 120px }
.plot { width: 100%; max-width: 620px }
.plot text { font-size: 12px; fill: #586270; text-anchor: middle; dominant-baseline: central }
.plot .tick { text-anchor: end }
.plot line { stroke: #e3e6ea }
.plot rect { fill: var(--ink) }
.key { margin-right: 16px }
.key::before { content: ""; display: inline-block; width: 10px; height: 10px; margin-right: 5px; background: var(--ink) }
.example { margin: 10px 0; table-layout: fixed; border-top: 1px solid #d9dde3 }
h4 { margin: 12px 0 0 }
.example th { width: 22%; white-space: normal; overflow-wrap: anywhere }
.example td, .example th { border: 0 }
.example .number { width: 52px }
mark { background: #fbe0da; color: #7c3524 }
)");
}

Html name_with_colour(const Evaluation& evaluation, std::size_t system) {
  return Html().add(R"(<span class="key c$"><bdi>$</bdi></span>)", system % colour_count,
                    evaluation.systems[system].name);
}

void add_results(Html& html, const Evaluation& evaluation) {
  const auto cells = results_cells(evaluation);
  html.add(
      R"(<section id="results"><h2>Scores</h2><div class="scroll"><table class="results"><tr><th>$</th>)",
      cells[0][0]);
  for (const std::string& cell : std::span(cells[0]).subspan(1))
    html.add(R"(<th class="number">$</th>)", cell);
  for (std::size_t row = 1; row < cells.size(); ++row) {
    html.add("</tr>\n<tr><td>$</td>", name_with_colour(evaluation, row - 1));
    for (const std::string& cell : std::span(cells[row]).subspan(1))
      html.add(R"(<td class="number">$</td>)", cell);
  }
  html.add(R"(</tr></table></div>
<p class="note">Each score is the mean over a system's runs, with their standard deviation if there are several. A lower TER is
better. The value p is against the first system, and the length is over the reference's.</p>
<p class="note">Signature: <code>$</code></p></section>
)",
           evaluation.signature);
}

/// Returns bars from 0 up, in a group for each range.
Html bar_plot(const Evaluation& evaluation, const Breakdown& breakdown, const std::string& title,
              const std::string& unit) {
  constexpr double left = 36;
  constexpr double width = 560;
  constexpr double bottom = 230;
  constexpr double height = 220;
  double most = 1;
  for (const Breakdown::Bucket& bucket : breakdown.buckets)
    most = std::max(most, std::ranges::max(bucket.scores));
  const int tick = most > 50 ? 20 : most > 20 ? 10 : 5;
  const int top = tick * static_cast<int>(std::ceil(most / tick - 1e-9));
  const auto pixels = [](double value) { return format_fixed(value, 1); };
  Html html;
  html.add(R"(<svg class="plot" viewBox="0 0 600 274" role="img" aria-label="$">)", title);
  for (int value = 0; value <= top; value += tick) {
    const std::string y = pixels(bottom - height * value / top);
    html.add(R"(<line x1="$" x2="$" y1="$" y2="$"/><text class="tick" x="$" y="$">$</text>)", pixels(left),
             pixels(left + width), y, y, pixels(left - 6), y, value);
  }
  const double group = width / std::max(1.0, static_cast<double>(breakdown.buckets.size()));
  const double bar = std::min(48.0, 0.76 * group / static_cast<double>(evaluation.systems.size()));
  double middle = left + group / 2;
  for (const Breakdown::Bucket& bucket : breakdown.buckets) {
    double x = middle - bar * static_cast<double>(bucket.scores.size()) / 2;
    for (std::size_t system = 0; system < bucket.scores.size(); ++system, x += bar) {
      const double size = height * bucket.scores[system] / top;
      html.add(R"(<rect class="c$" x="$" y="$" width="$" height="$"><title>$: $</title></rect>)",
               system % colour_count, pixels(x), pixels(bottom - size), pixels(0.92 * bar), pixels(size),
               evaluation.systems[system].name, format_fixed(bucket.scores[system], 2));
    }
    html.add(R"(<text x="$" y="$">$</text><text x="$" y="$">($)</text>)", pixels(middle), pixels(bottom + 14),
             bucket.range, pixels(middle), pixels(bottom + 31), bucket.size);
    html.add("\n");
    middle += group;
  }
  html.add(R"(</svg><details><summary>The figures</summary><div class="scroll"><table><tr><th></th>)");
  for (const Breakdown::Bucket& bucket : breakdown.buckets)
    html.add(R"(<th class="number">$</th>)", bucket.range);
  for (std::size_t system = 0; system < evaluation.systems.size(); ++system) {
    html.add("</tr>\n<tr><td>$</td>", name_with_colour(evaluation, system));
    for (const Breakdown::Bucket& bucket : breakdown.buckets)
      html.add(R"(<td class="number">$</td>)", format_fixed(bucket.scores[system], 2));
  }
  html.add("</tr></table></div></details>");
  return Html().add(R"(<div><h3>$</h3><p class="note">$</p>$</div>)", title, unit, html);
}

void add_plots(Html& html, const Evaluation& evaluation, const WordFrequencies& frequencies,
               const std::string& counted_in) {
  html.add(R"(<section id="plots"><h2>Where the scores come from</h2><p>)");
  for (std::size_t system = 0; system < evaluation.systems.size(); ++system)
    html.add("$ ", name_with_colour(evaluation, system));
  html.add(
      R"(</p><div class="columns">$$</div></section>)",
      bar_plot(evaluation, bleu_by_length(evaluation), "BLEU by sentence length",
               "The length is the reference's, in tokens. The number of sentences is in brackets."),
      bar_plot(evaluation, word_accuracy_by_frequency(evaluation, frequencies), "Word accuracy by frequency",
               "The F-measure of words, by their count in " + short_name(counted_in) +
                   ". The number of words is in brackets."));
}

/// Marks the tokens of a line that no reference has.
Html with_marked_errors(std::string_view line, const std::vector<std::string>& references,
                        Tokenizer tokenizer) {
  WordFrequencies wanted;
  for (const std::string& reference : references) count_words(reference, tokenizer, wanted);
  Html html;
  for (const std::string& token : scoring_tokens(line, tokenizer)) {
    const std::size_t start = line.find(token);
    // A tokenizer may have rewritten the token, as 13a does with an entity.
    if (start == std::string_view::npos) break;
    html.add("$", line.substr(0, start));
    wanted.contains(token) ? html.add("$", token) : html.add("<mark>$</mark>", token);
    line.remove_prefix(start + token.size());
  }
  return html.add("$", line);
}

void add_leads(Html& html, const Evaluation& evaluation, std::size_t winner, std::size_t loser) {
  const std::vector<std::size_t> sentences = largest_leads(
      median_run(evaluation.systems[winner]), median_run(evaluation.systems[loser]), sentences_each_way);
  html.add("<div><h4>Where <bdi>$</bdi> is better</h4>", evaluation.systems[winner].name);
  if (sentences.empty()) html.add(R"(<p class="note">There is no such sentence.</p>)");
  for (const std::size_t sentence : sentences) {
    const std::vector<std::string> references = references_of(evaluation, sentence);
    html.add(R"(<table class="example">)");
    for (const std::string& reference : references) {
      html.add(R"(<tr><th>reference $</th><td dir="auto">$</td><td class="number"></td></tr>)", sentence + 1,
               reference);
    }
    for (const std::size_t system : {std::min(winner, loser), std::max(winner, loser)}) {
      const ScoredRun& run = median_run(evaluation.systems[system]);
      html.add(R"(<tr><th>$</th><td dir="auto">$</td><td class="number">$</td></tr>)",
               name_with_colour(evaluation, system),
               with_marked_errors(run.text.lines[sentence], references, evaluation.tokenizer),
               format_fixed(run.sentences[sentence].characters.chrf(), 1));
    }
    html.add("</table>\n");
  }
  html.add("</div>");
}

}  // namespace

std::string report_page(const Evaluation& evaluation, const WordFrequencies& frequencies,
                        const std::string& counted_in) {
  Html html = graft::detail::page_start(
      "Translations scored against " + short_name(evaluation.references.front().name), report_style());
  add_results(html, evaluation);
  add_plots(html, evaluation, frequencies, counted_in);
  for (std::size_t system = 1; system < evaluation.systems.size(); ++system) {
    html.add(R"(<section class="differences"><h2><bdi>$</bdi> against <bdi>$</bdi></h2>
<p class="note">These sentences differ most in chrF, which stands on the right, in each system's run of median BLEU. Words that no
reference has are marked.</p><div class="columns">)",
             evaluation.systems[system].name, evaluation.systems.front().name);
    add_leads(html, evaluation, system, 0);
    add_leads(html, evaluation, 0, system);
    html.add("</div></section>\n");
  }
  return html.add("</body></html>\n").text();
}

}  // namespace graft::program

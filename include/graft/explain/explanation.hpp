// One sentence's section of an HTML page that explains its translation: the source tree coloured by rule, the
// links to the output, each feature's share of the score, and what sets the other translations apart. See
// explanation_page.hpp for the rest of the page. No word, label or name is ever read as markup.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "graft/explain/detail/figure.hpp"
#include "graft/explain/explanation_page.hpp"
#include "graft/search/weights.hpp"

namespace graft {

namespace detail {

inline std::string signed_score(double value) {
  const std::string digits = format_fixed(std::abs(value), 3);
  return digits == "0.000" ? digits : (value < 0 ? "−" : "+") + digits;
}

/// `other`, with what it adds to `best` and what it drops marked, by their longest common subsequence.
inline Html word_difference(std::span<const std::string> best, std::span<const std::string> other) {
  std::vector common(best.size() + 1, std::vector<std::uint16_t>(other.size() + 1));
  for (std::size_t i = best.size(); i-- > 0;) {
    for (std::size_t j = other.size(); j-- > 0;) {
      common[i][j] =
          best[i] == other[j] ? common[i + 1][j + 1] + 1 : std::max(common[i + 1][j], common[i][j + 1]);
    }
  }
  Html html;
  for (std::size_t i = 0, j = 0; i < best.size() || j < other.size();) {
    if (i < best.size() && j < other.size() && best[i] == other[j]) {
      html.add("<bdi>$</bdi> ", other[j++]);
      ++i;
    } else if (j == other.size() || (i < best.size() && common[i + 1][j] >= common[i][j + 1])) {
      html.add("<del>$</del> ", best[i++]);
    } else {
      html.add("<ins>$</ins> ", other[j++]);
    }
  }
  return html;
}

/// Gives each sparse name of these translations a column, after those in `names`.
inline std::vector<Translation> with_sparse_as_dense(std::span<const Translation> translations,
                                                     std::vector<std::string>& names) {
  std::map<std::string, Eigen::Index> columns;
  for (const Translation& translation : translations) {
    for (const SparseValue& sparse : translation.sparse) {
      if (columns.try_emplace(sparse.name, std::ssize(names)).second) names.push_back(sparse.name);
    }
  }
  std::vector<Translation> widened(translations.begin(), translations.end());
  for (Translation& translation : widened) {
    translation.features.conservativeResizeLike(Eigen::VectorXd::Zero(std::ssize(names)));
    for (const SparseValue& sparse : translation.sparse)
      translation.features[columns[sparse.name]] = sparse.value;
  }
  return widened;
}

class Section {
 public:
  Section(const Sentence& sentence, const PlainForest& forest, std::span<const std::string> feature_names,
          const NamedWeights& weights)
      : sentence_(sentence), forest_(forest), names_(feature_names) {
    for (const std::string_view word : tokens(sentence)) source_.emplace_back(word);
    for (const std::string& name : feature_names) {
      const auto found = weights.find(name);
      weights_.push_back(found == weights.end() ? 0 : found->second);
    }
  }

  Html render(std::size_t number, std::span<const Translation> translations, std::string_view note) const {
    Html html;
    html.add(R"(<section id="s$"><h2><a href="#s$">$</a> <bdi>$</bdi></h2>)", number, number, number,
             join_tokens(source_));
    if (translations.empty()) {
      return html.add("<p class=\"note\">$</p></section>\n",
                      source_.empty() ? "Empty input." : "No translation.");
    }
    const Translation& best = translations.front();
    const Outline outline = outline_of(best);
    html.add(R"(<p class="output"><bdi>$</bdi></p>)", join_tokens(best.words));
    if (!note.empty()) html.add(R"(<p class="note">$</p>)", note);
    html.add(R"(<div class="scroll">$</div>)", Figure(sentence_, source_, best, outline).svg());
    html.add(R"(<div class="columns"><div><h3>Rules</h3><div class="rules">$</div>)", rule_table(outline));
    if (translations.size() > 1) html.add("<h3>The $ best</h3>$", translations.size(), rivals(translations));
    html.add(R"(</div><div><h3>Features</h3><div class="scroll">$</div></div></div>)", feature_table(best));
    return html.add("</section>\n");
  }

 private:
  Outline outline_of(const Translation& translation) const {
    return OutlineBuilder(forest_, translation, source_).take();
  }

  std::vector<double> shares(const Translation& translation) const {
    std::vector<double> weighted = weights_;
    for (std::size_t i = 0; i < weighted.size(); ++i) weighted[i] *= translation.features[Eigen::Index(i)];
    return weighted;
  }

  /// Indices, those of the values furthest from 0 first.
  static std::vector<std::size_t> by_size(const std::vector<double>& values) {
    std::multimap<double, std::size_t> sorted;
    for (std::size_t i = 0; i < values.size(); ++i) sorted.emplace(-std::abs(values[i]), i);
    std::vector<std::size_t> order;
    order.reserve(sorted.size());
    for (const auto& [size, index] : sorted) order.push_back(index);
    return order;
  }

  static Html chip(const Outline& outline, std::uint32_t rule) {
    return Html().add(R"(<span class="chip $">$</span> )", colour_class(outline.colour(rule)), rule + 1);
  }

  static Html side(const Outline& outline, const std::vector<Outline::Item>& items) {
    Html html;
    for (const Outline::Item& item : items) {
      item.rule == no_id ? html.add("<bdi>$</bdi> ", item.word) : html.add("$", chip(outline, item.rule));
    }
    return items.empty() ? html.add("∅") : html;
  }

  static Html rule_table(const Outline& outline) {
    Html html;
    html.add(R"(<table><tr><th class="number">rule<th>source<th>output)");
    for (std::uint32_t rule = 0; rule < outline.rules.size(); ++rule) {
      html.add(R"(<tr><td class="number">$<td>$<td>$)", chip(outline, rule),
               side(outline, outline.rules[rule].source), side(outline, outline.rules[rule].target));
    }
    return html.add("</table>");
  }

  Html feature_table(const Translation& translation) const {
    const std::vector<double> weighted = shares(translation);
    const std::vector<std::size_t> order = by_size(weighted);
    Html html;
    html.add(R"(<table><tr><th>feature<th class="number">value<th class="number">weight)"
             R"(<th class="number">share<th>)");
    std::vector<std::string_view> idle;
    for (const std::size_t i : order) {
      const double value = translation.features[Eigen::Index(i)];
      if (value == 0) {
        idle.emplace_back(names_[i]);
        continue;
      }
      const double length = weighted[i] == 0 ? 0 : 50 * std::abs(weighted[i] / weighted[order.front()]);
      html.add(R"(<tr><td class="name">$<td class="number">$<td class="number">$<td class="number">$)"
               R"(<td class="bar"><div class="$" style="margin-left:$%;width:$%"></div>)",
               names_[i], signed_score(value), signed_score(weights_[i]), signed_score(weighted[i]),
               weighted[i] < 0 ? "loss" : "gain", format_fixed(weighted[i] < 0 ? 50 - length : 50, 1),
               format_fixed(length, 1));
    }
    html.add(R"(<tfoot><tr><td colspan="3">score<td class="number">$<td></table>)",
             signed_score(translation.score));
    return idle.empty() ? html : html.add(R"(<p class="note">Features at 0: $</p>)", join_tokens(idle));
  }

  Html share_differences(const Translation& best, const Translation& other) const {
    std::vector<double> change = shares(other);
    const std::vector<double> base = shares(best);
    for (std::size_t i = 0; i < change.size(); ++i) change[i] -= base[i];
    Html html;
    for (const std::size_t i : by_size(change)) {
      const std::string amount = signed_score(change[i]);
      if (amount == "0.000") break;
      html.add(R"(<span class="$">$ $</span>&ensp; )", change[i] < 0 ? "down" : "up", names_[i], amount);
    }
    return html;
  }

  Html rivals(std::span<const Translation> translations) const {
    const Translation& best = translations.front();
    Html html;
    html.add(R"(<table><tr><th class="number">rank<th class="number">score<th class="number">gap)"
             "<th>output, and how its words and shares differ from the best");
    for (std::size_t rank = 0; rank < translations.size(); ++rank) {
      const Translation& other = translations[rank];
      html.add(R"(<tr><td class="number">$<td class="number">$<td class="number">$<td><div>$</div>)",
               rank + 1, signed_score(other.score), rank == 0 ? "" : signed_score(other.score - best.score),
               word_difference(best.words, other.words));
      if (rank == 0) continue;
      html.add(R"(<div class="shares">$</div><details><summary>its rules</summary>$</details>)",
               share_differences(best, other), rule_table(outline_of(other)));
    }
    return html.add("</table>");
  }

  const Sentence& sentence_;
  const PlainForest& forest_;
  std::span<const std::string> names_;
  std::vector<std::string> source_;
  std::vector<double> weights_;
};

}  // namespace detail

/// `translations` come from decoding the forest of `sentence`, with NbestOptions::details, and `forest` is
/// its plain_forest. `number` names the section, and `note` is shown under the output.
inline std::string explanation_section(std::size_t number, const Sentence& sentence,
                                       const PlainForest& forest, std::span<const Translation> translations,
                                       std::span<const std::string> feature_names,
                                       const NamedWeights& weights, std::string_view note = {}) {
  for (const Translation& translation : translations) {
    if (translation.steps.empty() || translation.features.size() != std::ssize(feature_names)) {
      throw UsageError("a translation to explain needs its steps, and a name for each feature");
    }
  }
  std::vector<std::string> names(feature_names.begin(), feature_names.end());
  const std::vector<Translation> widened = detail::with_sparse_as_dense(translations, names);
  return detail::Section(sentence, forest, names, weights).render(number, widened, note).text();
}

}  // namespace graft

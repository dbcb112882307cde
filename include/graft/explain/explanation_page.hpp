// The frame of an explanation page. A page is explanation_header, a section for each sentence
// (explanation.hpp), and explanation_footer. It has no script, and its policy forbids loading anything.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "graft/explain/detail/html.hpp"
#include "graft/explain/detail/page.hpp"

namespace graft {

inline std::string explanation_header(std::string_view title) {
  detail::Html style;
  style.add(R"(h2 a { color: #667080; text-decoration: none; margin-right: 6px }
.output { font-size: 17px; margin: 2px 0 }
.fault { color: #a61b1b; margin: 4px 0 }
.columns > div:first-child { flex: 4 1 520px }
.rules { max-height: 480px; overflow-y: auto }
tfoot td { font-weight: 600; border: 0 }
.name { white-space: nowrap }
.bar { width: 30%; min-width: 60px; vertical-align: middle }
.bar div { height: 10px; background: #2a7f62 }
.bar .loss { background: #c2563a }
.chip { display: inline-block; min-width: 14px; padding: 0 3px; border-radius: 4px; text-align: center;
  font-size: 12px; background: var(--fill); border: 1px solid var(--ink); white-space: nowrap }
ins { background: #d3f2df; text-decoration: underline } del { background: #fbe0da; color: #7c3524 }
.up { color: #1c6b50; white-space: nowrap } .down { color: #a8432a; white-space: nowrap }
.shares, summary { font-size: 13px }
svg text { font: 14px ui-monospace, "DejaVu Sans Mono", Menlo, Consolas, monospace; fill: #1d232b;
  text-anchor: middle; dominant-baseline: central }
svg .label { font-size: 11px }
svg .relation { font-size: 10px; fill: #586270; stroke: #fff; stroke-width: 3px; paint-order: stroke }
svg path { fill: none; stroke: #aab1bb }
svg .drop { stroke-dasharray: 2 3 }
.rule path { stroke: var(--ink); stroke-width: 2.5px }
.rule .link { stroke-width: 1.5px }
.rule rect { fill: var(--fill); stroke: var(--ink) }
svg:has(.rule:hover) .rule:not(:hover) { opacity: .25 }
.grey { --ink: #98a0ab; --fill: #f3f4f6 }
)");
  detail::Html html = detail::page_start(title, style);
  html.add(
      R"(<p class="note">A colour is one rule; point at it in a picture to see it alone. Grey rules only arrange others.
Higher scores are better.</p>
)");
  return html.text();
}

inline std::string explanation_footer() { return "</body></html>\n"; }

/// The section of a sentence that could not be read or translated.
inline std::string explanation_fault(std::size_t number, std::string_view message) {
  detail::Html html;
  html.add(R"(<section id="s$"><h2><a href="#s$">$</a></h2><p class="fault">$</p></section>)"
           "\n",
           number, number, number, message);
  return html.text();
}

}  // namespace graft

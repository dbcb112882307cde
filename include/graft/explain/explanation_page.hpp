// The frame of an explanation page. A page is explanation_header, a section for each sentence
// (explanation.hpp), and explanation_footer. It has no script, and its policy forbids loading anything.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "graft/explain/detail/html.hpp"

namespace graft {

inline std::string explanation_header(std::string_view title) {
  detail::Html html;
  html.add(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>$</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1d232b; background: #f3f4f6; margin: 0 auto; padding: 16px;
  max-width: 1280px; overflow-wrap: anywhere }
section { background: #fff; border: 1px solid #d9dde3; border-radius: 8px; margin: 16px 0; padding: 12px 20px 18px }
h1 { font-size: 22px; margin: 4px 0 }
h2 { font-size: 17px; margin: 4px 0 0 }
h2 a { color: #667080; text-decoration: none; margin-right: 6px }
h3 { font-size: 12px; letter-spacing: .05em; text-transform: uppercase; color: #667080; margin: 16px 0 4px }
.output { font-size: 17px; margin: 2px 0 }
.note { color: #667080; margin: 4px 0 }
.fault { color: #a61b1b; margin: 4px 0 }
.scroll { overflow-x: auto }
.columns { display: flex; flex-wrap: wrap; gap: 0 48px }
.columns > div { flex: 1 1 380px; min-width: 0 }
.columns > div:first-child { flex: 4 1 520px }
.rules { max-height: 480px; overflow-y: auto }
table { border-collapse: collapse; font-size: 14px; width: 100% }
th { text-align: left; font-weight: 500; color: #667080; white-space: nowrap }
th, td { padding: 2px 12px 2px 0; border-bottom: 1px solid #eceef1; vertical-align: top }
tfoot td { font-weight: 600; border: 0 }
.number { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap; width: 1% }
.name { white-space: nowrap }
.bar { width: 30%; min-width: 60px; vertical-align: middle }
.bar div { height: 10px; background: #2a7f62 }
.bar .loss { background: #c2563a }
.chip { display: inline-block; min-width: 14px; padding: 0 3px; border-radius: 4px; text-align: center;
  font-size: 12px; background: var(--fill); border: 1px solid var(--ink); white-space: nowrap }
ins { background: #d3f2df; text-decoration: underline } del { background: #fbe0da; color: #7c3524 }
.up { color: #1c6b50; white-space: nowrap } .down { color: #a8432a; white-space: nowrap }
.shares, summary { font-size: 13px }
summary { cursor: pointer; color: #667080 }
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
.c0 { --ink: #2f6fc1; --fill: #d9e8fb } .c1 { --ink: #cf7212; --fill: #fde6c9 }
.c2 { --ink: #2c8c4a; --fill: #d6f1dc } .c3 { --ink: #c5384f; --fill: #fbdce1 }
.c4 { --ink: #7a4fc0; --fill: #e8defa } .c5 { --ink: #9a8a00; --fill: #f7f2bb }
.c6 { --ink: #12899a; --fill: #cdf0f4 } .c7 { --ink: #bd3fa0; --fill: #f9dcf2 }
.c8 { --ink: #85573a; --fill: #ebdcd0 } .c9 { --ink: #5f8f12; --fill: #e4f4c4 }
</style></head><body>
<h1>$</h1>
<p class="note">A colour is one rule; point at it in a picture to see it alone. Grey rules only arrange others.
Higher scores are better.</p>
)",
           title, title);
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

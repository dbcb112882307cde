// What all of graft's HTML pages start with. A page may run no script, and may load nothing.
#pragma once

#include <string_view>

#include "graft/explain/detail/html.hpp"

namespace graft::detail {

/// Returns a page up to its heading. `style` comes after the rules that all pages share.
inline Html page_start(std::string_view title, const Html& style) {
  return Html().add(R"(<!DOCTYPE html>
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
h3 { font-size: 12px; letter-spacing: .05em; text-transform: uppercase; color: #667080; margin: 16px 0 4px }
.note { color: #667080; margin: 4px 0 }
.scroll { overflow-x: auto }
.columns { display: flex; flex-wrap: wrap; gap: 0 48px }
.columns > div { flex: 1 1 380px; min-width: 0 }
table { border-collapse: collapse; font-size: 14px; width: 100% }
th { text-align: left; font-weight: 500; color: #667080; white-space: nowrap }
th, td { padding: 2px 12px 2px 0; border-bottom: 1px solid #eceef1; vertical-align: top }
.number { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap; width: 1% }
summary { cursor: pointer; color: #667080 }
.c0 { --ink: #2f6fc1; --fill: #d9e8fb } .c1 { --ink: #cf7212; --fill: #fde6c9 }
.c2 { --ink: #2c8c4a; --fill: #d6f1dc } .c3 { --ink: #c5384f; --fill: #fbdce1 }
.c4 { --ink: #7a4fc0; --fill: #e8defa } .c5 { --ink: #9a8a00; --fill: #f7f2bb }
.c6 { --ink: #12899a; --fill: #cdf0f4 } .c7 { --ink: #bd3fa0; --fill: #f9dcf2 }
.c8 { --ink: #85573a; --fill: #ebdcd0 } .c9 { --ink: #5f8f12; --fill: #e4f4c4 }
$</style></head><body>
<h1>$</h1>
)",
                    title, style, title);
}

}  // namespace graft::detail

// Opens a page in Chromium.
#pragma once

#include <optional>
#include <string>

#include "support/program.hpp"

namespace graft::testing {

/// Returns the document as the browser has built it, or nothing, with a note, if there is no browser.
inline std::optional<std::string> document_in_browser(const ScratchFolder& folder, const std::string& page) {
  if (shell(folder, "command -v chromium").status != 0) {
    std::cout << "skipped: chromium is not on the PATH\n";
    return std::nullopt;
  }
  const Outcome browser = shell(folder,
                                "timeout 120 chromium --headless --disable-gpu --disable-quic --no-first-run "
                                "--disable-background-networking --disable-component-update --disable-sync "
                                "--user-data-dir=\"$PWD/profile\" --dump-dom \"file://$PWD/" +
                                    page + '"' + (::geteuid() == 0 ? " --no-sandbox" : ""));
  INFO(browser.err);
  REQUIRE(browser.status == 0);
  return browser.out;
}

inline std::size_t occurrences(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

}  // namespace graft::testing

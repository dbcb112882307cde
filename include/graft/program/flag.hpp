// An option of a command, as the program lists and parses it.
#pragma once

#include <string>
#include <vector>
#include "graft/core/settings.hpp"

namespace graft::program {

struct Flag {
  enum Kind { optional, required, one_or_more, bare, positional, repeated, bare_or_value };
  std::string name;
  std::string value_name;
  std::string help;
  Kind kind = optional;
  /// The program accepts a hidden flag, but no help lists it. The older spelling of an option is hidden.
  bool hidden = false;
};

/// Returns a flag for each option, followed by a hidden one if it has an older spelling.
inline std::vector<Flag> flags_for(const std::vector<SettingList::Entry>& options) {
  std::vector<Flag> flags;
  for (const auto& entry : options) {
    const bool is_choice = entry.accepts.find('|') != std::string::npos;
    flags.push_back({entry.shown_name(),
                     is_choice                   ? entry.accepts
                     : entry.accepts == "a name" ? "NAME"
                                                 : "N",
                     entry.help + (entry.value.empty() ? "" : " [" + entry.value + "]")});
    if (!entry.newer_name.empty())
      flags.push_back({entry.name, flags.back().value_name, flags.back().help, Flag::optional, true});
  }
  return flags;
}

/// The same for a struct's options.
template <Described Options>
std::vector<Flag> flags_of(Options options = {}) {
  return flags_for(entries_of(std::move(options)));
}

}  // namespace graft::program

// The longer functions of core/settings.hpp.
#pragma once

#include "graft/core/settings.hpp"

namespace graft {

GRAFT_DEFINITION Preset preset_of(const Settings& settings) {
  const auto found = settings.find("preset");
  return found != settings.end() && found->second == "paper" ? Preset::paper : Preset::graft;
}

GRAFT_DEFINITION void SettingList::text(std::string name, std::string& field, std::string help) {
  entries_.push_back({std::move(name), std::move(help), "a name", field, [&field](const std::string& text) {
                        if (!text.empty()) field = text;
                        return !text.empty();
                      }});
}

GRAFT_DEFINITION void SettingList::assign(const std::string& name, const std::string& text) const {
  const auto entry = std::ranges::find(entries_, name, &Entry::name);
  if (entry == entries_.end()) {
    std::string known;
    for (const Entry& other : entries_) known += (known.empty() ? "" : ", ") + other.name;
    throw UsageError("there is no option '" + name + "' here; there are: " + known);
  }
  if (!entry->assign(text)) throw UsageError(name + " takes " + entry->accepts + ", not '" + text + "'");
}

GRAFT_DEFINITION void SettingList::add_choice(std::string& name, std::size_t chosen,
                                              const std::vector<std::string>& names, std::string& help,
                                              void* field, void (*set)(void*, std::size_t)) {
  std::string accepts;
  for (const std::string& option : names) accepts += (accepts.empty() ? "" : "|") + option;
  entries_.push_back({std::move(name), std::move(help), accepts, names.at(chosen),
                      [field, set, names](const std::string& text) {
                        const auto found = std::ranges::find(names, text);
                        if (found != names.end()) set(field, found - names.begin());
                        return found != names.end();
                      }});
}

}  // namespace graft

// Options as named text, so that a struct lists its fields once and gets flags, help and storage from it.
//
//   struct Options {
//     std::size_t max_size = 4;
//     Ordering ordering = Ordering::exhaustive;
//     void describe(SettingList& list) {
//       list.number("max-size", max_size, 1, 16, "most source words in a treelet");
//       list.choice("ordering", ordering, {"exhaustive", "greedy"}, "how children are placed");
//     }
//   };
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <string>
#include <type_traits>
#include <vector>

#include "graft/core/errors.hpp"
#include "graft/core/numbers.hpp"

namespace graft {

using Settings = std::map<std::string, std::string>;

/// Whose system it is: graft's, or the paper's with none of graft's additions.
enum class Preset { graft, paper };

/// By the setting "preset".
Preset preset_of(const Settings& settings);

/// Refers to the fields that were listed in it, and must not outlive them.
class SettingList {
 public:
  struct Entry {
    std::string name;
    std::string help;
    std::string accepts;
    std::string value;  // At the time of listing.
    std::function<bool(const std::string&)> assign;
  };

  template <Number T>
  void number(std::string name, T& field, std::type_identity_t<T> least, std::type_identity_t<T> most,
              std::string help);

  /// `names` spell the enumerators 0, 1, 2...
  template <class T>
    requires std::is_enum_v<T> || std::is_same_v<T, bool>
  void choice(std::string name, T& field, const std::vector<std::string>& names, std::string help) {
    add_choice(name, static_cast<std::size_t>(field), names, help, &field,
               [](void* target, std::size_t index) { *static_cast<T*>(target) = static_cast<T>(index); });
  }

  /// Any text but none.
  void text(std::string name, std::string& field, std::string help);

  void toggle(std::string name, bool& field, std::string help) {
    choice(std::move(name), field, {"off", "on"}, std::move(help));
  }

  void preset(Preset& field) {
    choice("preset", field, {"graft", "paper"}, "paper: its models, features and search, with no additions");
  }

  const std::vector<Entry>& entries() const { return entries_; }

  /// Throws UsageError for an unknown name or a value that its field does not accept.
  void assign(const std::string& name, const std::string& text) const;

 private:
  void add_choice(std::string& name, std::size_t chosen, const std::vector<std::string>& names,
                  std::string& help, void* field, void (*set)(void*, std::size_t));

  std::vector<Entry> entries_;
};

template <Number T>
void SettingList::number(std::string name, T& field, std::type_identity_t<T> least,
                         std::type_identity_t<T> most, std::string help) {
  entries_.push_back({std::move(name), std::move(help), format_number(least) + " to " + format_number(most),
                      format_number(field), [&field, least, most](const std::string& text) {
                        const auto value = parse_number<T>(text);
                        if (!value || *value < least || *value > most) return false;
                        field = *value;
                        return true;
                      }});
}

#ifdef GRAFT_COMPILED
extern template void SettingList::number(std::string, std::size_t&, std::size_t, std::size_t, std::string);
extern template void SettingList::number(std::string, float&, float, float, std::string);
extern template void SettingList::number(std::string, double&, double, double, std::string);
#endif

/// A struct of options that lists them by describe().
template <class T>
concept Described = std::copyable<T> && requires(T& options, SettingList& list) { options.describe(list); };

/// Each option's value as text, by name.
template <Described Options>
Settings to_settings(Options options) {
  SettingList list;
  options.describe(list);
  Settings settings;
  for (const auto& entry : list.entries()) settings[entry.name] = entry.value;
  return settings;
}

/// Options that have the paper's values as paper_preset().
template <class T>
concept HasPaperPreset = requires {
  { T::paper_preset() } -> std::same_as<T>;
};

/// The options with these changed, after a preset has replaced them all. An unknown name or a bad value
/// throws UsageError.
template <Described Options>
Options with_settings(Options options, const Settings& settings) {
  if constexpr (HasPaperPreset<Options>) {
    if (preset_of(settings) == Preset::paper) options = Options::paper_preset();
  }
  SettingList list;
  options.describe(list);
  for (const auto& [name, text] : settings) list.assign(name, text);
  return options;
}

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/core/detail/settings_definitions.hpp"
#endif

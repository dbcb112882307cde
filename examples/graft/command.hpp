// What a command of the program is: a name, flags, and a function. main.cpp turns these into a parser.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "graft/cluster/cluster.hpp"
#include "graft/core/settings.hpp"

namespace graft::cli {

struct Flag {
  enum Kind { optional, required, one_or_more, bare, positional };
  std::string name;
  std::string value_name;
  std::string help;
  Kind kind = optional;
};

inline Flag lowercase_flag(const std::string& help) { return {"lowercase", "", help, Flag::bare}; }

/// One run of a command: the flags that were given, by name without dashes.
struct Call {
  std::map<std::string, std::vector<std::string>> values;
  std::size_t threads = 0;
  Reporter reporter;
  /// Null unless there are other ranks, and the command splits its work.
  Cluster* cluster = nullptr;

  Workers workers() const { return {threads, cluster}; }
  bool has(const std::string& name) const { return values.contains(name); }
  const std::string& text(const std::string& name) const { return values.at(name).back(); }
  /// A file that defaults to standard input.
  std::string file_or_stdin(const std::string& name) const { return has(name) ? text(name) : "-"; }

  /// What was given for any of `flags`.
  Settings settings(const std::vector<Flag>& flags) const {
    Settings given;
    for (const Flag& flag : flags) {
      if (has(flag.name)) given[flag.name] = text(flag.name);
    }
    return given;
  }

  template <Described Options>
  Options options() const;
};

/// A flag for each of a struct's settings.
template <Described Options>
std::vector<Flag> flags_of(Options options = {}) {
  SettingList list;
  options.describe(list);
  std::vector<Flag> flags;
  for (const auto& entry : list.entries()) {
    const bool is_choice = entry.accepts.find('|') != std::string::npos;
    flags.push_back({entry.name, is_choice ? entry.accepts : "N", entry.help + " [" + entry.value + "]"});
  }
  return flags;
}

template <Described Options>
Options Call::options() const {
  return with_settings(Options{}, settings(flags_of<Options>()));
}

inline std::vector<Flag> operator+(std::vector<Flag> first, const std::vector<Flag>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

struct Command {
  /// One word, or two for a command in a group: "lm train".
  std::string name;
  std::string summary;
  /// Besides --threads and --help, which every command has.
  std::vector<Flag> flags;
  /// Returns the exit status. UsageError exits with 2, any other exception with 1.
  std::function<int(const Call&)> run;
  /// Under MPI every rank runs a command that splits its work, and only the first runs any other.
  enum Ranks { first_rank, every_rank } ranks = first_rank;
};

/// A static Registration<Command> in a source file adds that command. It is made when main() asks.
template <class T>
struct Registration {
  explicit Registration(T (*make)()) { all().push_back(make); }
  static std::vector<T (*)()>& all() {
    static std::vector<T (*)()> makers;
    return makers;
  }
};

}  // namespace graft::cli

// What a command of the program is: a name, flags, and a function. run.cpp turns these into a parser.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "graft/cluster/cluster.hpp"
#include "graft/core/settings.hpp"
#include "graft/program/flag.hpp"

namespace graft::program {

inline Flag lowercase_flag(const std::string& help) { return {"lowercase", "", help, Flag::bare}; }

/// One run of a command: the flags that were given, by name without dashes.
struct Call {
  std::map<std::string, std::vector<std::string>> values;
  std::size_t threads = 0;
  Reporter reporter;
  /// Null unless there are other ranks, and the command splits its work.
  Cluster* cluster = nullptr;
  /// Takes the results that go to no file. In the program it writes to standard output.
  std::function<void(std::string_view)> print{};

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

  /// Warns if this flag was given. `reason` completes the sentence "The option has no effect ...".
  void warn_no_effect(const std::string& name, const std::string& reason) const {
    if (has(name) && workers().is_first()) reporter.warn("--" + name + " has no effect " + reason);
  }
  /// The same for each of these flags.
  void warn_no_effect(const std::vector<Flag>& flags, const std::string& reason) const {
    for (const Flag& flag : flags) warn_no_effect(flag.name, reason);
  }
  /// The same for each of these options that is marked as having no effect, under either of its spellings.
  void warn_no_effect(const std::vector<SettingList::Entry>& options) const {
    for (const SettingList::Entry& option : options) {
      if (option.no_effect.empty()) continue;
      warn_no_effect(has(option.shown_name()) ? option.shown_name() : option.name, option.no_effect);
    }
  }
};

template <Described Options>
Options Call::options() const {
  return with_settings(Options{}, settings(flags_of<Options>()));
}

inline std::vector<Flag> operator+(std::vector<Flag> first, const std::vector<Flag>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// Returns the flags without the one of this name.
inline std::vector<Flag> without(std::vector<Flag> flags, const std::string& name) {
  std::erase_if(flags, [&](const Flag& flag) { return flag.name == name; });
  return flags;
}

/// Returns the flags with those of these names hidden from the help.
inline std::vector<Flag> hiding(std::vector<Flag> flags, const std::vector<std::string>& names) {
  for (Flag& flag : flags) flag.hidden = flag.hidden || std::ranges::count(names, flag.name) > 0;
  return flags;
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
  /// The flags that --help shows besides the required ones. Without any, it shows all.
  std::vector<std::string> usual{};
  /// Maps the names that some optional flags had in earlier releases to their present names. `run` sees only
  /// the present name, which decides if a call has both.
  std::map<std::string, std::string> older_spellings{};
  /// Returns the files that a call reads, if it names some within the values of other flags.
  std::function<std::vector<std::string>(const Call&)> more_inputs{};
};

/// Returns graft's version, such as "1.2.3".
std::string version_text();
/// Returns every command in the order of their names, each with the flags that all share.
std::vector<Command> all_commands();
/// Moves what a call gives under an older spelling to the flag's present name.
void use_present_spellings(const Command& command, Call& call);
/// The flag that all commands have: --threads.
struct CommonOptions {
  std::size_t threads = 0;
  void describe(SettingList& list) {
    list.number("threads", threads, 0, 1024, "threads to use; 0 is all cores");
  }
};
/// Throws UsageError if a flag is a few edits away from `given`, which starts with dashes.
void refuse_if_misspelt(const std::string& given, const std::vector<Flag>& flags);

// Each is defined in commands/.
Command align_command();
Command detokenize_command();
Command explain_command();
Command import_command();
Command lm_train_command();
Command lm_convert_command();
Command lm_score_command();
Command parse_command();
Command parser_score_command();
Command parser_train_command();
Command rerank_command();
Command score_command();
Command tokenize_command();
Command train_command();
Command translate_command();
Command tune_command();

}  // namespace graft::program

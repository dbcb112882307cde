// Parses the command line and runs one command. Exit status: 0 success, 1 bad data, 2 a wrong call.
#include <CLI/CLI.hpp>
#include <algorithm>
#include <chrono>
#include <csignal>
#include <iostream>
#include <thread>
#include <utility>

#include "command.hpp"
#include "console.hpp"
#include "graft/program/program.hpp"
#include "memory.hpp"
#include "overwrites.hpp"
#include "ranks.hpp"
#include "system.hpp"

namespace graft::program {
namespace {

constexpr int bad_data = 1;
constexpr int wrong_call = 2;

CLI::Option* add_flag(CLI::App& app, const Flag& flag, Call& call) {
  if (flag.kind == Flag::bare) {
    return app.add_flag_callback(
        "--" + flag.name, [&call, &flag] { call.values[flag.name] = {"on"}; }, flag.help);
  }
  CLI::Option* option = app.add_option((flag.kind == Flag::positional ? "" : "--") + flag.name,
                                       [&call, &flag](const CLI::results_t& given) {
                                         call.values[flag.name] = given.empty() ? CLI::results_t{""} : given;
                                         return true;
                                       },
                                       flag.help);
  option->type_name(flag.value_name)->required(flag.kind == Flag::required || flag.kind == Flag::one_or_more);
  if (flag.kind == Flag::one_or_more || flag.kind == Flag::repeated) option->take_all();
  if (flag.kind == Flag::bare_or_value) option->expected(0, 1);
  return option;
}

void add_flags(CLI::App& app, const Command& command, bool shows_all, Call& call) {
  app.set_help_flag("-h,--help,--help-all",
                    command.usual.empty() ? "show the options" : "show the usual options, or all");
  for (const Flag& flag : command.flags) {
    CLI::Option* option = add_flag(app, flag, call);
    const bool is_usual = command.usual.empty() || option->get_required() || flag.name == "threads" ||
                          std::ranges::count(command.usual, flag.name) > 0;
    if (flag.hidden || (!shows_all && !is_usual)) option->group("");
  }
  if (!shows_all && !command.usual.empty())
    app.footer("--help-all lists every option. With --system NAME, it lists only that system's.");
}

/// Returns whether all options are asked for.
bool narrow_help(const std::vector<std::string>& arguments) {
  const auto has = [&](const char* flag) { return std::ranges::count(arguments, flag) > 0; };
  if (!has("-h") && !has("--help") && !has("--help-all")) return false;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (arguments[i] == "--system" && i + 1 < arguments.size()) keep_only_system(arguments[i + 1]);
    if (arguments[i].starts_with("--system="))
      keep_only_system(arguments[i].substr(arguments[i].find('=') + 1));
  }
  return has("--help-all");
}

CLI::App& add_command(CLI::App& program, const Command& command) {
  const std::size_t space = command.name.find(' ');
  if (space == std::string::npos) return *program.add_subcommand(command.name, command.summary);
  const std::string group_name = command.name.substr(0, space);
  const std::string name = command.name.substr(space + 1);
  const auto groups = program.get_subcommands([&](CLI::App* app) { return app->get_name() == group_name; });
  CLI::App* group =
      groups.empty() ? program.add_subcommand(group_name)->require_subcommand(1) : groups.front();
  group->description(group->get_description() + (groups.empty() ? "" : "; ") + name + ": " + command.summary);
  return *group->add_subcommand(name, command.summary);
}

/// CLI11 would first complain of the required flag that a misspelt one leaves missing.
void refuse_misspelt_flags(const CLI::App& app, const Command& command) {
  for (const std::string& argument : app.remaining()) {
    if (argument.starts_with('-')) refuse_if_misspelt(argument.substr(0, argument.find('=')), command.flags);
  }
}

int run_command(const Command& command, Call& call, Cluster* cluster) {
  const bool is_first = Workers(0, cluster).is_first();
  if (!is_first && command.ranks == Command::first_rank) return 0;
  use_present_spellings(command, call);
  call.threads = call.options<CommonOptions>().threads;
  if (command.ranks == Command::every_rank) {
    call.cluster = cluster;
    if (call.threads == 0) call.threads = default_threads();
  }
  call.print = print;
  call.reporter =
      is_first ? console_reporter(command.name == "train") : Reporter{console_reporter().on_warning};
  if (is_first) refuse_overwrites(command, call);
  const int status = within_memory(call, command.run);
  clear_progress();
  return status;
}

int parse_and_run(int argc, char** argv, Cluster* cluster) {
  const bool is_first = Workers(0, cluster).is_first();
  const bool shows_all = narrow_help({argv, argv + argc});
  const std::vector<Command> commands = all_commands();

  CLI::App program("Syntax-based machine translation", "graft");
  program.set_version_flag("--version", "graft " + version_text());
  program.set_help_flag("-h,--help,--help-all", "show the commands");
  program.require_subcommand(0, 1);
  Call call;
  const Command* chosen = nullptr;
  const CLI::App* chosen_app = nullptr;
  for (const Command& command : commands) {
    CLI::App& app = add_command(program, command);
    add_flags(app, command, shows_all, call);
    app.preparse_callback([&](std::size_t /*arguments*/) {
      chosen = &command;
      chosen_app = &app;
    });
  }
  try {
    program.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (!is_first) return 0;
    if (chosen != nullptr && error.get_exit_code() != 0) refuse_misspelt_flags(*chosen_app, *chosen);
    return program.exit(error) == 0 ? 0 : wrong_call;
  }
  if (chosen == nullptr) {
    if (!is_first) return 0;
    std::cerr << program.help();
    return wrong_call;
  }
  return run_command(*chosen, call, cluster);
}

int fail(const char* message, int status, Cluster* cluster) {
  const std::size_t rank = Workers(0, cluster).rank();
  // Most errors meet every rank. The first then has time to report it for all, and end the job.
  if (rank > 0) std::this_thread::sleep_for(std::chrono::seconds(1));
  clear_progress();
  std::cerr << (rank > 0 ? "graft: rank " + std::to_string(rank) : "graft") + ": " + message + '\n';
  abort_job(status);
  return status;
}

}  // namespace

int run(int argc, char** argv) { return run(argc, argv, {}); }

int run(int argc, char** argv, std::vector<System> own) {
  // A file size limit is then a failed write, which cleans up after itself.
  std::signal(SIGXFSZ, SIG_IGN);
  // A closed pipe is a quiet end, also under a parent that ignores the signal.
  std::signal(SIGPIPE, SIG_DFL);
  Cluster* cluster = nullptr;
  try {
    cluster = join_job();
    add_systems(std::move(own));
    const int status = parse_and_run(argc, argv, cluster);
    leave_job();
    return status;
  } catch (const UsageError& error) {
    return fail(error.what(), wrong_call, cluster);
  } catch (const std::bad_alloc&) {
    return fail("out of memory", bad_data, cluster);
  } catch (const std::exception& error) {
    return fail(error.what(), bad_data, cluster);
  }
}

}  // namespace graft::program

#include "command.hpp"

#include <utility>

#include "graft/core/detail/edit_distance.hpp"

namespace graft::program {
namespace {

/// Returns a hidden flag for each of the command's older spellings.
std::vector<Flag> older_flags(const Command& command) {
  std::vector<Flag> flags;
  for (const Flag& flag : command.flags) {
    for (const auto& [older, newer] : command.older_spellings) {
      if (newer == flag.name) flags.push_back({older, flag.value_name, flag.help, flag.kind, true});
    }
  }
  return flags;
}

/// The flag that is fewest edits from a misspelt one, if any is close.
std::string nearest_flag(const std::string& given, const std::vector<Flag>& flags) {
  std::string nearest;
  std::size_t least = std::min<std::size_t>(given.size() / 3, 2) + 1;
  for (const Flag& flag : flags) {
    const std::string spelling = "--" + flag.name;
    const std::size_t distance = graft::detail::edit_distance<char>(given, spelling);
    if (flag.kind == Flag::positional || flag.hidden || distance >= least) continue;
    least = distance;
    nearest = spelling;
  }
  return nearest;
}

}  // namespace

std::string version_text() {
  return std::to_string(GRAFT_VERSION_MAJOR) + '.' + std::to_string(GRAFT_VERSION_MINOR) + '.' +
         std::to_string(GRAFT_VERSION_PATCH);
}

std::vector<Command> all_commands() {
  std::vector<Command> commands{
      align_command(),      explain_command(),  import_command(),       lm_train_command(),
      lm_convert_command(), lm_score_command(), score_command(),        train_command(),
      translate_command(),  tune_command(),     tokenize_command(),     detokenize_command(),
      rerank_command(),     parse_command(),    parser_train_command(), parser_score_command()};
  std::ranges::sort(commands, {}, &Command::name);
  for (Command& command : commands)
    command.flags = command.flags + flags_of<CommonOptions>() + older_flags(command);
  return commands;
}

void use_present_spellings(const Command& command, Call& call) {
  for (const auto& [older, newer] : command.older_spellings) {
    if (auto given = call.values.extract(older)) call.values.try_emplace(newer, std::move(given.mapped()));
  }
}

void refuse_if_misspelt(const std::string& given, const std::vector<Flag>& flags) {
  if (const std::string nearest = nearest_flag(given, flags); !nearest.empty())
    throw UsageError(("there is no option " + given).append("; did you mean ").append(nearest).append("?"));
}

}  // namespace graft::program

#include "system.hpp"

#include <algorithm>

#include "graft/io/model_folder.hpp"

namespace graft::cli {

const std::vector<System>& systems() {
  static const std::vector<System> all = [] {
    std::vector<System> made;
    for (const auto make : Registration<System>::all()) made.push_back(make());
    std::ranges::sort(made, {}, &System::name);
    return made;
  }();
  return all;
}

const System* find_system(const std::string& name) {
  const auto found = std::ranges::find(systems(), name, &System::name);
  return found == systems().end() ? nullptr : &*found;
}

std::vector<Flag> system_flags(std::vector<Flag> System::* kind) {
  std::vector<Flag> merged;
  std::map<std::string, std::map<std::string, std::vector<std::string>>> users_by_help;
  for (const System& system : systems()) {
    for (const Flag& flag : system.*kind) {
      if (!users_by_help.contains(flag.name)) merged.push_back(flag);
      users_by_help[flag.name][flag.help].push_back(system.name);
    }
  }
  for (Flag& flag : merged) {
    flag.help.clear();
    for (const auto& [help, users] : users_by_help[flag.name]) {
      if (!flag.help.empty()) flag.help += '\n';
      if (users.size() < systems().size()) flag.help += '(' + join_tokens(users) + ") ";
      flag.help += help;
    }
  }
  return merged;
}

std::vector<Flag> decoding_flags() {
  return std::vector{lowercase_flag("lower-case words, as a model trained with --lowercase always does")} +
         flags_of<InputOptions>() + system_flags(&System::decoding_flags);
}

OpenModel open_model(const Call& call) {
  const std::string& folder = call.text("model");
  Manifest manifest = read_manifest(folder);
  const System* system = find_system(manifest.system);
  if (system == nullptr)
    throw DataError(folder, 0, "this program has no system called '" + manifest.system + "'");
  const bool lowercases = call.has("lowercase") || manifest.training["lowercase"] == "on";
  return {system, system->open(folder, call.settings(system_flags(&System::decoding_flags))), folder,
          std::move(manifest.training), lowercases};
}

}  // namespace graft::cli

#include "overwrites.hpp"

#include <algorithm>
#include <array>
#include <string_view>

#include "graft/model/model_folder.hpp"

namespace graft::program {
namespace {

constexpr std::array<std::string_view, 7> output_flag_names{
    "output", "json", "dot", "forest-dot", "report", "write-forward", "write-reverse"};

struct UsedFile {
  /// What a message calls the file, such as "--input" or "standard input".
  std::string role;
  std::filesystem::path path;
};

struct UsedFiles {
  std::vector<UsedFile> read;
  std::vector<UsedFile> written;
};

bool names_output(const Flag& flag, const Call& call) {
  // Both tune and rerank write the weights that they fit to references.
  if (flag.name == "weights") return call.has("reference") || call.has("corpus");
  return std::ranges::count(output_flag_names, flag.name) > 0;
}

UsedFiles files_of_flags(const Command& command, const Call& call) {
  const UsedFile standard_input{"standard input", "/dev/stdin"};
  const UsedFile standard_output{"standard output", "/dev/stdout"};
  UsedFiles files;
  for (const Flag& flag : command.flags) {
    if (flag.value_name != "FILE" && flag.value_name != "PAGE") continue;
    if (!call.has(flag.name)) {
      if (flag.name == "input" || (flag.kind == Flag::positional && !command.more_inputs))
        files.read.push_back(standard_input);
      continue;
    }
    const std::string role = (flag.kind == Flag::positional ? "the " : "--") + flag.name;
    for (const std::string& path : call.values.at(flag.name)) {
      if (names_output(flag, call)) {
        files.written.push_back(path == "-" ? standard_output : UsedFile{role, path});
      } else {
        files.read.push_back(path == "-" ? standard_input : UsedFile{role, path});
      }
    }
  }
  if (command.more_inputs) {
    for (const std::string& path : command.more_inputs(call))
      files.read.push_back(path == "-" ? standard_input : UsedFile{"an input", path});
  }
  // Without --output, results go to standard output, which the shell may have sent to a file.
  const bool is_listed = std::ranges::count(files.written, standard_output.path, &UsedFile::path) > 0;
  if (!call.has("output") && !is_listed) files.written.push_back(standard_output);
  return files;
}

void add_model_files(const Command& command, const std::filesystem::path& folder, UsedFiles& files) {
  const bool makes_model = command.name == "train" || command.name == "import";
  for (const std::string& name : graft::detail::model_files_in(folder)) {
    if (command.name == "tune" && name == graft::detail::weights_name) continue;
    (makes_model ? files.written : files.read).push_back({"the model's " + name, folder / name});
  }
}

bool is_file_of_a_model(const std::filesystem::path& path) {
  try {
    const std::filesystem::path file = graft::detail::follow_links(std::filesystem::absolute(path));
    if (std::ranges::count(graft::detail::model_files_in(file.parent_path()), file.filename().string()) == 0)
      return false;
    read_manifest(file.parent_path());
    return std::filesystem::exists(file);
  } catch (const std::exception&) {
    return false;
  }
}

void require_different(const UsedFile& output, const UsedFile& other) {
  if (!is_same_file(output.path, other.path)) return;
  const UsedFile& named = graft::detail::descriptor_named(output.path) ? other : output;
  throw UsageError(output.role + " and " + other.role + " are the same file, " + named.path.string() +
                   "; write to another file");
}

}  // namespace

bool is_same_file(const std::filesystem::path& first, const std::filesystem::path& second) {
  namespace fs = std::filesystem;
  const auto resolved = [](const fs::path& path) {
    return fs::weakly_canonical(graft::detail::follow_links(fs::absolute(path)));
  };
  try {
    if (!fs::exists(first) && !fs::exists(second)) return resolved(first) == resolved(second);
    return fs::is_regular_file(first) && fs::is_regular_file(second) && fs::equivalent(first, second);
  } catch (const fs::filesystem_error&) {
    // The command itself reports a name that cannot be looked up.
    return false;
  }
}

void refuse_overwriting_model(const std::string& role, const std::filesystem::path& path,
                              const std::filesystem::path& allowed) {
  if (!is_file_of_a_model(path) || (!allowed.empty() && is_same_file(path, allowed))) return;
  throw UsageError(role + " would overwrite " + path.string() +
                   ", which is part of a model; name another file");
}

void refuse_overwrites(const Command& command, const Call& call) {
  UsedFiles files = files_of_flags(command, call);
  // This covers the models that the command does not open, too. Only tune may write into one.
  const std::string own_weights =
      command.name == "tune" ? call.text("model") + '/' + graft::detail::weights_name : "";
  for (const UsedFile& output : files.written)
    refuse_overwriting_model(output.role, output.path, own_weights);
  if (call.has("model")) add_model_files(command, call.text("model"), files);
  for (std::size_t index = 0; index < files.written.size(); ++index) {
    const UsedFile& output = files.written[index];
    for (const UsedFile& input : files.read) require_different(output, input);
    for (std::size_t later = index + 1; later < files.written.size(); ++later)
      require_different(output, files.written[later]);
  }
}

}  // namespace graft::program

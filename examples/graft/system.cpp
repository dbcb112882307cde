#include "system.hpp"
#include "graft/program/program.hpp"

#include <algorithm>
#include <array>

#include "graft/model/detail/decoding_settings.hpp"
#include "graft/model/detail/fingerprints.hpp"
#include "graft/model/parser_file.hpp"

namespace graft::program {
namespace {

std::vector<System>& current_systems() {
  static std::vector<System> all = shipped_systems({});
  return all;
}

struct ForeignWeightOptions {
  enum Treatment { refuse, ignore } treatment = refuse;

  void describe(SettingList& list) {
    list.choice("missing-features", treatment, {"refuse", "ignore"},
                "what to do if the model has weights for features that this program lacks");
  }
};

std::string first_names(const std::vector<std::string>& names, std::size_t most) {
  return join_tokens(std::span(names).first(std::min(most, names.size()))) +
         (names.size() > most ? " and " + std::to_string(names.size() - most) + " more" : "");
}

void warn_of_idle_options(const Call& call, const OpenModel& model, bool for_tuning) {
  call.warn_no_effect(model.translator->option_entries());
  const std::string& system = model.system->name;
  if (for_tuning) {
    call.warn_no_effect("tokens", "in tune, which never joins tokens");
  } else if (!model.raw) {
    call.warn_no_effect("tokens", "on a model that was not trained with --raw");
  }
  if (model.parser.empty()) call.warn_no_effect("min-arc", "on a model that was not trained with --parser");
  if (!model.translator->takes_lattices())
    call.warn_no_effect("arc-values", "in the " + system + " system, which takes no lattices");
  if (model.system->input == Needs::dependency_tree)
    call.warn_no_effect("strip-function-tags",
                        "in the " + system + " system, which takes no bracketed trees");
}

std::unique_ptr<Translator> open_translator(const OpenModel& model, const Settings& given) {
  try {
    return std::make_unique<detail::LocalTranslator>(model.system->open(model.folder, model.decoding));
  } catch (const UsageError& error) {
    if (given == model.decoding) throw;
    // This throws again if the fault is in the call.
    model.system->open(model.folder, given);
    throw DataError(model.weights_file.string(), 0, std::string("among its options, ") + error.what());
  }
}

bool names_forest_format(const Call& call) {
  return std::ranges::any_of(std::array{"format", "source-format"}, [&](const char* flag) {
    if (!call.has(flag)) return false;
    const InputFormat format = with_settings(InputOptions{}, {{"format", call.text(flag)}}).format;
    return format_of_one_tree(format) != format;
  });
}

OpenModel open_model_files(const Call& call, ModelUse use) {
  const std::string& folder = call.text("model");
  Manifest manifest = read_manifest(folder);
  const System* system = &system_of_model(folder, manifest);
  const bool lowercases = call.has("lowercase") || manifest.training["lowercase"] == "on";
  OpenModel model{system,
                  nullptr,
                  folder,
                  std::move(manifest.training),
                  lowercases,
                  call.has("weights") ? call.text("weights") : folder + "/weights.json",
                  open_raw_text(folder),
                  call.has("tokens"),
                  open_model_parser(folder)};
  if (use != ModelUse::decoding) {
    model.model_fingerprint = graft::detail::model_fingerprint(folder);
    model.weights_fingerprint = graft::detail::file_fingerprint(model.weights_file);
  }
  const bool has_other_weights =
      call.has("weights") && (use != ModelUse::tuning || std::filesystem::exists(model.weights_file));
  const auto own = graft::detail::read_all_but_weights(folder + "/weights.json");
  const auto chosen = has_other_weights ? graft::detail::read_whole_weights_file(model.weights_file) : own;
  model.tuning = chosen.tuning;
  Settings given = call.settings(system_flags(&System::decoding_flags));
  if (takes_forests(*system) && names_forest_format(call)) given.try_emplace("parses", "forest");
  model.decoding = graft::detail::merge_decoding_settings(system->list_decoding_options,
                                                          preset_of(model.training), chosen.decoding, given);
  if (call.options<ForeignWeightOptions>().treatment == ForeignWeightOptions::ignore) {
    std::erase_if(model.decoding, [&](const auto& option) {
      return !given.contains(option.first) &&
             std::ranges::count(system->decoding_flags, option.first, &Flag::name) == 0 &&
             model.foreign_options.insert(option).second;
    });
  }
  for (const auto& learner : system->learners) call.warn_no_effect(learner->decoding_options(given));
  model.translator = open_translator(model, given);
  if (!model.parser.empty()) model.parsing = ParseOptions::among(model.decoding);
  if (use != ModelUse::decoding) model.untuned = model.translator->untuned_weights(own.untuned);
  if (has_other_weights) model.translator->use_weights(chosen.weights);
  return model;
}

}  // namespace

System detail::compiled_system(const std::string& name) {
  const auto all = shipped_systems({});
  const auto found = std::ranges::find(all, name, &System::name);
  if (found == all.end()) throw UsageError("graft ships no system called '" + name + "'");
  return *found;
}

void add_systems(std::vector<System> own) {
  std::vector<System>& all = current_systems();
  for (System& system : own) {
    std::erase_if(all, [&](const System& other) { return other.name == system.name; });
    all.push_back(std::move(system));
  }
  std::ranges::sort(all, {}, &System::name);
}

void keep_only_system(const std::string& name) {
  if (find_system(name) != nullptr)
    std::erase_if(current_systems(), [&](const System& other) { return other.name != name; });
}

bool takes_forests(const System& system) {
  return std::ranges::count(system.decoding_flags, "parses", &Flag::name) > 0;
}

const std::vector<System>& systems() { return current_systems(); }

const System* find_system(const std::string& name) {
  const auto found = std::ranges::find(systems(), name, &System::name);
  return found == systems().end() ? nullptr : &*found;
}

const System& system_of_model(const std::string& folder, const Manifest& manifest) {
  const System* system = find_system(manifest.system);
  if (system == nullptr)
    throw DataError(folder, 0, "this program has no system called '" + manifest.system + "'");
  return *system;
}

std::vector<Flag> system_flags(std::vector<Flag> System::* kind) {
  std::vector<Flag> merged;
  std::map<std::string, std::map<std::string, std::vector<std::string>>> users_by_help;
  for (const System& system : systems()) {
    for (const Flag& flag : system.*kind) {
      if (std::ranges::count(merged, flag.name, &Flag::name) == 0) merged.push_back(flag);
      if (!flag.hidden) users_by_help[flag.name][flag.help].push_back(system.name);
    }
  }
  for (Flag& flag : merged) {
    // An older spelling of one system's option may be the name of another system's.
    flag.hidden = !users_by_help.contains(flag.name);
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
  return std::vector<Flag>{
             lowercase_flag("lower-case words, as a model trained with --lowercase always does"),
             {"weights", "FILE",
              "weights to use in place of those in the model's folder; tune writes them there"},
             {"tokens", "", "for a model of raw text: leave a space between all tokens of the output",
              Flag::bare}} +
         flags_of<InputOptions>() + flags_of<ForeignWeightOptions>() + system_flags(&System::decoding_flags);
}

std::vector<std::string> with_usual_decoding(std::vector<std::string> own) {
  own.insert(own.end(), {"format", "weights", "beam"});
  return own;
}

// It reports the weights, the files and the options that the model has for features which this program lacks.
void report_missing_features(const Call& call, const OpenModel& model) {
  std::vector<std::string> names;
  for (const auto& [name, weight] : model.translator->foreign_weights()) names.push_back("'" + name + "'");
  std::vector<std::string> unused = model.translator->unread_files();
  for (const auto& [name, value] : model.foreign_options) unused.push_back("--" + name);
  if (names.empty() && unused.empty()) return;
  const std::string also = unused.empty() ? "" : ", and passes over " + first_names(unused, 8);
  const std::string lacks =
      names.empty()
          ? model.folder + ": this program has no feature that reads " + first_names(unused, 8)
          : "this program lacks features that the model has weights for: " + first_names(names, 8) + also;
  if (names.empty() || call.options<ForeignWeightOptions>().treatment == ForeignWeightOptions::ignore) {
    if (call.workers().is_first()) call.reporter.warn(lacks + "; it goes on without them");
    return;
  }
  throw DataError(
      model.weights_file.string(), 0,
      lacks + ". Use the program that added them, or go on without them by --missing-features ignore. " +
          "If a name is misspelt, these are the system's: " +
          first_names(model.translator->feature_names(), 60));
}

OpenModel open_model_unchecked(const Call& call, ModelUse use) {
  OpenModel model =
      graft::detail::open_one_model(call.text("model"), [&] { return open_model_files(call, use); });
  warn_of_idle_options(call, model, use == ModelUse::tuning);
  return model;
}

OpenModel open_model(const Call& call, ModelUse use) {
  OpenModel model = open_model_unchecked(call, use);
  report_missing_features(call, model);
  return model;
}

}  // namespace graft::program

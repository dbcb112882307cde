// The model folder's JSON files.
#pragma once

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <set>
#include "graft/io/line_reader.hpp"
#include "graft/model/model_folder.hpp"

namespace graft {

namespace detail {

inline void write_document(const std::filesystem::path& path, const std::string& format,
                           nlohmann::json document) {
  document["format"] = format;
  document["version"] = document.contains("options") ? weights_format_version : model_format_version;
  OutputFile file(path);
  // The name of a development set need not be UTF-8.
  file.write(document.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + '\n');
  file.commit();
}

inline std::size_t last_line_of(const std::string& part, std::string_view text) {
  const std::size_t at = text.rfind(part);
  return at == std::string_view::npos ? 0 : 1 + std::ranges::count(text.substr(0, at), '\n');
}

/// The top-level field that is called `skipped` is passed over, and is not in the document.
template <std::invocable<const nlohmann::json&, std::string_view> Extract>
auto read_document(const std::filesystem::path& path, const std::string& format, const Extract& extract,
                   const char* skipped = nullptr) {
  LineReader reader(path);
  std::string text;
  while (const auto line = reader.next()) text.append(*line).push_back('\n');
  std::vector<std::set<std::string>> keys;
  bool is_skipping = false;
  const auto check = [&](int depth, nlohmann::json::parse_event_t event, const nlohmann::json& item) {
    if (depth == 1 && event == nlohmann::json::parse_event_t::key)
      is_skipping = skipped != nullptr && item == skipped;
    if (is_skipping && depth > 0) return false;
    if (event == nlohmann::json::parse_event_t::object_start) keys.emplace_back();
    if (event == nlohmann::json::parse_event_t::object_end) keys.pop_back();
    if (event == nlohmann::json::parse_event_t::key && !keys.back().insert(item.get<std::string>()).second)
      throw DataError(path.string(), last_line_of(item.dump(), text), item.dump() + " is named twice");
    return true;
  };
  try {
    const nlohmann::json document = nlohmann::json::parse(text, check);
    if (!document.is_object() || document.value("format", "") != format) {
      throw DataError(path.string(), 0, "this is not a " + format + " file");
    }
    const int newest = format == "graft-weights" ? weights_format_version : model_format_version;
    if (document.at("version").get<double>() > newest) {
      throw DataError(path.string(), 0, "its format version is newer than this release's; upgrade graft");
    }
    return extract(document, text);
  } catch (const nlohmann::json::parse_error& error) {
    const std::string_view before = std::string_view(text).substr(0, error.byte - 1);
    throw DataError(path.string(), 1 + std::ranges::count(before, '\n'), "this is not valid JSON");
  } catch (const nlohmann::json::exception& error) {
    throw DataError(path.string(), 0,
                    std::string("a field is missing or of the wrong type: ") + error.what());
  }
}

GRAFT_DEFINITION bool is_learned_file_name(std::string_view name) {
  if (!name.starts_with(learned_prefix) || !name.ends_with(learned_suffix)) return false;
  name.remove_prefix(learned_prefix.size());
  name.remove_suffix(learned_suffix.size());
  return !name.empty() && std::ranges::all_of(name, [](char letter) {
    return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
           (letter >= '0' && letter <= '9') || letter == '-' || letter == '_';
  });
}

GRAFT_DEFINITION std::vector<std::string> model_files_in(const std::filesystem::path& folder) {
  std::vector<std::string> names(model_file_names.begin(), model_file_names.end());
  try {
    for (const auto& [name, fingerprint] : read_file_fingerprints(folder)) {
      if (is_learned_file_name(name)) names.push_back(name);
    }
  } catch (const DataError&) {
    // A folder that holds no model yet has no learned files. Opening a damaged one reports the fault.
    return names;
  }
  return names;
}

GRAFT_DEFINITION void write_manifest(const std::filesystem::path& path, const Manifest& manifest,
                                     const FileFingerprints& files) {
  write_document(path, "graft-model",
                 {{"system", manifest.system}, {"training", manifest.training}, {"files", files}});
}

GRAFT_DEFINITION FileFingerprints read_file_fingerprints(const std::filesystem::path& folder) {
  return read_document(folder / manifest_name, "graft-model",
                       [](const nlohmann::json& document, std::string_view /*text*/) {
                         return document.value("files", FileFingerprints());
                       });
}

inline WeightsFile all_but_weights_of(const nlohmann::json& document) {
  WeightsFile read{.weights = {}, .untuned = document.value("untuned", NamedWeights())};
  if (document.contains("tuning")) {
    const nlohmann::json& tuning = document.at("tuning");
    // The names of files are of no use to a decoder, so a user may delete them before passing a model on.
    read.tuning = TuningRecord{tuning.at("seed"),
                               tuning.value("source", ""),
                               tuning.value("references", std::vector<std::string>()),
                               tuning.at("sentences"),
                               tuning.at("bleu"),
                               tuning.at("tokenize"),
                               tuning.at("fresh")};
  }
  if (!document.contains("options")) return read;
  for (const auto& [name, value] : document.at("options").items())
    read.decoding[name] = value.is_string() ? value.get<std::string>() : value.dump();
  return read;
}

GRAFT_DEFINITION WeightsFile read_all_but_weights(const std::filesystem::path& file) {
  const auto extract = [](const nlohmann::json& document, std::string_view /*text*/) {
    return all_but_weights_of(document);
  };
  return read_document(file, "graft-weights", extract, "weights");
}

GRAFT_DEFINITION WeightsFile read_whole_weights_file(const std::filesystem::path& file) {
  return read_document(file, "graft-weights", [&](const nlohmann::json& document, std::string_view text) {
    for (const auto& [name, weight] : document.at("weights").items()) {
      if (weight.is_number()) continue;
      throw DataError(
          file.string(), last_line_of('"' + name + '"', text),
          "the weight of '" + name + "' must be a number, but is of the type " + weight.type_name());
    }
    WeightsFile read = all_but_weights_of(document);
    read.weights = document.at("weights").get<NamedWeights>();
    return read;
  });
}

GRAFT_DEFINITION void write_whole_weights_file(const std::filesystem::path& file,
                                               const WeightsFile& content) {
  for (const auto& [name, weight] : content.weights) {
    if (!std::isfinite(weight)) throw UsageError("the weight of '" + name + "' must be finite to be saved");
    if (find_bad_utf8(name) != std::string_view::npos)
      throw UsageError("a feature's name must be UTF-8 to be saved");
  }
  nlohmann::json document{{"weights", content.weights}};
  if (!content.decoding.empty()) document["options"] = content.decoding;
  if (!content.untuned.empty()) document["untuned"] = content.untuned;
  if (const auto& tuning = content.tuning) {
    document["tuning"] = {
        {"seed", tuning->seed},           {"source", tuning->source}, {"references", tuning->references},
        {"sentences", tuning->sentences}, {"bleu", tuning->bleu},     {"tokenize", tuning->tokenizer},
        {"fresh", tuning->was_fresh}};
  }
  write_document(file, "graft-weights", document);
}

}  // namespace detail

GRAFT_DEFINITION Manifest read_manifest(const std::filesystem::path& folder) {
  if (!std::filesystem::exists(folder / detail::manifest_name)) {
    throw DataError(folder.string(), 0,
                    std::filesystem::exists(folder) ? "this is not a model folder: it has no model.json"
                                                    : "there is no such model folder");
  }
  return detail::read_document(folder / detail::manifest_name, "graft-model",
                               [](const nlohmann::json& document, std::string_view /*text*/) {
                                 return Manifest{document.at("system").get<std::string>(),
                                                 document.at("training").get<Settings>()};
                               });
}

GRAFT_DEFINITION NamedWeights read_weights_file(const std::filesystem::path& file) {
  return detail::read_whole_weights_file(file).weights;
}

GRAFT_DEFINITION Settings read_decoding_settings(const std::filesystem::path& weights_file) {
  return detail::read_whole_weights_file(weights_file).decoding;
}

GRAFT_DEFINITION void write_weights_file(const std::filesystem::path& file, const NamedWeights& weights,
                                         const Settings& decoding) {
  detail::write_whole_weights_file(file, {weights, decoding});
}

GRAFT_DEFINITION void write_weights_file(const std::filesystem::path& file, const NamedWeights& weights) {
  Settings decoding;
  try {
    if (std::filesystem::is_regular_file(file)) decoding = read_decoding_settings(file);
  } catch (const DataError&) {
    decoding.clear();  // A file that cannot be read has none to keep.
  }
  write_weights_file(file, weights, decoding);
}

}  // namespace graft

// Translations as JSON, for translate and explain.
#pragma once

#include <nlohmann/json.hpp>
#include <string>

#include "graft/io/json_format.hpp"
#include "system.hpp"

namespace graft::program {

/// On one line. A file's name in a message need not be UTF-8.
inline std::string json_text(const nlohmann::json& value) {
  return value.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

inline nlohmann::json annotation(const Decoding& decoding, std::size_t rank) {
  return rank < decoding.annotations.size() ? nlohmann::json::parse(decoding.annotations[rank])
                                            : nlohmann::json::object();
}

inline nlohmann::json translations_json(const Decoding& decoding, const Translator& translator) {
  auto list = nlohmann::json::array();
  for (const Translation& translation : decoding.translations) {
    nlohmann::json entry = to_json(translation, translator.feature_names());
    entry.update(annotation(decoding, list.size()));
    list.push_back(std::move(entry));
  }
  return list;
}

inline std::string fault_json(std::size_t id, const std::string& fault) {
  return json_text({{"id", id}, {"error", fault}, {"text", ""}, {"translations", nlohmann::json::array()}});
}

}  // namespace graft::program

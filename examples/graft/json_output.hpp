// Translations as JSON, for translate and explain.
#pragma once

#include <nlohmann/json.hpp>
#include <string>

#include "answering.hpp"
#include "finishing.hpp"
#include "graft/io/json_format.hpp"
#include "json_text.hpp"
#include "parse_changes.hpp"

namespace graft::program {

inline nlohmann::json annotation(const Decoding& decoding, std::size_t rank) {
  nlohmann::json annotated = rank < decoding.annotations.size()
                                 ? nlohmann::json::parse(decoding.annotations[rank])
                                 : nlohmann::json::object();
  if (rank < decoding.parses.size())
    annotated.update(describe_parse(decoding.parses[rank], decoding.best_parse));
  return annotated;
}

inline nlohmann::json translations_json(const Decoding& decoding, const OpenModel& model,
                                        const Question& question) {
  auto list = nlohmann::json::array();
  for (const Translation& translation : decoding.translations) {
    nlohmann::json entry = to_json(translation, model.translator->feature_names());
    if (model.raw) {
      entry["tokens"] = translation.words;
      entry["text"] = finished_text(translation, model, question.input, question.demand);
    }
    entry.update(annotation(decoding, list.size()));
    list.push_back(std::move(entry));
  }
  return list;
}

inline std::string fault_json(std::size_t id, const std::string& fault) {
  return json_text({{"id", id}, {"error", fault}, {"text", ""}, {"translations", nlohmann::json::array()}});
}

}  // namespace graft::program

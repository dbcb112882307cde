// Constraints as text: a JSON object for each sentence, on one line, such as
// {"require": ["chapeau orange"], "forbid": ["homme"]}. Either key may be left out, and a blank line is {}.
#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "graft/io/line_reader.hpp"
#include "graft/search/constraints.hpp"

namespace graft {

namespace detail {

inline std::vector<std::string> read_phrases(const LineReader& reader, const std::string& key,
                                             const nlohmann::json& list) {
  if (!list.is_array() || !std::ranges::all_of(list, &nlohmann::json::is_string))
    throw reader.error("'" + key + "' must be a list of strings, such as [\"chapeau orange\"]");
  auto phrases = list.get<std::vector<std::string>>();
  for (const std::string& phrase : phrases) {
    if (trim(phrase).empty()) throw reader.error("a phrase under '" + key + "' has no word");
  }
  return phrases;
}

}  // namespace detail

/// A whole file. Throws BadLine.
[[nodiscard]] inline std::vector<Constraints> read_constraints(LineReader& reader) {
  std::vector<Constraints> all;
  while (const auto line = reader.next()) {
    Constraints& constraints = all.emplace_back();
    if (trim(*line).empty()) continue;
    const auto object = nlohmann::json::parse(*line, nullptr, false);
    if (!object.is_object())
      throw reader.error(R"(this is not a JSON object on one line, such as {"require": ["chapeau orange"]})");
    for (const auto& [key, list] : object.items()) {
      if (key != "require" && key != "forbid")
        throw reader.error("there is no constraint '" + key + "'; there are 'require' and 'forbid'");
      (key == "require" ? constraints.require : constraints.forbid) = detail::read_phrases(reader, key, list);
    }
  }
  return all;
}

}  // namespace graft

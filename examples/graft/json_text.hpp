// JSON as the program prints it.
#pragma once

#include <concepts>
#include <nlohmann/json.hpp>
#include <string>

namespace graft::program {

/// On one line. A file's name need not be UTF-8.
template <class Json = nlohmann::json>
  requires std::same_as<Json, nlohmann::json> || std::same_as<Json, nlohmann::ordered_json>
std::string json_text(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace graft::program

// Turns Python's values into the arguments of the program's commands.
#pragma once

#include <pybind11/pybind11.h>

#include <algorithm>
#include <string>
#include <vector>

#include "graft/program/embedded.hpp"

namespace graft::python {

namespace py = pybind11;

inline bool is_path_object(py::handle value) { return py::hasattr(value, "__fspath__"); }
inline bool is_path(py::handle value) { return py::isinstance<py::str>(value) || is_path_object(value); }
inline std::string type_name(py::handle value) { return py::str(py::type::of(value).attr("__name__")); }

inline std::string path_of(py::handle value) {
  std::string path = py::bytes(py::module_::import("os").attr("fsencode")(value));
  if (path.find('\0') != std::string::npos)
    throw py::value_error("a name or an option has a null character in it");
  return path;
}

inline std::vector<std::string> sentences_of(py::handle value) {
  if (py::isinstance<py::str>(value) || py::isinstance<py::bytes>(value))
    throw py::type_error("give a list of sentences, or a file as a pathlib.Path, and not one " +
                         type_name(value));
  std::vector<std::string> sentences;
  for (const py::handle item : py::iter(value)) {
    if (!py::isinstance<py::str>(item))
      throw py::type_error("a sentence must be a str, not " + type_name(item));
    sentences.push_back(py::str(item));
  }
  return sentences;
}

/// Returns the name by which a command finds a file, or a list of sentences. The list is added to the texts.
inline std::string file_name_for(py::handle value, const std::string& role, program::Arguments& arguments) {
  if (is_path(value)) return path_of(value);
  std::string name = '<' + role + '>';
  for (int number = 2; arguments.texts.contains(name); ++number)
    name = '<' + role + ' ' + std::to_string(number) + '>';
  arguments.texts[name] = sentences_of(value);
  return name;
}

inline void add_argument(std::string name, py::handle value, program::Arguments& arguments) {
  if (value.is_none()) return;
  std::ranges::replace(name, '_', '-');
  if (py::isinstance<py::bool_>(value)) {
    arguments.flags.emplace_back(name, value.cast<bool>() ? "on" : "off");
  } else if (is_path(value) || py::isinstance<py::bytes>(value)) {
    arguments.flags.emplace_back(name, path_of(value));
  } else if (!py::isinstance<py::iterable>(value)) {
    arguments.flags.emplace_back(name, py::str(value));
  } else if (const py::list items(py::reinterpret_borrow<py::object>(value));
             items.empty() || py::isinstance<py::str>(items[0])) {
    arguments.flags.emplace_back(name, file_name_for(items, name, arguments));
  } else {
    for (const py::handle item : items)
      arguments.flags.emplace_back(name, file_name_for(item, name, arguments));
  }
}

inline program::Arguments arguments_of(const py::dict& options) {
  program::Arguments arguments;
  for (const auto& [name, value] : options) add_argument(py::str(name), value, arguments);
  return arguments;
}

}  // namespace graft::python

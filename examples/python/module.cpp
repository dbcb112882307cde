// The Python module: names and docstrings for program/embedded.hpp. graft.pyi has the types.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "graft/core/version.hpp"
#include "model.hpp"

namespace graft::python {
namespace {

std::string run_command(const std::string& command, const program::Arguments& arguments) {
  std::string printed;
  Job().run(Job::long_job,
            [&](const Reporter& reporter) { printed = program::call_command(command, arguments, reporter); });
  return printed;
}

py::object scores_of(program::Arguments arguments, const py::object& reference) {
  add_argument("reference", reference, arguments);
  if (std::ranges::count(arguments.flags, "table", [](const auto& flag) { return flag.first; }) > 0)
    return py::str(run_command("score", arguments));
  arguments.flags.emplace_back("json", "on");
  return py::module_::import("json").attr("loads")(run_command("score", arguments));
}

py::object compare_systems(const py::dict& systems, const py::object& reference, const py::kwargs& options) {
  if (systems.empty()) throw UsageError("there must be at least one system");
  program::Arguments arguments = arguments_of(options);
  for (const auto& [name, runs] : systems) {
    if (is_path(runs)) throw py::type_error("each system needs a list of its runs");
    std::string files;
    for (const py::handle run : py::iter(runs))
      files.append(files.empty() ? "" : ",").append(file_name_for(run, "run", arguments));
    arguments.flags.emplace_back("system", std::string(py::str(name)) + '=' + files);
  }
  return scores_of(std::move(arguments), reference);
}

std::vector<std::string> parse_to_trees(const py::object& sentences, const py::object& parser,
                                        const py::kwargs& options) {
  program::Arguments arguments = arguments_of(options);
  add_argument("parser", parser, arguments);
  add_argument("input", is_path_object(sentences) ? sentences : py::cast(sentences_of(sentences)), arguments);
  const std::string printed = run_command("parse", arguments);
  std::vector<std::string> trees;
  for (std::size_t start = 0, end = 0; (end = printed.find("\n\n", start)) != std::string::npos;
       start = end + 2)
    trees.push_back(printed.substr(start, end + 2 - start));
  return trees;
}

py::object define_exception(py::module_& module, const std::string& name, const py::tuple& bases,
                            const char* help) {
  auto type = py::reinterpret_steal<py::object>(
      PyErr_NewExceptionWithDoc(("graft." + name).c_str(), help, bases.ptr(), nullptr));
  if (!type) throw py::error_already_set();
  module.attr(name.c_str()) = type;
  return type;
}

void raise_in_python(const char* type, const Error& error) {
  PyErr_SetObject(py::module_::import("graft").attr(type).ptr(), message_text(error.what()).ptr());
}

void define_exceptions(py::module_& module) {
  const py::object base = define_exception(module, "Error", py::make_tuple(py::handle(PyExc_Exception)),
                                           "Any error of graft's. The message is the program's.");
  define_exception(module, "DataError", py::make_tuple(base),
                   "A file or a list of sentences is missing or wrong.");
  define_exception(module, "UsageError", py::make_tuple(base, py::handle(PyExc_ValueError)),
                   "An option or an argument is wrong.");
  define_exception(module, "Warning", py::make_tuple(py::handle(PyExc_UserWarning)),
                   "What the program would print as a warning.");
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(thrown);
    } catch (const DataError& error) {
      raise_in_python("DataError", error);
    } catch (const UsageError& error) {
      raise_in_python("UsageError", error);
    } catch (const Error& error) {
      raise_in_python("Error", error);
    }
  });
}

void define_candidate(py::module_& module) {
  using program::Candidate;
  py::class_<Candidate>(module, "Candidate", "One translation of an n-best list.")
      .def_readonly("text", &Candidate::text, "The translation as the program prints it.")
      .def_readonly("tokens", &Candidate::tokens, "The decoder's words.")
      .def_readonly("score", &Candidate::score, "The sum of the feature values times their weights.")
      .def_property_readonly(
          "features", [](const Candidate& candidate) { return py::dict(py::cast(candidate.features)); },
          "The value of each feature, by its name.")
      .def_property_readonly(
          "alignment",
          [](const Candidate& candidate) {
            py::list links;
            for (const Link link : candidate.alignment)
              links.append(py::make_tuple(link.source, link.target));
            return links;
          },
          "The word links, as the positions from 0 of a source token and of one of `tokens`.")
      .def("__repr__", [](const Candidate& candidate) {
        return py::str("Candidate(text={!r}, score={:.4f})").format(candidate.text, candidate.score);
      });
}

void define_model(py::module_& module) {
  py::class_<SharedModel>(module, "Model", "A trained model of any system. Threads may share it.")
      .def(py::init([](const py::object& folder, const py::kwargs& options) {
             return std::make_unique<SharedModel>(folder, options);
           }),
           py::arg("folder"),
           "Opens a model folder. The options are those of `graft translate` for decoding, such as beam and "
           "weights,\n"
           "and threads, and candidates: how many translations of a sentence the scorers choose among (100).")
      .def(
          "translate", &SharedModel::translate, py::arg("sentences"),
          "Returns a string for each sentence, as the program prints it. `sentences` is a list of text or of "
          "trees,\n"
          "or a pathlib.Path. A sentence that cannot be translated draws a warning, and its string is empty.")
      .def("nbest", &SharedModel::nbest, py::arg("sentence"), py::arg("count"),
           "Returns up to `count` distinct translations of one sentence, with the best first.")
      .def("add_scorer", &SharedModel::add_scorer, py::arg("name"), py::arg("function"),
           py::arg("weight") = py::none(),
           "Adds a feature. `function(source, texts)` gets a sentence and its candidate translations, and "
           "returns a\n"
           "number for each. Without `weight`, it has the weight that the model has stored for this name, or "
           "else 1.")
      .def("tune", &SharedModel::tune, py::arg("source") = py::none(), py::arg("reference") = py::none(),
           "Fits all the weights, the scorers' too, and returns the BLEU on this development set. The "
           "options are\n"
           "those of `graft tune`, such as seed and fresh. Only save_weights() changes the model's folder.")
      .def("save_weights", &SharedModel::save_weights, py::arg("file") = py::none(),
           "Stores the weights in the file that they were read from, or in another for the option `weights`.")
      .def("set_weights", &SharedModel::set_weights, py::arg("weights"),
           "Changes the weights that are named.")
      .def_property_readonly(
          "weights",
          [](SharedModel& model) {
            return py::module_::import("types").attr("MappingProxyType")(model.weights());
          },
          "The weight of each feature, by its name. Change them with set_weights().")
      .def_property_readonly("system", &SharedModel::system,
                             "The name of the model's system, such as 'treelet'.")
      .def("__repr__", [](const SharedModel& model) {
        return py::str("<graft.Model {!r} of the {} system>")
            .format(message_text(model.folder()), model.system());
      });
}

void define_commands(py::module_& module) {
  module.def(
      "train",
      [](const py::object& model, const py::kwargs& options) {
        program::Arguments arguments = arguments_of(options);
        arguments.flags.emplace_back("model", path_of(model));
        run_command("train", arguments);
        return std::make_unique<SharedModel>(model,
                                             py::dict(py::arg("threads") = options.attr("get")("threads")));
      },
      py::arg("model"),
      "Trains a model into this folder, and opens it. The options are those of `graft train`.");
  module.def(
      "train_parser",
      [](const py::object& output, const py::kwargs& options) {
        program::Arguments arguments = arguments_of(options);
        arguments.flags.emplace_back("output", path_of(output));
        run_command("parser train", arguments);
      },
      py::arg("output"), "Trains a parser into this file. The options are those of `graft parser train`.");
  module.def("parse", parse_to_trees, py::arg("sentences"), py::arg("parser"),
             "Returns each sentence's tree in CoNLL-U. The options are those of `graft parse`, such as raw.");
  module.def(
      "score",
      [](const py::object& hypotheses, const py::object& reference, const py::kwargs& options) {
        program::Arguments arguments = arguments_of(options);
        arguments.flags.emplace_back("hypotheses", file_name_for(hypotheses, "hypotheses", arguments));
        return scores_of(std::move(arguments), reference);
      },
      py::arg("hypotheses"), py::arg("reference"),
      "Returns what `graft score --json` gives, with such keys as bleu, chrf and ter.");
  module.def("compare", compare_systems, py::arg("systems"), py::arg("reference"),
             "Compares systems with the first, as `graft score --system` does. `systems` has a list of runs "
             "for each\n"
             "name. It returns the JSON's content, or a string if the option `table` names a form.");
  module.def(
      "run",
      [](const std::string& command, const py::kwargs& options) {
        return run_command(command, arguments_of(options));
      },
      py::arg("command"),
      "Runs any command of the program, such as 'lm train', and returns what it would print.");
}

}  // namespace
}  // namespace graft::python

PYBIND11_MODULE(graft, module) {
  module.doc() =
      "Syntax-based machine translation.\n\n"
      "An option is a flag of the graft program, with underscores for its hyphens. A flag without a value is "
      "True.\n"
      "Where the program takes a file to read, give its path or a list of sentences. Progress goes to the "
      "logger\n"
      "'graft', and warnings are of the class graft.Warning.";
  module.attr("__version__") =
      pybind11::str("{}.{}.{}").format(GRAFT_VERSION_MAJOR, GRAFT_VERSION_MINOR, GRAFT_VERSION_PATCH);
  graft::python::define_exceptions(module);
  graft::python::define_candidate(module);
  graft::python::define_model(module);
  graft::python::define_commands(module);
}

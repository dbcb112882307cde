// graft import: a Travatar rule table, a language model and weights become a tree-to-string model folder.
#include "graft/systems/tree_to_string/import.hpp"

#include "command.hpp"
#include "familiarity.hpp"
#include "input.hpp"
#include "language_model.hpp"
#include "memory.hpp"

namespace graft::program {
namespace {

int import_model(const Call& call) {
  const auto options = call.options<tree_to_string::ImportOptions>();
  ModelWriter writer(call.text("model"));
  LineReader weight_lines = open_text(call.text("weights"));
  NamedWeights weights = read_travatar_weights(weight_lines);
  LineReader rules = open_text(call.text("rules"));
  const auto model = tree_to_string::import_travatar(
      rules, open_language_model(call.text("lm"), call.reporter), std::move(weights), options, call.reporter);
  writer.record("lowercase", call.has("lowercase") ? "on" : "off");
  writer.record("labels", label_record(model.tables.labels));
  model.save(writer);
  return 0;
}

}  // namespace

Command import_command() {
  return Command{"import", "make a tree-to-string model of a Travatar rule table",
                 std::vector<Flag>{
                     {"rules", "FILE", "the rule table, in any order", Flag::required},
                     {"lm", "FILE", "the language model", Flag::required},
                     {"weights", "FILE", "weights, written name=value", Flag::required},
                     {"model", "FOLDER", "where the model goes", Flag::required},
                     lowercase_flag("the files are in lower case: lower-case all input to the model"),
                 } + flags_of<tree_to_string::ImportOptions>() +
                     memory_flags(),
                 import_model};
}

}  // namespace graft::program

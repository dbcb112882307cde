// graft import: another decoder's rules, language model and weights become a model folder.
#include "graft/systems/hiero/import.hpp"
#include "graft/systems/tree_to_string/import.hpp"

#include "command.hpp"
#include "familiarity.hpp"
#include "input.hpp"
#include "language_model.hpp"
#include "memory.hpp"

namespace graft::program {
namespace {

void refuse_flags(const Call& call, const std::vector<Flag>& flags, const std::string& kind) {
  for (const auto& [name, value] : call.settings(flags))
    throw UsageError(("--" + name).append(" goes with ").append(kind));
}

void import_tree_rules(const Call& call, ModelWriter& writer) {
  refuse_flags(call, flags_of<hiero::ImportOptions>(), "--grammar");
  if (!call.has("lm") || !call.has("weights")) throw UsageError("--rules needs --lm and --weights");
  const auto options = call.options<tree_to_string::ImportOptions>();
  LineReader weight_lines = open_text(call.text("weights"));
  NamedWeights weights = read_travatar_weights(weight_lines);
  LineReader rules = open_text(call.text("rules"));
  const auto model = tree_to_string::import_travatar(
      rules, open_language_model(call.text("lm"), call.reporter), std::move(weights), options, call.reporter);
  writer.record("labels", label_record(model.tables.labels));
  model.save(writer);
}

void import_grammars(const Call& call, ModelWriter& writer) {
  refuse_flags(call, flags_of<tree_to_string::ImportOptions>(), "--rules");
  const auto options = call.options<hiero::ImportOptions>();
  NamedWeights weights;
  if (call.has("weights")) {
    LineReader lines = open_text(call.text("weights"));
    weights = read_weight_lines(lines);
  }
  std::vector<LineReader> grammars;
  for (const std::string& path : call.values.at("grammar")) grammars.push_back(open_text(path));
  auto model = hiero::import_grammar(
      grammars, call.has("lm") ? open_language_model(call.text("lm"), call.reporter) : NgramModel(),
      std::move(weights), options, call.reporter);
  if (!call.has("lm")) model.weights["lmunk"] = 0;
  if (call.has("lm") != (model.weights["lm"] != 0))
    call.reporter.warn(call.has("lm") ? "the language model has no weight"
                                      : "the weights are for a language model, but there is no --lm");
  model.save(writer);
}

int import_model(const Call& call) {
  if (call.has("rules") == call.has("grammar")) throw UsageError("import needs either --rules or --grammar");
  ModelWriter writer(call.text("model"));
  writer.record("lowercase", call.has("lowercase") ? "on" : "off");
  (call.has("rules") ? import_tree_rules : import_grammars)(call, writer);
  return 0;
}

}  // namespace

Command import_command() {
  return Command{"import", "make a model of Travatar's rules, or of a grammar of cdec, Joshua or Moses",
                 std::vector<Flag>{
                     {"rules", "FILE", "a Travatar rule table, for a tree-to-string model"},
                     {"grammar", "FILE", "a synchronous grammar, for a hiero model; repeat it for several",
                      Flag::repeated},
                     {"lm", "FILE", "the language model"},
                     {"weights", "FILE", "the weights, as that decoder reads them"},
                     {"model", "FOLDER", "where the model goes", Flag::required},
                     lowercase_flag("the files are in lower case: lower-case all input to the model"),
                 } + flags_of<tree_to_string::ImportOptions>() +
                     flags_of<hiero::ImportOptions>() + memory_flags(),
                 import_model};
}

}  // namespace graft::program

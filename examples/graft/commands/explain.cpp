// graft explain: an HTML page on how each sentence was translated. A bad sentence costs only itself.
#include <filesystem>
#include <optional>

#include "graft/core/parallel.hpp"
#include "graft/io/explanation.hpp"
#include "graft/io/forest_json.hpp"
#include "graft/io/graphviz.hpp"
#include "graft/io/json_format.hpp"
#include "graft/io/output_file.hpp"
#include "graft/tree/phrase_view.hpp"
#include "input.hpp"
#include "system.hpp"

namespace graft::cli {
namespace {

struct ExplainOptions {
  NbestOptions nbest{.size = 5};

  void describe(SettingList& list) {
    list.number("nbest", nbest.size, 1, 1000, "translations to compare for each sentence");
    list.toggle("distinct", nbest.distinct, "list each string once, rather than each derivation");
  }
};

struct Input {
  std::size_t id;
  std::size_t line;
  Sentence sentence{};
  std::string fault{};
};

/// A sentence's part of each output.
struct Explained {
  std::size_t id;
  std::string fault{};
  std::string html{};
  std::string json{};
  std::string derivation_dot = "digraph derivation {\n}\n";
  std::string forest_dot = "digraph forest {\n}\n";
};

std::string json_line(const nlohmann::json& value) {
  return value.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

nlohmann::json annotation(const Decoding& decoding, std::size_t rank) {
  return rank < decoding.annotations.size() ? nlohmann::json::parse(decoding.annotations[rank])
                                            : nlohmann::json::object();
}

/// The tree that the system worked on, which may be one that it made.
Sentence tree_to_show(const Sentence& input, Needs needs, const nlohmann::json& annotated) {
  const auto words = tokens(input);
  if (annotated.contains("source_tree")) {
    try {
      PhraseTree parsed = parse_brackets(annotated["source_tree"].get<std::string>());
      if (tokens(parsed) == words) return parsed;
    } catch (const BadLine&) {
      return input;  // Past a limit of the reader's, and too large to draw.
    }
  }
  if (needs == Needs::tokens) return std::vector<std::string>(words.begin(), words.end());
  const auto* dependencies = std::get_if<DependencyTree>(&input);
  return needs == Needs::tree && dependencies != nullptr ? Sentence(phrase_view(*dependencies)) : input;
}

class Explainer {
 public:
  explicit Explainer(const Call& call)
      : call_(call),
        nbest_(call.options<ExplainOptions>().nbest),
        model_(open_model(call)),
        reader_(open_text(call.file_or_stdin("input")), call.options<InputOptions>()),
        name_(reader_.name()) {}

  int operator()() {
    OutputFile page(call_.text("output"));
    std::map<std::string, OutputFile> exports;
    for (const auto& [flag, part] : export_parts) {
      if (call_.has(flag)) exports.try_emplace(flag, call_.text(flag));
    }
    page.write(explanation_header(std::filesystem::path(name_).filename().string() + ", translated by the " +
                                  model_.system->name + " system"));
    bool failed = false;
    parallel_stream(
        call_.threads, [&] { return read(); }, [&](const Input& input) { return explain(input); },
        [&](const Explained& explained) {
          if (!explained.fault.empty()) call_.reporter.warn(explained.fault);
          failed |= !explained.fault.empty();
          page.write(explained.html);
          for (auto& [flag, file] : exports) file.write(explained.*export_parts.at(flag));
          call_.reporter.progress("sentences", explained.id + 1, 0);
        });
    page.write(explanation_footer());
    page.commit();
    for (auto& [flag, file] : exports) file.commit();
    return failed ? 1 : 0;
  }

 private:
  const std::map<std::string, std::string Explained::*> export_parts{{"json", &Explained::json},
                                                                     {"dot", &Explained::derivation_dot},
                                                                     {"forest-dot", &Explained::forest_dot}};

  std::optional<Input> read() {
    Input input{read_count_++, 0};
    try {
      auto sentence = reader_.next();
      if (!sentence) return std::nullopt;
      input.sentence = std::move(*sentence);
    } catch (const BadLine& error) {
      input.fault = error.what();
    }
    if (!tokens(input.sentence).empty()) require_format(reader_, model_.system->input, *model_.system);
    input.line = reader_.line_number();
    return input;
  }

  Explained explain(const Input& input) const {
    Explained failure{input.id, input.fault};
    try {
      if (input.fault.empty()) return render(input, model_.translator->record(input.sentence, nbest_));
    } catch (const LimitError& error) {
      failure.fault = DataError(name_, input.line, error.what()).what();
    }
    failure.html = explanation_fault(input.id + 1, failure.fault);
    failure.json =
        json_line({{"id", input.id}, {"error", failure.fault}, {"translations", nlohmann::json::array()}});
    return failure;
  }

  Explained render(const Input& input, const Decoding& decoding) const {
    const auto words = tokens(input.sentence);
    const std::vector<std::string> source(words.begin(), words.end());
    const nlohmann::json annotated = annotation(decoding, 0);
    Explained explained{input.id};
    explained.html = explanation_section(
        input.id + 1, tree_to_show(input.sentence, model_.system->input, annotated), decoding.forest,
        decoding.translations, model_.translator->feature_names(), decoding.weights,
        annotated.value("parse_failed", false) ? "No parse covers this sentence, so pieces were joined."
                                               : "");
    if (call_.has("json")) explained.json = json_line(describe(input.id, source, decoding));
    if (call_.has("dot") && !decoding.translations.empty()) {
      explained.derivation_dot = to_graphviz(decoding.forest, decoding.translations.front(), source);
    }
    if (call_.has("forest-dot")) explained.forest_dot = to_graphviz(decoding.forest, source);
    return explained;
  }

  nlohmann::json describe(std::size_t id, const std::vector<std::string>& source,
                          const Decoding& decoding) const {
    auto list = nlohmann::json::array();
    for (const Translation& translation : decoding.translations) {
      nlohmann::json entry = to_json(translation, model_.translator->feature_names());
      entry.update(annotation(decoding, list.size()));
      entry["steps"] = derivation_to_json(decoding.forest, translation);
      list.push_back(std::move(entry));
    }
    return {{"id", id},
            {"source", join_tokens(source)},
            {"weights", decoding.weights},
            {"translations", std::move(list)},
            {"forest", forest_to_json(decoding.forest)}};
  }

  const Call& call_;
  NbestOptions nbest_;
  OpenModel model_;
  SentenceReader reader_;
  std::string name_;
  std::size_t read_count_ = 0;
};

/// Two outputs of one name would be written over each other.
void require_distinct_files(const Call& call) {
  std::map<std::filesystem::path, std::string> flags;
  for (const char* flag : {"input", "output", "json", "dot", "forest-dot"}) {
    if (!call.has(flag) || std::filesystem::is_other(call.text(flag))) continue;
    const auto [earlier, fresh] =
        flags.emplace(std::filesystem::weakly_canonical(std::filesystem::absolute(call.text(flag))), flag);
    if (!fresh) throw UsageError("--" + earlier->second + " and --" + flag + " name the same file");
  }
}

const Registration<Command> registration([] {
  return Command{"explain", "write an HTML page that shows how each sentence is translated",
                 std::vector<Flag>{
                     {"model", "FOLDER", "a trained model", Flag::required},
                     {"input", "FILE", "sentences; by default standard input"},
                     {"output", "FILE", "the page to write", Flag::required},
                     {"json", "FILE", "also write each sentence's derivations and forest as a line of JSON"},
                     {"dot", "FILE", "also write each sentence's best derivation for Graphviz"},
                     {"forest-dot", "FILE", "also write each sentence's forest for Graphviz"},
                 } + flags_of<ExplainOptions>() +
                     flags_of<InputOptions>() + system_flags(&System::decoding_flags),
                 [](const Call& call) {
                   require_distinct_files(call);
                   return Explainer(call)();
                 }};
});

}  // namespace
}  // namespace graft::cli

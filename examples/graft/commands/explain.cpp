// graft explain: an HTML page on how each sentence was translated.
#include <filesystem>

#include "answering.hpp"
#include "graft/explain/explanation.hpp"
#include "graft/io/forest_json.hpp"
#include "graft/io/graphviz.hpp"
#include "graft/io/output_file.hpp"
#include "graft/tree/phrase_view.hpp"
#include "json_output.hpp"

namespace graft::program {
namespace {

struct ExplainOptions {
  NbestOptions nbest{.size = 5};

  void describe(SettingList& list) {
    list.number("nbest", nbest.size, 1, 1000, "translations to compare for each sentence");
    list.toggle("distinct", nbest.distinct, "list each string once, rather than each derivation");
    if (nbest.size == 1) list.no_effect({"distinct"}, "unless --nbest is 2 or more");
  }
};

/// A sentence's part of each output.
struct Explained {
  std::string html{};
  std::string json{};
  std::string derivation_dot = "digraph derivation {\n}\n";
  std::string forest_dot = "digraph forest {\n}\n";

  template <Archive A>
  void serialize(A& archive) {
    archive(html, json, derivation_dot, forest_dot);
  }
};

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
  Explainer(const Call& call, const NbestOptions& nbest, const OpenModel& model,
            const std::string& input_name)
      : call_(call),
        nbest_(nbest),
        model_(model),
        weights_(model.translator->weights()),
        page_(call.text("output")) {
    for (const auto& [flag, part] : export_parts) {
      if (call.has(flag)) exports_.try_emplace(flag, call.text(flag));
    }
    page_.write(explanation_header(std::filesystem::path(input_name).filename().string() +
                                   ", translated by the " + model.system->name + " system"));
  }

  Explained answer(const Question& question) const {
    const auto& [id, input, demand, unmet] = question;
    const Sentence& sentence = input.sentence;
    const Decoding decoding = decode_as_demanded(model_, input, demand, nbest_, true);
    unmet = decoding.unmet;
    if (!unmet.empty()) return refuse(id, unmet);
    const auto words = tokens(sentence);
    const std::vector<std::string> source(words.begin(), words.end());
    const nlohmann::json annotated = annotation(decoding, 0);
    Explained explained;
    explained.html =
        explanation_section(id + 1,
                            decoding.parses.empty() ? tree_to_show(sentence, model_.system->input, annotated)
                                                    : decoding.parses.front(),
                            *decoding.forest, decoding.translations, model_.translator->feature_names(),
                            weights_, note(question, decoding, annotated));
    if (call_.has("json")) explained.json = json_text(describe(question, source, decoding)) + '\n';
    if (call_.has("dot") && !decoding.translations.empty()) {
      explained.derivation_dot = to_graphviz(*decoding.forest, decoding.translations.front(), source);
    }
    if (call_.has("forest-dot")) explained.forest_dot = to_graphviz(*decoding.forest, source);
    return explained;
  }

  static Explained refuse(std::size_t id, const std::string& fault) {
    return {explanation_fault(id + 1, fault), fault_json(id, fault) + '\n'};
  }

  void write(const Explained& explained) {
    page_.write(explained.html);
    for (auto& [flag, file] : exports_) file.write(explained.*export_parts.at(flag));
  }

  void commit() {
    page_.write(explanation_footer());
    page_.commit();
    for (auto& [flag, file] : exports_) file.commit();
  }

 private:
  const std::map<std::string, std::string Explained::*> export_parts{{"json", &Explained::json},
                                                                     {"dot", &Explained::derivation_dot},
                                                                     {"forest-dot", &Explained::forest_dot}};

  std::string note(const Question& question, const Decoding& decoding,
                   const nlohmann::json& annotated) const {
    std::string text =
        annotated.value("parse_failed", false) ? "No parse covers this sentence, so pieces were joined." : "";
    if (annotated.contains("parse_changes")) {
      std::string changes;
      for (const auto& change : annotated["parse_changes"])
        changes += (changes.empty() ? "" : "; ") + change.get<std::string>();
      text = changes.empty() ? "The best parse won." : "Another parse than the best won: " + changes + '.';
    }
    if (!model_.raw || decoding.translations.empty()) return text;
    return text.append(text.empty() ? "" : " ").append("As text: ") +
           finished_text(decoding.translations.front(), model_, question.input, question.demand);
  }

  nlohmann::json describe(const Question& question, const std::vector<std::string>& source,
                          const Decoding& decoding) const {
    nlohmann::json list = translations_json(decoding, model_, question);
    for (std::size_t rank = 0; rank < list.size(); ++rank) {
      list[rank]["steps"] = derivation_to_json(*decoding.forest, decoding.translations[rank]);
    }
    return {{"id", question.id},
            {"source", join_tokens(source)},
            {"weights", weights_},
            {"translations", std::move(list)},
            {"forest", forest_to_json(*decoding.forest)}};
  }

  const Call& call_;
  NbestOptions nbest_;
  const OpenModel& model_;
  NamedWeights weights_;
  OutputFile page_;
  std::map<std::string, OutputFile> exports_;
};

int explain_input(const Call& call) {
  const auto options = call.options<ExplainOptions>();
  call.warn_no_effect(entries_of(options));
  const OpenModel model = open_model(call);
  SentenceInput input(model_input(call, model, call.file_or_stdin("input")));
  Explainer explainer(call, options.nbest, model, input.name());
  const int status = answer_each(&input, model, call, explainer);
  explainer.commit();
  return status;
}

}  // namespace

Command explain_command() {
  return Command{"explain",
                 "write an HTML page that shows how each sentence is translated",
                 std::vector<Flag>{
                     {"model", "FOLDER", "a trained model", Flag::required},
                     {"input", "FILE", "sentences; by default standard input"},
                     {"output", "FILE", "the page to write", Flag::required},
                     {"json", "FILE", "also write each sentence's derivations and forest as a line of JSON"},
                     {"dot", "FILE", "also write each sentence's best derivation for Graphviz"},
                     {"forest-dot", "FILE", "also write each sentence's forest for Graphviz"},
                 } + flags_of<ExplainOptions>() +
                     demand_flags() + decoding_flags(),
                 explain_input,
                 Command::first_rank,
                 with_usual_decoding({"input", "json", "dot", "nbest", "force"})};
}

}  // namespace graft::program

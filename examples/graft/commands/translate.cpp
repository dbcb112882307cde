// graft translate: a line, n-best lines or a JSON object for each sentence.
#include "answering.hpp"
#include "graft/io/nbest_format.hpp"
#include "json_output.hpp"

namespace graft::program {
namespace {

struct ListOptions {
  std::size_t size = 1;
  bool distinct = true;

  void describe(SettingList& list) {
    list.number("nbest", size, 1, max_list_size,
                "print this many translations of each sentence, as Moses n-best lines");
    list.toggle("distinct", distinct, "list each string once, rather than each derivation");
    if (size == 1) list.no_effect({"distinct"}, "unless --nbest is 2 or more");
  }
};

class Printer {
 public:
  Printer(const Call& call, const ListOptions& list, const OpenModel& model)
      : call_(call),
        model_(model),
        translator_(*model.translator),
        nbest_{.size = list.size, .distinct = list.distinct, .details = call.has("json") || model.raw},
        as_json_(call.has("json")),
        as_lists_(call.has("nbest")) {
    if (!call.has("output") || call.text("output") == "-" || !call.workers().is_first()) return;
    path_ = call.text("output");
    // Opening a file empties it. An earlier output is therefore kept until the first sentence has been
    // answered, so that a run which cannot start loses nothing.
    if (!std::filesystem::is_regular_file(*path_)) open_file();
  }

  std::string answer(const Question& question) const {
    const std::size_t id = question.id;
    if (as_json_) return json_answer(question);
    std::string lines;
    if (as_lists_) lines.reserve(std::min<std::size_t>(nbest_.size, 1000) * usual_line_bytes);
    const auto add = [&](const Translation& translation) {
      if (!as_lists_) {
        lines = finished_text(translation, model_, question.input, question.demand) + '\n';
      } else if (model_.raw) {
        Translation shown = translation;
        shown.words = {finished_text(translation, model_, question.input, question.demand)};
        append_nbest_line(lines, id, shown, translator_.feature_names());
      } else {
        append_nbest_line(lines, id, translation, translator_.feature_names());
      }
    };
    if (question.demand.any()) {
      std::ranges::for_each(record(question).translations, add);
    } else {
      translator_.translate(question.input, nbest_, add);
    }
    if (lines.empty()) lines = nothing(id);
    return lines;
  }

  std::string refuse(std::size_t id, const std::string& fault) const {
    return as_json_ ? fault_json(id, fault) + '\n' : nothing(id);
  }

  void write(const std::string& text) {
    open_file();
    file_ ? file_->write(text) : call_.print(text);
  }

  /// Opens the file of --output, if there is one and it is not open yet.
  void open_file() {
    if (path_ && !file_) file_.emplace(*path_, OutputFile::as_written);
  }

 private:
  static constexpr std::size_t usual_line_bytes = 320;

  Decoding record(const Question& question) const {
    Decoding decoding = decode_as_demanded(model_, question.input, question.demand, nbest_, false);
    question.unmet = decoding.unmet;
    return decoding;
  }

  std::string json_answer(const Question& question) const {
    const nlohmann::json list = translations_json(record(question), model_, question);
    nlohmann::json answer{{"id", question.id},
                          {"source", join_tokens(tokens(question.input.sentence))},
                          {"text", list.empty() ? "" : list[0]["text"].get<std::string>()},
                          {"translations", list}};
    if (!question.unmet.empty()) answer["unmet"] = question.unmet;
    return json_text(answer) + '\n';
  }

  // Tuners expect every id in an n-best file.
  std::string nothing(std::size_t id) const {
    if (!as_lists_) return "\n";
    Translation empty;
    empty.features.setZero(std::ssize(translator_.feature_names()));
    std::string line;
    append_nbest_line(line, id, empty, translator_.feature_names());
    return line;
  }

  const Call& call_;
  const OpenModel& model_;
  const Translator& translator_;
  NbestOptions nbest_;
  bool as_json_;
  bool as_lists_;
  std::optional<std::string> path_;
  std::optional<OutputFile> file_;
};

int translate_input(const Call& call) {
  const auto list = call.options<ListOptions>();
  call.warn_no_effect(entries_of(list));
  const OpenModel model = open_model(call);
  std::optional<SentenceInput> input;
  if (call.workers().is_first()) input.emplace(model_input(call, model, call.file_or_stdin("input")));
  Printer printer(call, list, model);
  const int status = answer_each(input ? &*input : nullptr, model, call, printer);
  // An empty input gives an empty output.
  printer.open_file();
  return status;
}

}  // namespace

Command translate_command() {
  return Command{"translate",
                 "translate sentences, a line of output for each",
                 std::vector<Flag>{
                     {"model", "FOLDER", "a trained model", Flag::required},
                     {"input", "FILE", "sentences; by default standard input"},
                     {"output", "FILE", "where the translations go; by default standard output"},
                     {"json", "", "print a JSON object for each sentence", Flag::bare},
                 } + flags_of<ListOptions>() +
                     demand_flags() + decoding_flags(),
                 translate_input,
                 Command::every_rank,
                 with_usual_decoding({"input", "output", "json", "nbest", "force", "constraints"})};
}

}  // namespace graft::program

// graft translate: answers each sentence as it arrives, in order. A bad sentence costs only itself.
#include <nlohmann/json.hpp>

#include "console.hpp"
#include "graft/core/parallel.hpp"
#include "graft/io/nbest_format.hpp"
#include "input.hpp"
#include "system.hpp"

namespace graft::cli {
namespace {

struct ListOptions {
  static constexpr std::size_t max_size = 1'000'000;
  std::size_t size = 1;
  bool distinct = true;

  void describe(SettingList& list) {
    list.number("nbest", size, 1, max_size,
                "print this many translations of each sentence, as Moses n-best lines");
    list.toggle("distinct", distinct, "list each string once, rather than each derivation");
  }
};

struct Item {
  std::size_t id;
  std::size_t line;
  Sentence sentence{};
  std::string fault{};
  std::string output{};
};

class Run {
 public:
  explicit Run(const Call& call)
      : call_(call),
        list_(call.options<ListOptions>()),
        model_(open_model(call)),
        reader_(open_text(call.file_or_stdin("input")), call.options<InputOptions>()),
        name_(reader_.name()) {}

  int operator()() {
    bool failed = false;
    parallel_stream(
        call_.threads, [&] { return read(); }, [&](Item item) { return translate(std::move(item)); },
        [&](const Item& item) {
          if (!item.fault.empty()) call_.reporter.warn(item.fault);
          failed |= !item.fault.empty();
          print(item.output);
          call_.reporter.progress("sentences", item.id + 1, 0);
        });
    return failed ? 1 : 0;
  }

 private:
  std::optional<Item> read() {
    const std::size_t id = read_count_++;
    try {
      auto sentence = reader_.next();
      if (!sentence) return std::nullopt;
      if (!tokens(*sentence).empty()) require_format(reader_, model_.system->input, *model_.system);
      return Item{id, reader_.line_number(), std::move(*sentence)};
    } catch (const BadLine& error) {
      return Item{.id = id, .line = error.line(), .fault = error.what()};
    }
  }

  Item translate(Item item) const {
    try {
      if (item.fault.empty()) item.output = format(item);
    } catch (const LimitError& error) {
      item.fault = DataError(name_, item.line, error.what()).what();
    }
    if (!item.fault.empty()) item.output = format_failure(item);
    return item;
  }

  std::string format(const Item& item) const {
    const Translator& translator = *model_.translator;
    const NbestOptions nbest{.size = list_.size, .distinct = list_.distinct, .details = call_.has("json")};
    if (call_.has("json")) return translator.translate_to_json(item.id, item.sentence, nbest) + '\n';
    const std::vector<Translation> translations = translator.translate(item.sentence, nbest);
    if (translations.empty()) return format_nothing(item);
    if (!call_.has("nbest")) return join_tokens(translations.front().words) + '\n';
    std::string lines;
    for (const Translation& translation : translations) {
      append_nbest_line(lines, item.id, translation, translator.feature_names());
    }
    return lines;
  }

  // Tuners expect every id in an n-best file.
  std::string format_nothing(const Item& item) const {
    if (!call_.has("nbest")) return "\n";
    const auto& names = model_.translator->feature_names();
    Translation empty;
    empty.features.setZero(std::ssize(names));
    std::string line;
    append_nbest_line(line, item.id, empty, names);
    return line;
  }

  std::string format_failure(const Item& item) const {
    if (!call_.has("json")) return format_nothing(item);
    const nlohmann::json line{
        {"id", item.id}, {"error", item.fault}, {"text", ""}, {"translations", nlohmann::json::array()}};
    return line.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
  }

  const Call& call_;
  ListOptions list_;
  OpenModel model_;
  SentenceReader reader_;
  std::string name_;
  std::size_t read_count_ = 0;
};

const Registration<Command> registration([] {
  return Command{"translate", "translate sentences, a line of output for each",
                 std::vector<Flag>{
                     {"model", "FOLDER", "a trained model", Flag::required},
                     {"input", "FILE", "sentences; by default standard input"},
                     {"json", "", "print a JSON object for each sentence", Flag::bare},
                 } + flags_of<ListOptions>() +
                     flags_of<InputOptions>() + system_flags(&System::decoding_flags),
                 [](const Call& call) { return Run(call)(); }};
});

}  // namespace
}  // namespace graft::cli

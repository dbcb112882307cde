#include "embedded_call.hpp"

#include "graft/io/conllu.hpp"
#include "graft/io/sentence_reader.hpp"
#include "input.hpp"
#include "memory.hpp"
#include "overwrites.hpp"

namespace graft::program {
namespace {

void add_flag_value(const Flag& flag, const std::string& value, Call& call) {
  if (flag.kind == Flag::bare && value != "on" && value != "off")
    throw UsageError("--" + flag.name + " is on or off, and takes no value such as '" + value + "'");
  if ((flag.kind == Flag::bare || flag.kind == Flag::bare_or_value) && value == "off") return;
  if (call.has(flag.name) && flag.kind != Flag::one_or_more && flag.kind != Flag::repeated)
    throw UsageError("--" + flag.name + " takes only one value");
  call.values[flag.name].push_back(flag.kind == Flag::bare_or_value && value == "on" ? "" : value);
}

std::string_view without_last_line_ends(std::string_view sentence) {
  return sentence.substr(0, sentence.find_last_not_of("\r\n") + 1);
}

/// Returns whether the first sentence with any text is the rows of a tree.
bool are_conllu(const std::vector<std::string>& sentences) {
  const auto first = std::ranges::find_if(
      sentences, [](const std::string& one) { return !without_last_line_ends(one).empty(); });
  if (first == sentences.end() || first->find_first_of("\t\n") >= without_last_line_ends(*first).size())
    return false;
  return SentenceReader(LineReader::from_text(*first + "\n\n")).format() == InputFormat::conllu;
}

}  // namespace

Call call_with(const std::vector<Flag>& flags, const Arguments& arguments, const Reporter& reporter) {
  Call call{.values = {}, .reporter = reporter};
  for (const auto& [name, value] : arguments.flags) {
    const auto flag = std::ranges::find(flags, name, &Flag::name);
    if (flag == flags.end()) {
      refuse_if_misspelt("--" + name, flags);
      throw UsageError("there is no option --" + name);
    }
    add_flag_value(*flag, value, call);
  }
  for (const Flag& flag : flags) {
    if ((flag.kind == Flag::required || flag.kind == Flag::one_or_more) && !call.has(flag.name))
      throw UsageError("--" + flag.name + " is required");
  }
  call.threads = call.options<CommonOptions>().threads;
  return call;
}

std::string text_of_sentences(const std::vector<std::string>& sentences, const std::string& name) {
  const bool has_rows = are_conllu(sentences);
  std::string text;
  for (std::size_t i = 0; i < sentences.size(); ++i) {
    const std::string_view sentence = without_last_line_ends(sentences[i]);
    const bool is_several = has_rows ? sentence.find("\n\n") != std::string_view::npos ||
                                           sentence.find("\n\r\n") != std::string_view::npos
                                     : sentence.find('\n') != std::string_view::npos;
    if (is_several) {
      throw DataError(name, 0,
                      "sentence " + std::to_string(i + 1) + " has a " +
                          (has_rows ? "blank line" : "line break") +
                          " in it; give each sentence a string of its own");
    }
    if (has_rows && sentence.empty()) {
      text += format_conllu({});
    } else {
      text.append(sentence).append(has_rows ? "\n\n" : "\n");
    }
  }
  return text;
}

std::map<std::string, std::string> texts_of_files(const Arguments& arguments) {
  std::map<std::string, std::string> texts;
  for (const auto& [name, sentences] : arguments.texts) texts[name] = text_of_sentences(sentences, name);
  return texts;
}

std::string call_command(const std::string& name, const Arguments& arguments, const Reporter& reporter) {
  const std::vector<Command> commands = all_commands();
  const auto command = std::ranges::find(commands, name, &Command::name);
  if (command == commands.end()) throw UsageError("there is no command '" + name + "'");
  Call call = call_with(command->flags, arguments, reporter);
  use_present_spellings(*command, call);
  std::string printed;
  call.print = [&](std::string_view text) { printed += text; };
  const TextsInMemory texts(texts_of_files(arguments));
  refuse_overwrites(*command, call);
  within_memory(call, command->run);
  return printed;
}

}  // namespace graft::program

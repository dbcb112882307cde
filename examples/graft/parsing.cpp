#include "parsing.hpp"

#include <optional>

#include "graft/cluster/stream.hpp"
#include "graft/tree/map_words.hpp"

namespace graft::program {

void parse_input(const DependencyParser& parser, Input& input) {
  const auto* words = std::get_if<std::vector<std::string>>(&input.sentence);
  if (parser.empty() || words == nullptr) return;
  input.sentence = input.cased.empty() ? parser.parse(*words) : with_words(parser.parse(input.cased), *words);
}

void parse_corpus_side(const DependencyParser& parser, Packed<Sentence>& sentences,
                       const Packed<std::vector<std::string>>& cased, const std::string& task,
                       const Workers& workers, const Reporter& reporter) {
  if (parser.empty()) return;
  Packed<Sentence> trees;
  std::size_t next = 0;
  const auto read = [&]() -> std::optional<Input> {
    if (next == sentences.size()) return std::nullopt;
    Input input{sentences[next]};
    if (!cased.empty()) input.cased = cased[next];
    ++next;
    return input;
  };
  const auto work = [&](Input input) {
    parse_input(parser, input);
    return std::move(input.sentence);
  };
  cluster_stream(workers, read, work, [&](const Sentence& tree) {
    trees.push_back(tree);
    reporter.progress(task, trees.size(), sentences.size());
  });
  sentences = std::move(trees);
}

}  // namespace graft::program

#include "parsing.hpp"

#include <optional>

#include "graft/cluster/stream.hpp"

namespace graft::program {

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
    detail::parse_words(parser, {}, input.cased, input);
    return std::move(input.sentence);
  };
  cluster_stream(workers, read, work, [&](const Sentence& tree) {
    trees.push_back(tree);
    reporter.progress(task, trees.size(), sentences.size());
  });
  sentences = std::move(trees);
}

}  // namespace graft::program

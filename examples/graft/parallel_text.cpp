#include "parallel_text.hpp"

#include "input.hpp"

namespace graft::program {

ParallelText read_parallel_text(const SentenceFile& source, const SentenceFile& target,
                                const Reporter& reporter) {
  ParallelText text;
  const auto read = [&](SentenceInput& input, Packed<Sentence>& side, std::size_t PairLengths::* length) {
    while (const auto one = input.next_within_limits(reporter)) {
      if (side.size() == text.lengths.size()) text.lengths.emplace_back();
      text.lengths[side.size()].*length = tokens(one->sentence).size();
      side.push_back(one->sentence);
      reporter.progress(input.name(), side.size(), 0);
    }
  };
  SentenceInput source_input(source);
  read(source_input, text.source, &PairLengths::source);
  SentenceInput target_input(target);
  read(target_input, text.target, &PairLengths::target);
  require_same_length(source_input.name(), text.source.size(), target_input.name(), text.target.size());
  return text;
}

Packed<Links> read_links_of(const ParallelText& text, const std::string& path) {
  LineReader reader = open_text(path);
  return read_links<Packed<Links>>(reader, text.lengths);
}

PackedOneWayLinks align_text(const ParallelText& text, const AlignerOptions& options, const Call& call) {
  Bitext bitext;
  for (std::size_t pair = 0; pair < text.size(); ++pair) {
    const Sentence source = text.source[pair];
    const Sentence target = text.target[pair];
    bitext.add(tokens(source), tokens(target));
  }
  graft::detail::broadcast_object(call.workers(), bitext);
  return align_words_packed(bitext, options, call.workers(), call.reporter);
}

Packed<Links> join_links(const PackedOneWayLinks& links, Symmetrization heuristic, const ParallelText& text) {
  Packed<Links> joined;
  for (std::size_t pair = 0; pair < links.forward.size(); ++pair) {
    Sentence source = DependencyTree();
    const bool has_text = pair < text.size();
    if (heuristic == Symmetrization::tree && has_text && text.lengths[pair].source > 0)
      source = text.source[pair];
    joined.push_back(symmetrize(links.forward[pair], links.reverse[pair], heuristic,
                                has_text ? std::get_if<DependencyTree>(&source) : nullptr));
  }
  return joined;
}

}  // namespace graft::program

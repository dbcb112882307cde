// The functions of features/ngram_word.hpp.
#pragma once

#include <algorithm>

#include "graft/core/errors.hpp"
#include "graft/features/ngram_word.hpp"

namespace graft {

GRAFT_DEFINITION detail::LinkedExtent detail::link_inner_words(std::span<NgramWord> words) {
  LinkedExtent linked;
  for (std::size_t next = 0; next < words.size(); ++next) {
    if (words[next].source == no_id) continue;
    if (linked.end == 0) linked = {next, next};
    for (std::size_t word = linked.end; word < next; ++word)
      words[word].source = words[next - word <= word + 1 - linked.end ? next : linked.end - 1].source;
    linked.end = next + 1;
  }
  return linked;
}

GRAFT_DEFINITION void detail::link_all_words(std::span<NgramWord> words) {
  const LinkedExtent linked = link_inner_words(words);
  if (linked.end == 0) return;
  for (NgramWord& word : words.first(linked.begin)) word.source = words[linked.begin].source;
  for (NgramWord& word : words.subspan(linked.end)) word.source = words[linked.end - 1].source;
}

GRAFT_DEFINITION std::uint32_t detail::middle_source(std::span<std::uint32_t> sources) {
  std::ranges::sort(sources);
  return sources.empty() ? no_id : sources[(sources.size() - 1) / 2];
}

GRAFT_DEFINITION std::vector<NgramWord> ngram_words(std::span<const WordId> target, const Links& links) {
  std::vector<std::vector<std::uint32_t>> sources(target.size());
  for (const Link link : links) {
    if (link.target >= target.size()) throw UsageError("a link points outside its target");
    sources[link.target].push_back(link.source);
  }
  std::vector<NgramWord> words(target.size());
  for (std::size_t i = 0; i < words.size(); ++i) words[i] = {target[i], detail::middle_source(sources[i])};
  detail::link_all_words(words);
  return words;
}

}  // namespace graft

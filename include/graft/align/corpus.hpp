// What a system is trained on: sentence pairs and their word links. A side is tokens or a tree; a user's own
// trees go in through to_dependency_tree or to_phrase_tree.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "graft/align/bitext.hpp"
#include "graft/core/link.hpp"

namespace graft {

/// A sentence as its words.
using Tokens = std::vector<std::string>;

inline std::vector<std::string_view> tokens(const Tokens& words) { return {words.begin(), words.end()}; }

/// Anything whose words tokens() gives, such as a tree.
template <class S>
concept HasTokens = requires(const S& sentence) {
  { tokens(sentence) } -> TokenRange;
};

template <HasTokens Source, HasTokens Target = Tokens>
struct Corpus {
  std::vector<Source> source;
  std::vector<Target> target;
  std::vector<Links> links;
  /// The links that both one-way alignments agree on. Empty when only one alignment is known.
  std::vector<Links> sure_links;

  std::size_t size() const { return source.size(); }

  void add(Source source_side, Target target_side, Links pair_links) {
    source.push_back(std::move(source_side));
    target.push_back(std::move(target_side));
    links.push_back(std::move(pair_links));
  }
};

namespace detail {

inline void require_pairs(std::size_t count) {
  if (count == 0) throw UsageError("there are no sentence pairs to train on");
}

template <HasTokens Source, HasTokens Target>
void require_parallel_sides(const Corpus<Source, Target>& corpus) {
  require_parallel(corpus.size(), corpus.target.size());
  require_parallel(corpus.size(), corpus.links.size());
  if (!corpus.sure_links.empty()) require_parallel(corpus.size(), corpus.sure_links.size());
  require_pairs(corpus.size());
}

inline void require_whole_pair(std::size_t pair, std::size_t source_words, std::size_t target_words,
                               const Links& links, const Links& sure_links) {
  const auto fits = [&](Link link) { return link.source < source_words && link.target < target_words; };
  if (source_words == 0 || target_words == 0 || !std::ranges::all_of(links, fits) ||
      !std::ranges::all_of(sure_links, fits)) {
    throw UsageError("sentence pair " + std::to_string(pair + 1) + " has an empty side or a link outside it");
  }
}

}  // namespace detail

/// The corpus as word ids. Throws UsageError unless it is whole: equal lengths, no empty side, no link
/// outside its pair.
template <HasTokens Source, HasTokens Target>
Bitext make_bitext(const Corpus<Source, Target>& corpus) {
  detail::require_parallel_sides(corpus);
  Bitext bitext;
  for (std::size_t pair = 0; pair < corpus.size(); ++pair) {
    bitext.add(tokens(corpus.source[pair]), tokens(corpus.target[pair]));
    detail::require_whole_pair(pair, bitext.source[pair].size(), bitext.target[pair].size(),
                               corpus.links[pair],
                               (corpus.sure_links.empty() ? corpus.links : corpus.sure_links)[pair]);
  }
  return bitext;
}

}  // namespace graft

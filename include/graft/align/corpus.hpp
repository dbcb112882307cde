// What a system is trained on: sentence pairs and their word links. A side is tokens or a tree; a user's own
// trees go in through to_dependency_tree or to_phrase_tree.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "graft/align/bitext.hpp"
#include "graft/core/link.hpp"

namespace graft {

using Tokens = std::vector<std::string>;

inline std::vector<std::string_view> tokens(const Tokens& words) { return {words.begin(), words.end()}; }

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

/// The corpus as word ids. Throws UsageError unless it is whole: equal lengths, no empty side, no link
/// outside its pair. Every trainer starts here.
template <HasTokens Source, HasTokens Target>
Bitext make_bitext(const Corpus<Source, Target>& corpus) {
  detail::require_parallel(corpus.size(), corpus.target.size());
  detail::require_parallel(corpus.size(), corpus.links.size());
  if (!corpus.sure_links.empty()) detail::require_parallel(corpus.size(), corpus.sure_links.size());
  if (corpus.size() == 0) throw UsageError("there are no sentence pairs to train on");
  Bitext bitext;
  for (std::size_t pair = 0; pair < corpus.size(); ++pair) {
    bitext.add(tokens(corpus.source[pair]), tokens(corpus.target[pair]));
    const auto fits = [&](Link link) {
      return link.source < bitext.source[pair].size() && link.target < bitext.target[pair].size();
    };
    if (bitext.source[pair].empty() || bitext.target[pair].empty() ||
        !std::ranges::all_of(corpus.links[pair], fits) ||
        (!corpus.sure_links.empty() && !std::ranges::all_of(corpus.sure_links[pair], fits))) {
      throw UsageError("sentence pair " + std::to_string(pair + 1) +
                       " has an empty side or a link outside it");
    }
  }
  return bitext;
}

}  // namespace graft

// Small corpora written out in place, for the treelet and template systems.
#pragma once

#include <random>
#include <set>
#include <string>

#include "graft/align/corpus.hpp"
#include "graft/io/links.hpp"
#include "graft/search/translation.hpp"
#include "graft/tree/dependency_tree.hpp"

namespace graft::testing {

/// From "word/TAG/head ...", with heads as in CoNLL.
inline DependencyTree parsed(std::string_view text) {
  std::vector<DependencyWord> words;
  for (const std::string_view token : split_tokens(text)) {
    const std::size_t first = token.find('/');
    const std::size_t second = token.rfind('/');
    words.push_back({token.substr(0, first), token.substr(first + 1, second - first - 1),
                     *parse_number<std::uint32_t>(token.substr(second + 1))});
  }
  return DependencyTree(words);
}

struct ToyPair {
  std::string source;
  std::string target;
  std::string links;
};

inline Corpus<DependencyTree> toy_corpus(const std::vector<ToyPair>& pairs) {
  Corpus<DependencyTree> corpus;
  for (const ToyPair& pair : pairs) {
    const auto words = split_tokens(pair.target);
    corpus.add(parsed(pair.source), {words.begin(), words.end()}, parse_links(pair.links));
  }
  return corpus;
}

/// Few words, crossing arcs and links of every kind.
inline ToyPair random_pair(std::mt19937& random) {
  std::vector<std::size_t> order(1 + random() % 6);
  for (std::size_t i = 0; i < order.size(); ++i) order[i] = i;
  std::shuffle(order.begin(), order.end(), random);
  std::vector<std::size_t> heads(order.size());
  for (std::size_t i = 1; i < order.size(); ++i) heads[order[i]] = order[random() % i] + 1;
  ToyPair pair;
  const std::size_t target_size = 1 + random() % 7;
  for (std::size_t i = 0; i < heads.size(); ++i) {
    const std::string word = std::to_string(random() % 4);
    pair.source.append("s" + word).append("/T" + word).append("/" + std::to_string(heads[i]) + ' ');
    for (auto links = (2 + random() % 7) / 4; links > 0; --links) {
      pair.links += std::to_string(i) + '-' + std::to_string(random() % target_size) + ' ';
    }
  }
  for (std::size_t i = 0; i < target_size; ++i) pair.target += 't' + std::to_string(random() % 5) + ' ';
  return pair;
}

inline std::multiset<std::string> texts(const std::vector<Translation>& translations) {
  std::multiset<std::string> all;
  for (const Translation& translation : translations) all.insert(join_tokens(translation.words));
  return all;
}

inline double value_of(const auto& decoder, const Translation& translation, const std::string& name) {
  const auto& names = decoder.feature_names();
  return translation.features[std::ranges::find(names, name) - names.begin()];
}

}  // namespace graft::testing

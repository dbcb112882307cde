// Random dependency trees over a tiny language, and forests of them.
#pragma once

#include <numeric>
#include <random>
#include <string>
#include <vector>

#include "graft/align/corpus.hpp"
#include "graft/core/detail/random.hpp"
#include "graft/tree/parse_packer.hpp"

namespace forest_tests {
using namespace graft;

inline Tokens random_sentence(std::mt19937& random) {
  Tokens words(3 + random() % 2);
  for (std::string& word : words) word = std::string(1, static_cast<char>('a' + random() % 3));
  return words;
}

/// Its arcs may cross.
inline DependencyTree random_parse(std::mt19937& random, const Tokens& words) {
  std::vector<std::uint32_t> order(words.size());
  std::iota(order.begin(), order.end(), 0);
  detail::shuffle_by(order, [&](std::size_t /*left*/) { return random(); });
  std::vector<DependencyWord> tree(words.size());
  for (std::size_t i = 0; i < order.size(); ++i) {
    const std::string& word = words[order[i]];
    tree[order[i]] = {word, word == "a" ? "VB" : "NN", i == 0 ? 0 : order[random() % i] + 1, "dep"};
  }
  return DependencyTree(tree);
}

inline ParseForest random_parses(std::mt19937& random) {
  const Tokens words = random_sentence(random);
  ParsePacker packer;
  for (int tree = 0; tree < 6; ++tree)
    packer.add(random_parse(random, words), -static_cast<double>(random() % 30) / 10);
  return packer.finish();
}

/// A word has two translations, and two neighbours often swap.
inline Corpus<DependencyTree> random_treebank(std::mt19937& random) {
  Corpus<DependencyTree> corpus;
  while (corpus.size() < 150) {
    const Tokens words = random_sentence(random);
    Links links(words.size());
    for (std::size_t i = 0; i < links.size(); ++i)
      links[i].source = links[i].target = static_cast<std::uint16_t>(i);
    std::swap(links[1].target, links[random() % 3].target);
    Tokens target(words.size());
    for (const Link link : links) target[link.target] = words[link.source] + std::to_string(random() % 2);
    corpus.add(random_parse(random, words), target, links);
  }
  return corpus;
}

}  // namespace forest_tests

// Trees and corpora that the labeling tests share.
#pragma once

#include <random>
#include <set>
#include <string>

#include "graft/align/corpus.hpp"
#include "graft/core/tokens.hpp"
#include "graft/io/brackets.hpp"
#include "graft/io/links.hpp"

namespace graft::labeling_tests {

/// Words are "w0" to "w4", and a node has one to four children.
inline PhraseTree random_tree(std::mt19937& random, std::size_t words) {
  const auto label = [&](char letter) { return letter + std::to_string(random() % 3); };
  std::vector<std::string> parts(words);
  for (std::string& part : parts) part = '(' + label('T') + " w" + std::to_string(random() % 5) + ')';
  while (parts.size() > 1) {
    const std::size_t count = 1 + random() % std::min<std::size_t>(parts.size(), 4);
    const auto first = parts.begin() + static_cast<std::ptrdiff_t>(random() % (parts.size() - count + 1));
    const auto end = first + static_cast<std::ptrdiff_t>(count);
    *first = '(' + label('P') + ' ' + join_tokens(std::span(first, end)) + ')';
    parts.erase(first + 1, end);
  }
  return parse_brackets("(ROOT " + parts.front() + ')');
}

/// Mostly one to one and shuffled, with some words unlinked and some linked twice.
inline void add_random_pair(std::mt19937& random, std::size_t words, Corpus<PhraseTree>& corpus) {
  const std::size_t length = words + random() % 4;
  Tokens target(length);
  std::vector<std::uint16_t> places(length);
  for (std::size_t i = 0; i < length; ++i) {
    target[i] = 't' + std::to_string(random() % 4);
    places[i] = static_cast<std::uint16_t>(i);
    if (random() % 2 == 0) std::swap(places[i], places[random() % (i + 1)]);
  }
  std::set<Link> links;
  for (std::size_t word = 0; word < words; ++word) {
    const auto source = static_cast<std::uint16_t>(word);
    if (random() % 6 > 0) links.insert({source, places[word]});
    if (random() % 8 == 0) links.insert({source, places[random() % length]});
  }
  corpus.add(random_tree(random, words), target, {links.begin(), links.end()});
}

/// The article and the adjective agree with the noun, and only "small" stands before it.
inline Corpus<PhraseTree> noun_phrases() {
  struct Noun {
    std::string english;
    std::string french;
    bool feminine;
  };
  Corpus<PhraseTree> corpus;
  for (int copy = 0; copy < 6; ++copy) {
    for (const Noun& noun : {Noun{"cat", "chat", false},
                             {"house", "maison", true},
                             {"book", "livre", false},
                             {"door", "porte", true}}) {
      for (const auto& [english, stem] :
           {std::pair{"black", "noir"}, {"green", "vert"}, {"small", "petit"}}) {
        if (noun.english == "door" && std::string(english) != "black") continue;
        const std::string adjective = stem + std::string(noun.feminine ? "e" : "");
        const std::string article = noun.feminine ? "la" : "le";
        const bool before = std::string(english) == "small";
        corpus.add(parse_brackets("(ROOT (NP (DT the) (JJ " + std::string(english) + ") (NN " + noun.english +
                                  ")))"),
                   before ? Tokens{article, adjective, noun.french} : Tokens{article, noun.french, adjective},
                   parse_links(before ? "0-0 1-1 2-2" : "0-0 1-2 2-1"));
      }
    }
  }
  return corpus;
}

}  // namespace graft::labeling_tests

// The longer functions of syntax/accuracy.hpp.
#pragma once

#include <mutex>

#include "graft/core/numbers.hpp"
#include "graft/core/parallel.hpp"
#include "graft/syntax/accuracy.hpp"

namespace graft {

GRAFT_DEFINITION void ParseAccuracy::add(const DependencyTree& parse, const DependencyTree& gold) {
  if (parse.size() != gold.size()) throw UsageError("a parse must have the words of its gold tree");
  const auto main_type = [](std::string_view relation) { return relation.substr(0, relation.find(':')); };
  words += gold.size();
  for (std::uint32_t word = 0; word < gold.size(); ++word) {
    coarse_tags += parse.coarse_label(word) == gold.coarse_label(word) ? 1 : 0;
    fine_tags += parse.label(word) == gold.label(word) ? 1 : 0;
    if (parse.head(word) != gold.head(word)) continue;
    ++heads;
    labelled_heads += main_type(parse.relation(word)) == main_type(gold.relation(word)) ? 1 : 0;
  }
}

GRAFT_DEFINITION std::string ParseAccuracy::summary() const {
  return "UPOS " + format_fixed(percent(coarse_tags), 2) + ", XPOS " + format_fixed(percent(fine_tags), 2) +
         ", UAS " + format_fixed(uas(), 2) + ", LAS " + format_fixed(las(), 2);
}

GRAFT_DEFINITION ParseAccuracy score_parser(const DependencyParser& parser, const Treebank& treebank,
                                            TreebankTokens which, std::size_t threads) {
  ParseAccuracy accuracy;
  std::mutex adding;
  parallel_for(treebank.size(), threads, [&](std::size_t sentence) {
    const DependencyTree gold = treebank.tree(sentence, which);
    const DependencyTree parse = parser.parse(tokens(gold));
    const std::scoped_lock lock(adding);
    accuracy.add(parse, gold);
  });
  return accuracy;
}

}  // namespace graft

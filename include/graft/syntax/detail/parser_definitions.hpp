// The longer functions of syntax/parser.hpp.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "graft/core/detail/stable_sort.hpp"
#include "graft/core/detail/wide_vectors.hpp"
#include "graft/learn/detail/word_features.hpp"
#include "graft/syntax/detail/sentence_pieces.hpp"
#include "graft/syntax/parser.hpp"
#include "graft/tree/parse_packer.hpp"

namespace graft::detail {

/// Cuts the sentence into pieces, and gives the network its input. Returns the lengths of the pieces.
inline std::vector<std::uint32_t> read_parser_input(const ParserTables& tables,
                                                    std::span<const std::string> words,
                                                    ParserActivations& pass) {
  const std::size_t width = tables.network.shape.width;
  Matrix vectors(words.size(), width);
  std::vector<float> ending_shares(words.size());
  for (std::size_t word = 0; word < words.size(); ++word) {
    for_each_word_feature(words[word], [&](std::string_view feature) {
      const std::uint32_t id = tables.vectors.add_to({vectors[word], width}, feature);
      if (id != no_id && kind_of_word_feature(feature) == WordFeatureKind::form)
        ending_shares[word] = tables.ending_shares[id];
    });
  }
  std::vector<std::uint32_t> lengths = piece_lengths(ending_shares);
  Matrix& input = pass.levels.front();
  input.reset(words.size() + lengths.size(), width);
  std::size_t word = 0;
  for (const std::uint32_t length : lengths) {
    const std::size_t row = word + pass.sentences.size();
    pass.sentences.push_back({row, std::size_t{length} + 1});
    tables.vectors.add_to({input[row], width}, root_feature);
    std::copy_n(vectors[word], length * width, input[row + 1]);
    word += length;
  }
  return lengths;
}

/// Runs the network, and returns the log probability of each head for each word. It also copies out what is
/// needed to label a tree.
inline ArcTable score_all_arcs(const ParserTables& tables, std::span<const std::string> words,
                               Matrix& relation_ends, Matrix& tag_scores) {
  check_limit(words.size(), max_sentence_words, "words");
  // To get this memory from the operating system for each sentence would take a fifth of the time.
  thread_local ParserActivations pass;
  pass.sentences.clear();
  ArcTable arcs(read_parser_input(tables, words, pass));
  tables.network.forward(tables.weights.data(), pass);
  relation_ends = Matrix(tables.network.relation_ends(pass.roles));
  tag_scores = Matrix(MatrixView(pass.tags));
  Matrix scores;
  for (std::size_t piece = 0; piece < pass.sentences.size(); ++piece) {
    const std::size_t rows = pass.sentences[piece].count;
    const std::uint32_t first = arcs.pieces()[piece].first;
    tables.network.score_arcs(pass, pass.sentences[piece], scores);
    for (std::uint32_t dependent = 1; dependent < rows; ++dependent) {
      log_softmax({scores[dependent], rows});
      for (std::uint32_t head = 0; head < rows; ++head) {
        if (head == dependent) continue;
        if (!std::isfinite(scores[dependent][head]))
          throw Error("the parser's weights give a score that is not a number: it is corrupt");
        arcs(head == 0 ? no_id : first + head - 1, first + dependent - 1) = scores[dependent][head];
      }
    }
  }
  return arcs;
}

/// Visits each word of the dependent's piece but itself, and no_id for the root.
template <std::invocable<std::uint32_t> Visit>
void for_each_head(const ArcTable& arcs, std::uint32_t dependent, const Visit& visit) {
  const auto [first, end] = arcs.piece_of(dependent);
  for (std::uint32_t head = first; head < end; ++head) visit(head == dependent ? no_id : head);
}

}  // namespace graft::detail

namespace graft {

GRAFT_DEFINITION SentenceParses::SentenceParses(std::shared_ptr<const detail::ParserTables> tables,
                                                std::vector<std::string> words)
    : tables_(std::move(tables)),
      words_(std::move(words)),
      chart_(detail::score_all_arcs(*tables_, words_, relation_ends_, tag_scores_)) {}

GRAFT_DEFINITION DependencyTree SentenceParses::tree(std::span<const std::uint32_t> heads) const {
  if (heads.size() != words_.size()) throw UsageError("a tree needs one head for each word");
  const auto pieces = chart_.scores().pieces();
  // Each piece has one row before its words, so a word's row is its position plus the number of its piece,
  // counted from 1.
  std::vector<std::uint32_t> head_rows(heads.size() + pieces.size());
  for (std::uint32_t number = 1; const auto [first, end] : pieces) {
    for (std::uint32_t word = first; word < end; ++word) {
      if (heads[word] != no_id && (heads[word] < first || heads[word] >= end))
        throw UsageError("the head of a word must be no_id, or a word of the same piece");
      head_rows[word + number] = heads[word] == no_id ? first + number - 1 : heads[word] + number;
    }
    ++number;
  }
  detail::Matrix hidden;
  detail::Matrix relation_scores;
  tables_->network.score_relations(tables_->weights.data(), relation_ends_, head_rows, hidden,
                                   relation_scores);

  const detail::ParserLabels& labels = tables_->labels;
  std::vector<DependencyWord> labelled(words_.size());
  std::uint32_t last_root = no_id;
  for (std::uint32_t word = 0; word < words_.size(); ++word) {
    const std::size_t row = word + 1 + (&chart_.scores().piece_of(word) - pieces.data());
    const float* coarse = tag_scores_[row];
    const float* fine = coarse + labels.coarse_tags.size();
    const auto tags = std::ranges::max(labels.tag_pairs, {},
                                       [&](auto pair) { return coarse[pair.coarse] + fine[pair.fine]; });
    const bool is_root = heads[word] == no_id;
    const std::uint32_t relation = std::ranges::max(is_root ? labels.root_relations : labels.arc_relations,
                                                    {}, [&](auto id) { return relation_scores[row][id]; });
    const std::uint32_t head = is_root ? std::exchange(last_root, word) : heads[word];
    labelled[word] = {words_[word], labels.fine_tags.spell(tags.fine), head == no_id ? 0 : head + 1,
                      is_root && head != no_id ? "parataxis" : labels.relations.spell(relation),
                      labels.coarse_tags.spell(tags.coarse)};
  }
  return DependencyTree(labelled);
}

GRAFT_DEFINITION std::vector<ScoredTree> SentenceParses::nbest(std::size_t count) const {
  std::vector<ScoredTree> trees;
  KBest kbest(chart_);
  while (trees.size() < count) {
    const auto derivation = kbest.get(chart_.goal(), trees.size());
    if (!derivation) break;
    trees.push_back({tree(derived_heads(chart_, kbest, *derivation)), derivation->score});
  }
  return trees;
}

GRAFT_DEFINITION ParseForest SentenceParses::forest(double min_posterior) const {
  constexpr std::size_t most_arcs = 200;
  const std::vector<std::uint32_t> best = chart_.best_heads();
  const ArcTable posteriors = chart_.arc_posteriors();
  std::vector<EisnerChart::Arc> arcs;
  for (std::uint32_t word = 0; word < best.size(); ++word) {
    detail::for_each_head(posteriors, word, [&](std::uint32_t head) {
      const double posterior = posteriors(head, word);
      if (head != best[word] && posterior > 0 && posterior >= min_posterior) arcs.push_back({head, word});
    });
  }
  detail::stable_sort(arcs, std::greater(),
                      [&](EisnerChart::Arc arc) { return posteriors(arc.head, arc.dependent); });
  arcs.resize(std::min(arcs.size(), most_arcs));

  ParsePacker packer;
  packer.add(tree(best), chart_.best_score(chart_.goal()));
  std::set<std::vector<std::uint32_t>> packed;
  for (const EisnerChart::Arc arc : arcs) {
    ArcTable scores = chart_.scores();
    detail::for_each_head(scores, arc.dependent, [&](std::uint32_t head) {
      if (head != arc.head) scores(head, arc.dependent) = -std::numeric_limits<double>::infinity();
    });
    const EisnerChart with_arc(std::move(scores));
    if (const auto [heads, is_new] = packed.insert(with_arc.best_heads()); is_new)
      packer.add(tree(*heads), with_arc.best_score(with_arc.goal()));
  }
  return packer.finish();
}

}  // namespace graft

// The longer functions of learn/reordering_model.hpp. Stored models depend on what they compute.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>

#include "graft/learn/detail/word_features.hpp"
#include "graft/learn/reordering_model.hpp"

namespace graft {

GRAFT_DEFINITION float SentenceReordering::unit_log_probability(std::uint32_t begin,
                                                                std::uint32_t end) const {
  const float odds = at(begin, end - 1).is_unit;
  return std::min(odds, 0.0F) - std::log1p(std::exp(-std::abs(odds)));
}

GRAFT_DEFINITION SentenceReordering ReorderingModel::read(std::span<const std::string_view> words,
                                                          std::size_t reach) const {
  // The answers for a whole document would take too much memory to keep.
  constexpr std::size_t most_remembered_pairs = 10'000;
  if (words.size() * std::min(reach, words.size()) > most_remembered_pairs) return run_network(words, reach);
  // Each word follows its length, since a word may hold any byte.
  std::string question = std::to_string(reach);
  for (const std::string_view word : words)
    question.append(" ").append(std::to_string(word.size())).append(" ").append(word);
  return recent_.recall(question, [&] { return run_network(words, reach); });
}

GRAFT_DEFINITION SentenceReordering ReorderingModel::run_network(std::span<const std::string_view> words,
                                                                 std::size_t reach) const {
  using Network = detail::ReorderingNetwork;
  SentenceReordering answers;
  answers.size_ = static_cast<std::uint32_t>(words.size());
  answers.reach_ = static_cast<std::uint32_t>(std::min(reach, words.size()));
  answers.pairs_.resize(words.size() * answers.reach_);
  if (empty() || answers.pairs_.empty()) return answers;

  const Network network(width_);
  Network::Activations pass;
  pass.sentences = {{0, words.size()}};
  pass.input.reset(words.size(), width_);
  for (std::size_t word = 0; word < words.size(); ++word) {
    detail::for_each_word_feature(
        words[word], [&](std::string_view feature) { vectors_.add_to({pass.input[word], width_}, feature); });
  }
  network.read_words(weights_.data(), pass);
  for (std::size_t first = 0; first < words.size(); ++first) {
    network.score_pairs(weights_.data(), pass, first, std::min(reach, words.size() - first));
    for (std::size_t distance = 0; distance < pass.scores.rows; ++distance) {
      const float* scores = pass.scores[distance];
      // Only a damaged model gives scores that are not finite.
      if (!std::isfinite(scores[Network::swaps] + scores[Network::is_unit])) detail::throw_bad_index();
      answers.pairs_[first * answers.reach_ + distance] = {scores[Network::swaps], scores[Network::is_unit]};
    }
  }
  return answers;
}

}  // namespace graft

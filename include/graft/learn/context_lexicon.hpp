// How likely a source word, where it stands, is to be linked to a target word.
//
// The log odds are those of the two words' counts, plus the product of a vector for the target word and one
// for the context: a log-bilinear model, so that what a noun teaches about one adjective holds for the
// others. Links are taken as independent, so the sum of a translation's links' log odds is its log
// probability, up to a constant of the sentence. Any number of threads may query a lexicon.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/core/id_map.hpp"
#include "graft/core/link.hpp"
#include "graft/learn/word_context.hpp"
#include "graft/search/rule.hpp"

// This declaration spares the tables of five systems the parsing of Eigen.
namespace Eigen {
template <class Scalar, int Rows, int Columns, int Options, int MaxRows, int MaxColumns>
class Matrix;
}  // namespace Eigen

namespace graft {

class ContextLexicon {
  struct SourceWord {
    std::uint32_t id = 0;
    std::uint32_t count = 0;
  };

 public:
  static constexpr std::string_view file_kind = "context lexicon";
  static constexpr std::uint32_t file_version = 1;
  static constexpr int dimension = 64;
  /// What training computes with. To use the type, include <Eigen/Core>.
  using Vector = Eigen::Matrix<float, dimension, 1, 0, dimension, 1>;

  /// An empty lexicon gives every link the log odds 0.
  bool empty() const { return target_vectors_.empty() && rounded_targets_.empty(); }

  /// The lexicon's view of one sentence. It remembers its answers, so it serves one thread.
  class Sentence {
   public:
    Sentence(const ContextLexicon& lexicon, const WordContexts& contexts);

    bool is_of(const ContextLexicon& lexicon) const { return lexicon_ == &lexicon; }

    /// Call it for several links before log_odds for any, and they wait for memory together.
    void prefetch(std::uint32_t position, WordId target) const {
      if (position >= words_.size()) return;
      lexicon_->link_counts_.prefetch(pack_pair(words_[position].source.id, target));
      prefetch_vector(lexicon_->target_vectors_, target);
      lexicon_->rounded_targets_.prefetch(target);
      lexicon_->rounded_targets_.prefetch(std::size_t{target} + 1);
    }

    float log_odds(std::uint32_t position, WordId target);

    /// The sum over a rule's links, where it covers these source positions. A word that is linked to one
    /// source word twice counts once.
    template <LinkedRule R>
    float score(const R& rule, std::span<const std::uint32_t> positions) {
      auto&& target = rule.target();
      auto&& links = rule.links();
      const auto word_of = [&](Link link) {
        const auto at = std::ranges::next(std::ranges::begin(target), link.target, std::ranges::end(target));
        return at == std::ranges::end(target) ? no_id : Symbol(*at).id();
      };
      float sum = 0;
      for (auto at = std::ranges::begin(links); at != std::ranges::end(links); ++at) {
        const Link link = *at;
        const WordId word = word_of(link);
        const auto is_same = [&](Link other) {
          return other.source == link.source && word_of(other) == word;
        };
        if (link.source < positions.size() && word != no_id &&
            std::ranges::none_of(std::ranges::begin(links), at, is_same))
          sum += log_odds(positions[link.source], word);
      }
      return sum;
    }

   private:
    struct Word {
      std::array<float, dimension> context;
      SourceWord source;
      /// The context again, for rounded targets.
      std::array<std::int16_t, dimension> steps{};
    };

    const ContextLexicon* lexicon_;
    std::vector<Word> words_;
    IdMap<float> answers_;
  };

  /// Keeps each number of the vectors, which are most of the lexicon, in one byte.
  void round_vectors();

  template <Archive A>
  void serialize(A& archive) {
    archive(rows_, sources_, link_counts_, context_vectors_, target_vectors_);
    if (context_vectors_.empty() && !rows_.empty()) archive(rounded_vectors_);
    if (target_vectors_.empty() && !rows_.empty()) archive(rounded_targets_);
  }

 private:
  friend class ContextLexiconTrainer;

  struct RoundedVector {
    float step;
    std::array<std::int8_t, dimension> steps{};
  };

  static void round_into(FlatArray<RoundedVector>& all, const FlatArray<float>& vectors);

  void prefetch_context(std::uint32_t row) const;
  std::array<float, dimension> sum_of(std::span<const std::uint32_t> rows) const;

  static std::span<const float> vector_at(const FlatArray<float>& table, std::size_t row) {
    return table.slice(row * dimension, (row + 1) * dimension);
  }
  static void prefetch_vector(const FlatArray<float>& table, std::size_t row) {
    if (row >= table.size() / dimension) return;
    constexpr std::size_t line = 64 / sizeof(float);
    for (std::size_t at = 0; at < dimension; at += line) table.prefetch(row * dimension + at);
  }
  static float activate(float sum) { return sum / (1 + std::abs(sum)); }
  static float prior(std::uint32_t links, std::uint32_t occurrences) {
    return std::log((static_cast<float>(links) + 0.05F) /
                    (static_cast<float>(occurrences - std::min(links, occurrences)) + 0.5F));
  }

  IdMap<std::uint32_t> rows_;
  IdMap<SourceWord> sources_;
  IdMap<std::uint32_t> link_counts_;
  // Of each two, one is empty.
  FlatArray<float> context_vectors_;
  FlatArray<RoundedVector> rounded_vectors_;
  FlatArray<float> target_vectors_;
  FlatArray<RoundedVector> rounded_targets_;
};

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/learn/detail/context_lexicon_definitions.hpp"
#endif

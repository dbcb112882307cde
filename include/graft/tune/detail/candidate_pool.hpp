// The n-best lists of all rounds so far, merged: what an optimiser sees of a decoder.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "graft/core/id_map.hpp"
#include "graft/core/tokens.hpp"
#include "graft/core/vocabulary.hpp"
#include "graft/search/plain_translation.hpp"
#include "graft/tune/detail/sparse_rows.hpp"
#include "graft/tune/references.hpp"

namespace graft::detail {

/// One sentence's candidates.
struct CandidateList {
  /// A row a candidate. Only differences within a list matter, so each row is less the first, which leaves
  /// floats precise enough.
  Eigen::MatrixXf features;
  std::vector<BleuStats> stats;
  SparseRows sparse{};

  /// By the dense values alone.
  const BleuStats& best(const Eigen::VectorXf& weights) const {
    Eigen::Index row = 0;
    (features * weights).maxCoeff(&row);
    return stats[row];
  }
};

using CandidateLists = std::vector<CandidateList>;

inline double bleu_of_best(const CandidateLists& lists, const Eigen::VectorXf& weights) {
  BleuStats sum;
  for (const CandidateList& list : lists) sum += list.best(weights);
  return sum.bleu();
}

class CandidatePool {
 public:
  CandidatePool(const References& references, Eigen::Index width)
      : references_(references), width_(width), sentences_(references.size()) {}

  /// Threads may add to different sentences at once. No weights can tell apart two translations with the same
  /// features, so only the first is kept.
  void add(std::size_t sentence, std::span<const PlainTranslation> translations) {
    Sentence& known = sentences_[sentence];
    for (const PlainTranslation& translation : translations) {
      const Eigen::VectorXf values =
          Eigen::VectorXd::Map(translation.features.data(), std::ssize(translation.features)).cast<float>();
      std::uint64_t hash = hash_bytes(values.data(), values.size() * sizeof(float));
      bool sound = values.size() == width_ && values.allFinite();
      for (const auto& [name, value] : translation.sparse) {
        hash = hash_values(hash, hash_bytes(name.data(), name.size()),
                           std::bit_cast<std::uint32_t>(static_cast<float>(value)));
        sound = sound && std::isfinite(static_cast<float>(value));
      }
      if (!sound) {
        throw Error("sentence " + std::to_string(sentence + 1) +
                    " has a translation without a finite value for each weight");
      }
      if (!known.hashes.insert(hash >> 1U, true).second) continue;
      known.sparse.add(known.stats.size(), translation.sparse);
      known.values.insert(known.values.end(), values.begin(), values.end());
      known.stats.push_back(references_.bleu_stats(sentence, join_tokens(translation.words)));
    }
  }

  void clear() { sentences_ = std::vector<Sentence>(sentences_.size()); }

  std::size_t size(std::size_t sentence) const { return sentences_[sentence].stats.size(); }
  std::size_t size() const {
    std::size_t sum = 0;
    for (const Sentence& sentence : sentences_) sum += sentence.stats.size();
    return sum;
  }

  /// Whether the choice of candidates can change BLEU at all.
  bool has_variety() const {
    return std::ranges::any_of(sentences_, [](const Sentence& sentence) {
      return std::ranges::adjacent_find(sentence.stats, std::ranges::not_equal_to{}) != sentence.stats.end();
    });
  }

  /// Each feature's standard deviation within a list, over the lists where it varies, so that a rare feature
  /// is not taken for a small one. It is 0 for a feature that never varies.
  Eigen::VectorXd spreads() const {
    Eigen::ArrayXd variance = Eigen::ArrayXd::Zero(width_);
    Eigen::ArrayXd lists = Eigen::ArrayXd::Zero(width_);
    for (const Sentence& sentence : sentences_) {
      if (sentence.stats.empty()) continue;
      for (Eigen::Index feature = 0; feature < width_; ++feature) {
        const Eigen::ArrayXd values = columns(sentence).row(feature).cast<double>();
        const double mean = values.mean();
        // A constant that was summed in different orders differs by rounding.
        if (values.maxCoeff() - values.minCoeff() <= 1e-6 * std::abs(mean) + 1e-12) continue;
        variance[feature] += (values - mean).square().mean();
        ++lists[feature];
      }
    }
    return (variance / lists.max(1)).sqrt();
  }

  /// The lists that are not empty, each feature multiplied by its factor.
  CandidateLists lists(const Eigen::VectorXd& factors) const {
    const Eigen::VectorXf scale = factors.cast<float>();
    CandidateLists result;
    for (const Sentence& sentence : sentences_) {
      if (sentence.stats.empty()) continue;
      const auto values = columns(sentence);
      result.push_back(
          {(scale.asDiagonal() * (values.colwise() - values.col(0))).transpose(), sentence.stats});
    }
    return result;
  }

  /// Gives those lists their sparse values, each column over its size: the root mean square of what it has
  /// that is not 0. Returns the sizes. Columns are numbered in the order of the sentences, whatever the
  /// threads.
  Eigen::ArrayXd add_sparse(CandidateLists& lists) {
    auto list = lists.begin();
    for (Sentence& sentence : sentences_) {
      if (!sentence.stats.empty()) list++->sparse = sentence.sparse.numbered_by(sparse_names_);
    }
    Eigen::ArrayXd squares = Eigen::ArrayXd::Zero(sparse_names_.size());
    Eigen::ArrayXd counts = squares;
    for (const CandidateList& each : lists) {
      for (const auto [column, value] : each.sparse.entries) {
        squares[column] += double{value} * value;
        ++counts[column];
      }
    }
    Eigen::ArrayXd sizes = (squares / counts).sqrt();
    for (CandidateList& each : lists) {
      for (auto& [column, value] : each.sparse.entries) value = static_cast<float>(value / sizes[column]);
    }
    return sizes;
  }
  /// By column.
  const Vocabulary& sparse_names() const { return sparse_names_; }

 private:
  struct Sentence {
    IdMap<bool> hashes;
    std::vector<float> values;
    std::vector<BleuStats> stats;
    SentenceRows sparse;
  };

  Eigen::Map<const Eigen::MatrixXf> columns(const Sentence& sentence) const {
    return {sentence.values.data(), width_, std::ssize(sentence.stats)};
  }

  const References& references_;
  Eigen::Index width_;
  std::vector<Sentence> sentences_;
  Vocabulary sparse_names_;
};

}  // namespace graft::detail

// The parameters of one direction of the aligner, and its half of each EM step. Used by align/aligner.hpp.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <numeric>
#include <span>
#include <vector>

#include "graft/align/detail/hmm.hpp"
#include "graft/align/model1.hpp"
#include "graft/cluster/cluster.hpp"
#include "graft/core/detail/stable_sort.hpp"

namespace graft::detail {

class OneWayModel {
 public:
  /// What one thread needs, and what it has counted.
  struct Worker {
    std::vector<JumpCounts> jumps;
    std::vector<FixedCount> from_null;
    HmmLattice lattice;
    std::vector<const Jumps::Weights*> jumps_by_position;
    /// A column for each generated word, a row for null and then each given word. Probabilities go in, and
    /// infer() makes posteriors of them.
    Eigen::ArrayXXd table;
  };

  OneWayModel(const RaggedArray<WordId>& given, const RaggedArray<WordId>& generated)
      : given_(given),
        generated_(generated),
        from_null_(id_limit(generated), 1),
        jump_class_(id_limit(given)) {
    std::vector<std::size_t> frequencies(jump_class_.size());
    for (std::size_t pair = 0; pair < given.size(); ++pair) {
      for (const WordId word : given[pair]) ++frequencies[word];
    }
    std::vector<WordId> words(frequencies.size());
    std::iota(words.begin(), words.end(), 0);
    graft::detail::stable_sort(words, std::greater{}, [&](WordId word) { return frequencies[word]; });
    words.resize(std::min(words.size(), words_with_own_jumps));
    jumps_.assign(first_word_class + words.size(), Jumps::Weights::Constant(1.0 / Jumps::kinds));
    for (std::size_t rank = 0; rank < words.size(); ++rank)
      jump_class_[words[rank]] = first_word_class + rank;
  }

  std::size_t given_words() const { return jump_class_.size(); }

  Worker worker() const {
    return {std::vector<JumpCounts>(jumps_.size()), std::vector<FixedCount>(from_null_.size()), {}, {}, {}};
  }

  /// Sizes the table for a pair and fills in its null row.
  void open(std::size_t pair, Worker& worker) const {
    const auto generated = generated_[pair];
    worker.table.resize(std::ssize(given_[pair]) + 1, std::ssize(generated));
    for (Eigen::Index j = 0; j < worker.table.cols(); ++j) worker.table(0, j) = from_null_[generated[j]];
  }

  static void infer_model1(Worker& worker) {
    for (auto column : worker.table.colwise()) column *= 1 / column.sum();
  }

  void infer_hmm(std::size_t pair, double null_probability, Worker& worker) const {
    worker.jumps_by_position.assign(1, &jumps_[start_class]);
    for (const WordId word : given_[pair]) worker.jumps_by_position.push_back(&jumps_[jump_class_[word]]);
    worker.lattice.infer(worker.jumps_by_position, null_probability, worker.table);
    for (Eigen::Index position = 0; position < worker.table.rows(); ++position) {
      worker.lattice.count_jumps(position, worker.jumps[worker.jumps_by_position[position] - jumps_.data()]);
    }
  }

  /// The mass of each generated word that no link has goes to null.
  void count_null(std::size_t pair, Worker& worker) const {
    const auto generated = generated_[pair];
    for (Eigen::Index j = 0; j < worker.table.cols(); ++j) {
      const double linked = worker.table.col(j).tail(worker.table.rows() - 1).sum();
      worker.from_null[generated[j]] += to_fixed(std::max(0.0, 1 - linked));
    }
  }

  static void merge(const Worker& part, Worker& sum) {
    std::ranges::transform(sum.from_null, part.from_null, sum.from_null.begin(), std::plus{});
    for (std::size_t i = 0; i < sum.jumps.size(); ++i) sum.jumps[i] += part.jumps[i];
  }

  static void merge_ranks(const Workers& workers, Worker& sum) {
    static_assert(sizeof(JumpCounts) == 2 * Jumps::kinds * sizeof(FixedCount));
    workers.sum(sum.from_null);
    workers.sum({reinterpret_cast<FixedCount*>(sum.jumps.data()), sum.jumps.size() * 2 * Jumps::kinds});
  }

  void maximize(const Worker& counts, double jump_prior) {
    const double total = from_fixed(std::reduce(counts.from_null.begin(), counts.from_null.end()));
    std::ranges::transform(counts.from_null, from_null_.begin(),
                           [&](FixedCount count) { return probability(count, total); });
    JumpCounts from_words = counts.jumps[rare_class];
    for (std::size_t i = first_word_class; i < jumps_.size(); ++i) from_words += counts.jumps[i];
    const Jumps::Weights flat = Jumps::Weights::Constant(1.0 / Jumps::kinds);
    const Jumps::Weights general = from_words.estimate(flat, 1);
    for (std::size_t i = 0; i < jumps_.size(); ++i) jumps_[i] = counts.jumps[i].estimate(general, jump_prior);
  }

  /// Never 0, so that every sentence pair stays possible.
  static float probability(FixedCount count, double total) {
    return static_cast<float>(from_fixed(count) / (total + 1e-6) + 1e-12);
  }

 private:
  static constexpr std::size_t words_with_own_jumps = 2000;
  static constexpr std::size_t rare_class = 0;
  static constexpr std::size_t start_class = 1;
  static constexpr std::size_t first_word_class = 2;

  const RaggedArray<WordId>& given_;
  const RaggedArray<WordId>& generated_;
  std::vector<float> from_null_;
  std::vector<std::uint16_t> jump_class_;
  std::vector<Jumps::Weights> jumps_;
};

}  // namespace graft::detail

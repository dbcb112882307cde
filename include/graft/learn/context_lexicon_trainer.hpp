// Trains a ContextLexicon by AdaGrad with dropout. The same pairs in the same order give the same bytes.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <numeric>
#include <random>
#include <vector>

#include "graft/core/detail/random.hpp"
#include "graft/core/settings.hpp"
#include "graft/learn/context_lexicon.hpp"

namespace graft {

/// How a ContextLexicon is trained.
struct ContextLexiconOptions {
  std::size_t passes = 3;
  float learning_rate = 0.07F;
  float dropout = 0.25F;
  std::size_t rivals = 10;

  void describe(SettingList& list) {
    list.number("context-passes", passes, 0, 100,
                "passes that train word choice in context; 0 leaves it out");
  }
};

class ContextLexiconTrainer {
 public:
  ContextLexiconTrainer() = default;
  /// If it is told that it will be given over two million source words, it learns a frequent word from a
  /// sample of its occurrences, which saves time and memory.
  explicit ContextLexiconTrainer(std::size_t source_words)
      : least_share_(2e6F / static_cast<float>(source_words + 1)) {}

  void add(const WordContexts& contexts, std::span<const WordId> target, const Links& links) {
    for (const auto& context : contexts) {
      for (const std::uint64_t feature : context) feature_ids_.prefetch(feature >> 1U);
    }
    std::vector<std::uint32_t> row;
    for (std::size_t position = 0; position < contexts.size(); ++position) {
      const auto& context = contexts[position];
      auto& source =
          lexicon_.sources_.insert(context.front() >> 1U, {count_feature(context.front()), 0}).first;
      const bool is_example = is_sampled(++source.count);
      if (is_example) {
        row.assign(1, source.id);
        for (const std::uint64_t feature : std::span(context).subspan(1))
          row.push_back(count_feature(feature));
        contexts_.push_back(row);
      }
      row.clear();
      for (const Link link : links) {
        if (link.source != position || std::ranges::find(row, target[link.target]) != row.end()) continue;
        row.push_back(target[link.target]);
        ++lexicon_.link_counts_[pack_pair(source.id, row.back())];
        target_count_ = std::max<std::size_t>(target_count_, row.back() + 1);
      }
      if (is_example) translations_.push_back(row);
    }
  }

  /// Call it once.
  ContextLexicon train(const ContextLexiconOptions& options = {}) {
    if (options.passes == 0) return {};
    options_ = options;
    find_rivals();
    std::uint32_t rows = 0;
    for (const std::uint32_t count : feature_counts_) row_of_.push_back(count >= min_count ? rows++ : no_id);
    lexicon_.rows_.reserve(rows);
    feature_ids_.for_each([&](std::uint64_t key, std::uint32_t id) {
      if (row_of_[id] != no_id) lexicon_.rows_[key] = row_of_[id];
    });
    feature_ids_ = {};
    context_vectors_ = Table(rows);
    target_vectors_ = Table(target_count_);
    for (float& value : context_vectors_.values) value = (uniform() - 0.5F) * 0.1F;

    PagedVector<std::uint32_t> order(contexts_.size());
    std::iota(order.begin(), order.end(), 0);
    for (std::size_t pass = 0; pass < options.passes; ++pass) {
      detail::shuffle_by(order, [&](std::size_t /*left*/) { return random_(); });
      learn_all(order);
    }
    lexicon_.context_vectors_ = FlatArray(std::move(context_vectors_.values));
    lexicon_.target_vectors_ = FlatArray(std::move(target_vectors_.values));
    lexicon_.round_vectors();
    lexicon_.rows_.shrink_to_fit();
    lexicon_.sources_.shrink_to_fit();
    lexicon_.link_counts_.shrink_to_fit();
    return std::move(lexicon_);
  }

 private:
  using Vector = ContextLexicon::Vector;
  static constexpr std::uint32_t min_count = 3;

  struct Table {
    explicit Table(std::size_t rows = 0) : values(rows * ContextLexicon::dimension), squares(rows, 1e-3F) {}
    Eigen::Map<Vector> operator[](std::size_t row) {
      return Eigen::Map<Vector>(&values[row * ContextLexicon::dimension]);
    }
    void prefetch(std::size_t row) const {
      for (std::size_t at = 0; at < ContextLexicon::dimension; at += 64 / sizeof(float)) {
        detail::prefetch(&values[row * ContextLexicon::dimension + at]);
      }
      detail::prefetch(&squares[row]);
    }
    /// The step size for a gradient of this mean square.
    float step(std::size_t row, float square, float rate) { return rate / std::sqrt(squares[row] += square); }

    PagedVector<float> values;
    PagedVector<float> squares;
  };
  struct Rival {
    WordId word;
    std::uint32_t count;
  };

  /// An example with its random choices made.
  struct TrainingStep {
    struct Target {
      WordId word;
      float prior;
      float answer;
      float weight;
    };
    /// Of the context, less those that drop out.
    std::vector<std::uint32_t> rows;
    std::vector<Target> targets;
  };

  float uniform() { return static_cast<float>(random_() >> 40U) / (1U << 24U); }

  /// Returns its number.
  std::uint32_t count_feature(std::uint64_t feature) {
    const auto [id, fresh] =
        feature_ids_.insert(feature >> 1U, static_cast<std::uint32_t>(feature_counts_.size()));
    if (fresh) feature_counts_.push_back(0);
    ++feature_counts_[id];
    return id;
  }

  /// Decides whether to learn from a word that has now occurred this often.
  bool is_sampled(std::uint32_t occurrences) {
    constexpr float always_kept = 2000;
    const float share = std::max(least_share_, always_kept / static_cast<float>(occurrences));
    return share >= 1 || uniform() < share;
  }

  void find_rivals() {
    PagedVector<std::pair<std::uint32_t, Rival>> all;
    lexicon_.link_counts_.for_each([&](std::uint64_t key, std::uint32_t count) {
      all.emplace_back(key >> 32U, Rival{static_cast<WordId>(key), count});
    });
    std::ranges::sort(all, {}, [](const auto& entry) {
      return std::pair(entry.first, ~pack_pair(entry.second.count, entry.second.word));
    });
    std::vector<Rival> row;
    for (auto next = all.begin(); rivals_.size() < feature_counts_.size(); row.clear()) {
      for (; next != all.end() && next->first == rivals_.size(); ++next) row.push_back(next->second);
      rivals_.push_back(row);
    }
  }

  /// Each example is planned while the one before it is still to be learnt, so its vectors have time to
  /// arrive.
  void learn_all(std::span<const std::uint32_t> order) {
    std::array<TrainingStep, 2> updates;
    for (std::size_t i = 0; i <= order.size(); ++i) {
      if (i + 10 < order.size()) prefetch(order.subspan(i + 1, 10));
      if (i < order.size()) plan(order[i], updates[i % 2]);
      if (i > 0) learn(updates[(i - 1) % 2]);
    }
  }

  /// Each of the next examples gets one step nearer to having all that plan() reads in the cache.
  void prefetch(std::span<const std::uint32_t> next) const {
    contexts_.prefetch(next[9]);
    translations_.prefetch(next[9]);
    const auto far = contexts_[next[5]];
    for (const std::size_t at : {std::size_t{0}, far.size() / 2, far.size() - 1}) detail::prefetch(&far[at]);
    detail::prefetch(translations_[next[5]].data());
    const auto near = contexts_[next[2]];
    rivals_.prefetch(near.front());
    detail::prefetch(&feature_counts_[near.front()]);
    for (const std::uint32_t feature : near) detail::prefetch(&row_of_[feature]);
    for (const WordId word : translations_[next[2]])
      lexicon_.link_counts_.prefetch(pack_pair(near.front(), word));
    detail::prefetch(rivals_[contexts_[next[0]].front()].data());
  }

  void plan(std::uint32_t example, TrainingStep& update) {
    update.rows.clear();
    update.targets.clear();
    const auto context = contexts_[example];
    const auto translations = translations_[example];
    const std::uint32_t source = context.front();
    const std::uint32_t others = feature_counts_[source] - 1;
    if (others == 0) return;
    for (const std::uint32_t feature : context) {
      if (row_of_[feature] == no_id || uniform() < options_.dropout) continue;
      context_vectors_.prefetch(update.rows.emplace_back(row_of_[feature]));
    }
    const auto aim = [&](WordId word, std::uint32_t links, float answer, float weight) {
      target_vectors_.prefetch(word);
      update.targets.push_back({word, ContextLexicon::prior(links, others), answer, weight});
    };
    // The counts leave this example out, as they will any new sentence.
    for (const WordId word : translations)
      aim(word, lexicon_.link_counts_.get(pack_pair(source, word), 1) - 1, 1, 1);
    const auto push_down = [&](const Rival& rival, float weight) {
      if (std::ranges::find(translations, rival.word) == translations.end())
        aim(rival.word, rival.count, 0, weight);
    };
    const auto rivals = rivals_[source];
    const std::size_t common = std::min(rivals.size(), options_.rivals);
    for (std::size_t i = 0; i < common; ++i) push_down(rivals[i], 1);
    // Each further doubling of the list is sampled twice, to stand for all of it.
    for (std::size_t first = common; first < rivals.size(); first *= 2) {
      const std::size_t size = std::min(first, rivals.size() - first);
      for (int draw = 0; draw < 2; ++draw)
        push_down(rivals[first + random_() % size], static_cast<float>(size) / 2);
    }
  }

  void learn(const TrainingStep& update) {
    Vector sum = Vector::Zero();
    for (const std::uint32_t row : update.rows) sum += context_vectors_[row];
    sum /= 1 - options_.dropout;
    const Vector hidden = sum.unaryExpr([](float value) { return ContextLexicon::activate(value); });
    const float hidden_square = hidden.squaredNorm() / ContextLexicon::dimension;
    Vector back = Vector::Zero();
    for (const auto& [word, prior, answer, weight] : update.targets) {
      auto vector = target_vectors_[word];
      const float slope = weight * (1 / (1 + std::exp(-(prior + hidden.dot(vector)))) - answer);
      back += slope * vector;
      vector -=
          target_vectors_.step(word, slope * slope * hidden_square, options_.learning_rate) * slope * hidden;
    }
    back.array() /= (1 + sum.array().abs()).square();
    const float square = back.squaredNorm() / ContextLexicon::dimension;
    for (const std::uint32_t row : update.rows)
      context_vectors_[row] -= context_vectors_.step(row, square, options_.learning_rate) * back;
  }

  float least_share_ = 1;
  ContextLexicon lexicon_;
  ContextLexiconOptions options_;
  IdMap<std::uint32_t> feature_ids_;
  PagedVector<std::uint32_t> feature_counts_;
  PagedVector<std::uint32_t> row_of_;
  RaggedArray<std::uint32_t> contexts_;
  RaggedArray<WordId> translations_;
  std::size_t target_count_ = 0;
  RaggedArray<Rival> rivals_;  // By the feature that is the source word itself.
  Table context_vectors_;
  Table target_vectors_;
  std::mt19937_64 random_{1};
};

}  // namespace graft

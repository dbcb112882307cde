// Trains a ReorderingModel on plain parallel text and its word links. The same corpus gives the same bytes.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

#include "graft/align/bitext.hpp"
#include "graft/extract/detail/linked_order.hpp"
#include "graft/learn/detail/network_weights.hpp"
#include "graft/learn/detail/word_features.hpp"
#include "graft/learn/reordering_model.hpp"

namespace graft {

/// How a ReorderingModel is trained.
struct ReorderingOptions {
  /// Training reads at most this many source words, and the corpus at most `passes` times.
  std::size_t words = 5'000'000;
  std::size_t passes = 3;
  /// The size of the network's vectors, which is rounded up to a multiple of 16.
  std::size_t width = 32;
  float learning_rate = 0.005F;
};

namespace detail {

/// The features that the network knows, and those of each word of a corpus.
class CorpusFeatures {
 public:
  explicit CorpusFeatures(const Bitext& bitext) {
    PagedVector<float> word_counts(bitext.source_words.size());
    for (std::size_t pair = 0; pair < bitext.size(); ++pair) {
      for (const WordId word : bitext.source[pair]) ++word_counts[word];
    }
    Vocabulary all;
    PagedVector<float> all_counts;
    for (WordId word = 0; word < word_counts.size(); ++word) {
      for_each_feature(bitext.source_words.spell(word), [&](std::string_view feature) {
        const std::uint32_t id = all.add(feature);
        all_counts.resize(all.size());
        all_counts[id] += word_counts[word];
      });
    }
    const float least_count = std::max(3.F, static_cast<float>(bitext.source.item_count()) / 500'000);
    std::vector<std::uint32_t> row;
    for (WordId word = 0; word < word_counts.size(); ++word, row.clear()) {
      for_each_feature(bitext.source_words.spell(word), [&](std::string_view feature) {
        const float count = all_counts[all.find(feature)];
        if (count < least_count) return;
        row.push_back(names_.add(feature));
        if (row.back() == counts_.size()) counts_.push_back(count);
      });
      by_word_.push_back(row);
    }
  }

  const Vocabulary& names() const { return names_; }
  float count(std::uint32_t feature) const { return counts_[feature]; }
  std::span<const std::uint32_t> of(WordId word) const { return by_word_[word]; }

 private:
  /// Each feature costs time, and the form, the shape and endings of up to three bytes tell the most.
  template <std::invocable<std::string_view> Use>
  static void for_each_feature(std::string_view word, const Use& use) {
    constexpr std::size_t longest_ending = 3;
    for_each_word_feature(word, [&](std::string_view feature) {
      const WordFeatureKind kind = kind_of_word_feature(feature);
      if (kind == WordFeatureKind::suffix ? feature.size() <= 1 + longest_ending
                                          : kind != WordFeatureKind::prefix)
        use(feature);
    });
  }

  Vocabulary names_;
  PagedVector<float> counts_;
  RaggedArray<std::uint32_t> by_word_;
};

class ReorderingTrainer {
 public:
  ReorderingTrainer(const Bitext& bitext, const ReorderingOptions& options)
      : features_(bitext),
        network_(padded_columns(options.width)),
        weights_(network_.affine_layers(), network_.weight_count, features_.names().size(), network_.width,
                 SeededRandom(1)) {
    if (options.width == 0 || options.width > ReorderingModel::max_width)
      throw UsageError("the width of a reordering model must be from 1 to 1024");
  }

  /// Adds a sentence to the next step.
  void add(std::span<const WordId> words, LinkedOrder order) {
    auto row = static_cast<std::uint32_t>(word_count());
    pass_.sentences.push_back({row, words.size()});
    orders_.push_back(std::move(order));
    for (const WordId word : words) {
      const double chance = (random_.symmetric() + 1) / 2;
      for (const std::uint32_t feature : features_.of(word)) {
        if (!hides_feature(chance, features_.count(feature))) update_.uses.push_back({feature, row});
      }
      ++row;
    }
  }
  std::size_t word_count() const {
    return pass_.sentences.empty() ? 0 : pass_.sentences.back().first + pass_.sentences.back().count;
  }

  /// Learns from the sentences that were added since the last step.
  void step(float rate) {
    weights_.read_words(update_, word_count(), pass_.input);
    network_.read_words(weights_.weights(), pass_);
    const Backward backward = weights_.backward(update_);
    end_gradient_.reset(word_count(), pass_.ends.columns);
    for (std::size_t sentence = 0; sentence < orders_.size(); ++sentence) {
      for (std::size_t first = 0; first < pass_.sentences[sentence].count; ++first)
        add_pairs_gradient(backward, sentence, first);
    }
    state_gradient_.reset(word_count(), pass_.states.columns);
    network_.to_ends.backward(backward, pass_.states, end_gradient_, state_gradient_);
    update_.of_words.resize(word_count() * network_.width);
    for (std::size_t side = 0; side < 2; ++side) {
      network_.lstms[side].backward(backward, pass_.input, pass_.sentences, pass_.traces[side],
                                    network_.half(state_gradient_, side),
                                    {update_.of_words.data(), word_count(), network_.width});
    }
    weights_.apply(update_, rate);
    update_.clear();
    pass_.sentences.clear();
    orders_.clear();
  }

  ReorderingModel model() const {
    ReorderingModel made;
    made.width_ = static_cast<std::uint32_t>(network_.width);
    made.vectors_ = weights_.stored_vectors(features_.names());
    made.weights_ = weights_.stored_weights();
    return made;
  }

 private:
  using Network = ReorderingNetwork;
  using PerDistance = std::array<float, Network::trained_reach>;

  /// Adds the gradient of the cross-entropy of the pairs that start at one word.
  void add_pairs_gradient(const Backward& backward, std::size_t sentence, std::size_t first) {
    const std::size_t row = pass_.sentences[sentence].first + first;
    const std::size_t count = std::min(Network::trained_reach, pass_.sentences[sentence].count - first);
    network_.score_pairs(weights_.weights(), pass_, row, count);
    PerDistance swaps{};
    for (std::size_t distance = 0; distance < count; ++distance)
      swaps[distance] = orders_[sentence].swaps(first, first + distance);
    PerDistance units{};
    orders_[sentence].find_units(first, std::span(units).first(count));
    turn_scores_to_gradient(swaps, units);

    hidden_gradient_.reset(count, network_.width);
    network_.to_scores.backward(backward, pass_.hidden, pass_.scores, hidden_gradient_);
    rectify_backward(pass_.hidden, hidden_gradient_);
    add_rows(end_gradient_[row], hidden_gradient_);
    add_elements(network_.half(end_gradient_, 1).row_range(row, count), hidden_gradient_);
    add_elements(network_.distances.matrix(backward.gradient).row_range(0, count), hidden_gradient_);
  }

  void turn_scores_to_gradient(const PerDistance& swaps, const PerDistance& units) {
    with_wide_vectors([&, scores = MatrixEdit(pass_.scores)] {
      for (std::size_t distance = 0; distance < scores.rows; ++distance) {
        LaneVector values = lanes_at(scores[distance]).value;
        apply_sigmoid(values);
        // The other columns only pad the layer, and learn nothing.
        lanes_at(scores[distance]).value =
            (values - LaneVector{swaps[distance], units[distance]}) * LaneVector{1, 1};
        lanes_at(scores[distance] + lane_count).value = LaneVector{};
      }
    });
  }

  CorpusFeatures features_;
  Network network_;
  NetworkWeights weights_;
  SeededRandom random_{2};
  // These belong to the step in hand.
  Network::Activations pass_;
  std::vector<LinkedOrder> orders_;
  NetworkUpdate update_;
  Matrix hidden_gradient_;
  Matrix end_gradient_;
  Matrix state_gradient_;
};

}  // namespace detail

/// The model is empty if the options let it read no word. Throws UsageError for a link outside its pair.
template <LinkRows Rows>
[[nodiscard]] ReorderingModel train_reordering_model(const Bitext& bitext, const Rows& links,
                                                     const ReorderingOptions& options = {}) {
  detail::require_parallel(bitext.size(), std::size(links));
  const std::size_t total = std::min(options.words, options.passes * bitext.source.item_count());
  if (total == 0) return {};
  // A small corpus takes small steps, so that it still has many.
  const std::size_t step_words = std::min<std::size_t>(total / 2000, 256);
  detail::ReorderingTrainer trainer(bitext, options);
  detail::SeededRandom random(3);
  std::vector<std::uint32_t> order(bitext.size());
  std::iota(order.begin(), order.end(), 0);
  for (std::size_t next = 0, done = 0; done < total; next = (next + 1) % order.size()) {
    if (next == 0) random.shuffle(order);
    const auto words = bitext.source[order[next]];
    const Links& own = links[order[next]];
    trainer.add(words, {words.size(), bitext.target[order[next]].size(), own});
    done += words.size();
    if (done < total && trainer.word_count() > step_words)
      trainer.step(options.learning_rate * detail::rate_share_at(static_cast<float>(done) / total));
  }
  return trainer.model();
}

}  // namespace graft

// Trains a DecisionTree.
//
//   DecisionTreeTrainer trainer(feature_count, class_count);
//   trainer.add(values, label);
//   const DecisionTree tree = trainer.train();
//   const float score = tree.log_probabilities(values)[label];
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/core/flat_array.hpp"
#include "graft/core/id_map.hpp"
#include "graft/core/settings.hpp"
#include "graft/learn/decision_tree_model.hpp"
#include "graft/learn/detail/split_search.hpp"

namespace graft {

/// When a node is split, and how leaves are smoothed.
struct DecisionTreeOptions {
  double split_penalty = 6;
  double value_penalty = 0.8;
  double smoothing = 25;
  std::size_t min_leaf = 3;
  std::size_t max_depth = 48;

  void describe(SettingList& list) {
    list.number("tree-split-penalty", split_penalty, 0, 1e9, "log likelihood that a split must gain");
    list.number("tree-value-penalty", value_penalty, 0, 1e9, "cost of each value that a split names");
    list.number("tree-smoothing", smoothing, 1e-3, 1e9, "examples' worth of trust in a node's parent");
    list.number("tree-min-leaf", min_leaf, 1, 1000000000, "fewest examples in a leaf");
    list.number("tree-max-depth", max_depth, 0, 1000, "most questions on the way to a leaf");
  }
};

class DecisionTreeTrainer {
 public:
  using Options = DecisionTreeOptions;

  DecisionTreeTrainer(std::size_t feature_count, std::size_t class_count)
      : feature_count_(feature_count), class_count_(class_count) {
    if (class_count == 0) throw UsageError("a decision tree needs a class");
  }

  std::size_t size() const { return rows_.size() / width(); }

  void add(std::span<const std::uint32_t> values, std::size_t label) {
    if (values.size() != feature_count_ || label >= class_count_) {
      throw UsageError("an example needs " + std::to_string(feature_count_) + " values and a class under " +
                       std::to_string(class_count_));
    }
    for (std::uint32_t feature = 0; feature < values.size(); ++feature) {
      const auto [symbol, fresh] =
          symbols_.insert(pack_pair(feature, values[feature]), static_cast<std::uint32_t>(values_.size()));
      if (fresh) values_.push_back(values[feature]);
      rows_.push_back(symbol);
    }
    rows_.push_back(static_cast<std::uint32_t>(label));
  }

  /// Without examples every class is equally likely.
  DecisionTree train(const Options& options = {}) const {
    DecisionTree tree;
    tree.feature_count_ = static_cast<std::uint32_t>(feature_count_);
    tree.class_count_ = static_cast<std::uint32_t>(class_count_);
    tree.nodes_.push_back({});
    detail::SplitSearch search(feature_count_, values_.size(), size(), options.value_penalty,
                               std::max<std::size_t>(options.min_leaf, 1));
    PagedVector<std::uint32_t> rows = rows_;
    std::vector<bool> marks(values_.size());
    std::vector<Task> tasks;
    tasks.push_back({0, 0, rows, std::vector(class_count_, 1 / static_cast<double>(class_count_))});
    while (!tasks.empty()) {
      Task task = std::move(tasks.back());
      tasks.pop_back();
      const std::vector<std::uint32_t> counts = count_classes(task.rows);
      smooth(task.distribution, counts, options.smoothing);
      const detail::Split split = task.depth < options.max_depth
                                      ? search.best(task.rows, counts, options.split_penalty)
                                      : detail::Split();
      if (split.feature == no_id) {
        add_leaf(tree, task);
        continue;
      }
      const std::size_t child = add_question(tree, task.node, split);
      const std::size_t middle = partition(task.rows, split, marks);
      tasks.push_back({child + 1, task.depth + 1, task.rows.subspan(middle), task.distribution});
      tasks.push_back({child, task.depth + 1, task.rows.first(middle), std::move(task.distribution)});
    }
    return tree;
  }

 private:
  struct Task {
    std::size_t node = 0;
    std::size_t depth = 0;
    std::span<std::uint32_t> rows;
    std::vector<double> distribution;  // The parent's, until it is smoothed into the node's own.
  };

  std::size_t width() const { return feature_count_ + 1; }

  std::vector<std::uint32_t> count_classes(std::span<const std::uint32_t> rows) const {
    std::vector<std::uint32_t> counts(class_count_);
    for (std::size_t label = feature_count_; label < rows.size(); label += width()) ++counts[rows[label]];
    return counts;
  }

  static void smooth(std::vector<double>& distribution, std::span<const std::uint32_t> counts,
                     double weight) {
    double total = weight;
    for (const std::uint32_t count : counts) total += count;
    for (std::size_t c = 0; c < counts.size(); ++c) {
      distribution[c] = (counts[c] + weight * distribution[c]) / total;
    }
  }

  void add_leaf(DecisionTree& tree, const Task& task) const {
    // Along a deep path an unseen class shrinks at every step, far below what the counts can justify.
    const std::size_t examples = task.rows.size() / width();
    const double floor = 0.1 / static_cast<double>(examples + 10);
    tree.nodes_.edit()[task.node].next = static_cast<std::uint32_t>(tree.leaves_.size() / class_count_);
    for (const double probability : task.distribution) {
      const double mixed = (1 - floor) * probability + floor / static_cast<double>(class_count_);
      tree.leaves_.push_back(static_cast<float>(std::log(mixed)));
    }
  }

  std::size_t add_question(DecisionTree& tree, std::size_t index, const detail::Split& split) const {
    DecisionTree::Node node{split.feature, static_cast<std::uint32_t>(tree.nodes_.size()),
                            values_[split.symbols.front()],
                            static_cast<std::uint32_t>(split.symbols.size() - 1)};
    for (const std::uint32_t symbol : split.symbols) {
      node.filter |= DecisionTree::filter_bit(values_[symbol]);
      if (values_[symbol] != node.value) tree.members_[DecisionTree::member_key(index, values_[symbol])] = 1;
    }
    tree.nodes_.edit()[index] = node;
    tree.nodes_.push_back({});
    tree.nodes_.push_back({});
    return node.next;
  }

  /// Moves the rows that answer "yes" to the back, and returns where they start.
  std::size_t partition(std::span<std::uint32_t> rows, const detail::Split& split,
                        std::vector<bool>& marks) const {
    for (const std::uint32_t symbol : split.symbols) marks[symbol] = true;
    std::size_t middle = rows.size();
    for (std::size_t row = 0; row < middle;) {
      if (marks[rows[row + split.feature]]) {
        middle -= width();
        if (row < middle) std::ranges::swap_ranges(rows.subspan(row, width()), rows.subspan(middle, width()));
      } else {
        row += width();
      }
    }
    for (const std::uint32_t symbol : split.symbols) marks[symbol] = false;
    return middle;
  }

  std::size_t feature_count_;
  std::size_t class_count_;
  IdMap<std::uint32_t> symbols_;
  PagedVector<std::uint32_t> values_;  // By symbol.
  PagedVector<std::uint32_t> rows_;
};

}  // namespace graft

// A probabilistic decision tree over categorical features. An example is a fixed number of 32-bit values (any
// will do, no_id too) and a class from 0. Each node asks whether one feature's value is in a set; a value not
// seen in training is in none. Every class keeps some probability. Any number of threads may query a tree.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include "graft/core/id_map.hpp"
#include "graft/core/interner.hpp"

namespace graft {

/// It is made by a DecisionTreeTrainer, and can be stored and mapped.
class DecisionTree {
 public:
  static constexpr std::string_view file_kind = "decision-tree";
  static constexpr std::uint32_t file_version = 1;

  std::size_t feature_count() const { return feature_count_; }
  std::size_t class_count() const { return class_count_; }
  std::size_t leaf_count() const { return (nodes_.size() + 1) / 2; }

  /// Natural logs, by class; valid as long as the tree. Empty for a tree that was never trained.
  std::span<const float> log_probabilities(std::span<const std::uint32_t> values) const {
    if (nodes_.empty()) return {};
    if (values.size() != feature_count_) throw UsageError("the decision tree takes another number of values");
    std::size_t index = 0;
    while (nodes_[index].feature != no_id) {
      const Node& node = nodes_[index];
      if (node.feature >= values.size() || node.next <= index) detail::throw_bad_index();
      index = std::size_t{node.next} + (holds(index, node, values[node.feature]) ? 1 : 0);
    }
    const std::size_t first = std::size_t{nodes_[index].next} * class_count_;
    return leaves_.slice(first, first + class_count_);
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(feature_count_, class_count_, nodes_, members_, leaves_);
  }

 private:
  friend class DecisionTreeTrainer;

  struct Node {
    std::uint32_t feature = no_id;  // no_id in a leaf.
    std::uint32_t next = 0;         // A leaf's row, or the child for "no", which that for "yes" follows.
    std::uint32_t value = 0;        // The set's first member.
    std::uint32_t others = 0;       // How many more are in members_.
    std::uint64_t filter = 0;       // The members' bits, which spare most look-ups.
  };

  static std::uint64_t filter_bit(std::uint32_t value) { return std::uint64_t{1} << (value % 64); }
  static std::uint64_t member_key(std::size_t node, std::uint32_t value) {
    return pack_pair(static_cast<std::uint32_t>(node), value);
  }

  bool holds(std::size_t index, const Node& node, std::uint32_t value) const {
    if ((node.filter & filter_bit(value)) == 0) return false;
    return value == node.value || (node.others > 0 && members_.find(member_key(index, value)) != nullptr);
  }

  std::uint32_t feature_count_ = 0;
  std::uint32_t class_count_ = 0;
  FlatArray<Node> nodes_;
  IdMap<std::uint32_t> members_;
  FlatArray<float> leaves_;
};

}  // namespace graft

// Places uncovered children by Orderings, and writes the lattice of their states into the forest.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "graft/core/settings.hpp"
#include "graft/dependency/greedy_arranger.hpp"
#include "graft/dependency/options.hpp"
#include "graft/dependency/order_costs.hpp"

namespace graft::dependency {

/// An Arranger for every Ordering and OrderGuide.
class LatticeArranger {
 public:
  /// Partial subtrees take up to this many stages before that of the whole.
  static constexpr Stage stages = max_items;

  LatticeArranger(SentenceParts& parts, const PrecedenceModel& model, const OrderingOptions& options)
      : parts_(parts),
        by_order_model_(options.strategy != Ordering::monotone && options.guide == OrderGuide::order_model),
        scored_(options.strategy != Ordering::monotone && !by_order_model_),
        costs_(parts.tree, scored_ ? &model : nullptr),
        limits_{options.strategy == Ordering::exhaustive ? options.threshold : 0, options.width},
        budget_(by_order_model_ && options.strategy == Ordering::greedy ? 0 : options.budget) {}

  OrderCosts& costs() { return costs_; }

  /// Adds the heads' arrangements under `whole`. Heads with the same items around them share one lattice.
  void arrange(std::span<const OpenHead> heads, NodeId whole) {
    std::map<std::vector<std::uint32_t>, std::vector<const OpenHead*>> by_site;
    for (const OpenHead& head : heads) by_site[items_and_centre(head)].push_back(&head);
    for (const auto& [site, members] : by_site) {
      if (site.size() > max_items + 1) continue;
      if (by_order_model_ && !affords_all_orders(members)) {
        for (const OpenHead* head : members) GreedyArranger(parts_).arrange({head, 1}, whole);
        continue;
      }
      centre_ = site.back();
      items_ = std::span(site).first(site.size() - 1);
      Orderings orderings(items_.size(), costs_.matrix(items_, centre_));
      for (const auto& group : parts_.groups[centre_]) {
        orderings.add_block({group.children, {group.nodes[left] != no_id, group.nodes[right] != no_id}});
      }
      for (const OpenHead* head : members) orderings.add_core(core_of(*head));
      std::size_t unlimited = SIZE_MAX;
      orderings.explore(by_order_model_ ? Orderings::Limits{} : limits_,
                        by_order_model_ ? unlimited : budget_);
      if (by_order_model_) budget_ -= std::min(budget_, orderings.moves().size());
      write(orderings, members, whole);
    }
  }

 private:
  /// n children take about n 2^n placements, and as many again for each fixed modifier among them.
  bool affords_all_orders(const std::vector<const OpenHead*>& heads) const {
    double shared = 0;
    double own = 0;
    for (const OpenHead* head : heads) {
      const auto children = static_cast<int>(
          std::ranges::count(head->pair->free_children(), head->word, &Application::FreeChild::under));
      const double placements = std::ldexp(children, children);
      shared = std::max(shared, 2 * placements);
      for (const bool on_right : {false, true})
        head->pair->for_each_modifier(head->word, on_right, [&](std::uint32_t) { own += placements; });
    }
    return shared + own <= static_cast<double>(budget_);
  }

  /// The centre's children, covered or not, then the uncovered children of words merged with it.
  std::vector<std::uint32_t> items_and_centre(const OpenHead& head) const {
    const std::uint32_t centre = (*head.pair)[head.word].centre;
    const auto children = parts_.tree.children(centre);
    std::vector<std::uint32_t> site(children.begin(), children.end());
    for (const auto& child : head.pair->free_children()) {
      if (child.under == head.word && parts_.tree.head(child.node) != centre) site.push_back(child.node);
    }
    site.push_back(centre);
    return site;
  }

  std::uint32_t item_of(std::uint32_t node) const {
    const auto found = std::ranges::find(items_, node);
    return found == items_.end() ? no_id : static_cast<std::uint32_t>(found - items_.begin());
  }

  Orderings::Core core_of(const OpenHead& head) {
    Orderings::Core core;
    for (const auto& child : head.pair->free_children()) {
      if (child.under == head.word) core.free |= ItemSet{1} << item_of(child.node);
    }
    for (const Side side : {left, right}) {
      head.pair->for_each_modifier(head.word, side == right, [&](std::uint32_t word) {
        const TargetWord modifier = head.pair->target_word(word);
        auto& fixed = core.fixed[side].emplace_back(Orderings::Fixed{item_of(modifier.source)});
        if (fixed.item != no_id) return;
        fixed.inside_costs.resize(items_.size());
        for_each_item(core.free, [&](std::uint32_t item) {
          fixed.inside_costs[item] = costs_.inside(items_[item], centre_, modifier.word, side == right);
        });
      });
    }
    return core;
  }

  void write(const Orderings& orderings, const std::vector<const OpenHead*>& heads, NodeId whole) {
    const auto remaining = [&](std::uint32_t state) {
      return static_cast<std::uint32_t>(std::popcount(orderings.states()[state].remaining));
    };
    std::vector<NodeId> nodes{whole};
    for (std::uint32_t state = 1; state < orderings.states().size(); ++state) {
      nodes.push_back(parts_.forest.add_node(parts_.forest.stage(whole) - remaining(state)));
    }
    for (const Orderings::Move& move : orderings.moves()) {
      const OpenHead* head = move.core == no_id ? nullptr : heads[move.core];
      const bool starts = move.from == no_id;
      arrangement_.reset(
          head == nullptr ? nullptr : head->pair,
          starts ? Arrangement::Piece{.word = head->word} : Arrangement::Piece{.node = nodes[move.from]});
      arrangement_.completes = move.to == Orderings::final_state;
      if (!starts) {
        arrangement_.narrowing = remaining(move.from);
        add_block(move.block);
      }
      if (head != nullptr) add_fixed(*head, move);
      const std::array<float, 2> costs{scored_ ? -move.precedence_cost : 0, scored_ ? -move.inside_cost : 0};
      parts_.writer.write(nodes[move.to], arrangement_,
                          starts ? std::span<const float>(head->columns.values) : costs);
    }
  }

  void add_block(std::uint32_t block) {
    if (block < 2 * items_.size()) {
      arrangement_.sides[block % 2].push_back({.node = parts_.subtrees[items_[block / 2]]});
      return;
    }
    const auto& group = parts_.groups[centre_][block - 2 * items_.size()];
    for (const Side side : {left, right}) {
      if (group.nodes[side] != no_id) arrangement_.sides[side].push_back({.node = group.nodes[side]});
    }
  }

  void add_fixed(const OpenHead& head, const Orderings::Move& move) {
    for (const Side side : {left, right}) {
      std::uint32_t index = 0;
      head.pair->for_each_modifier(head.word, side == right, [&](std::uint32_t word) {
        if (index >= move.first[side] && index < move.last[side])
          arrangement_.sides[side].push_back({.word = word});
        ++index;
      });
    }
  }

  SentenceParts& parts_;
  bool by_order_model_;
  bool scored_;
  OrderCosts costs_;
  Orderings::Limits limits_;
  std::size_t budget_;
  std::uint32_t centre_ = no_id;
  std::span<const std::uint32_t> items_;
  Arrangement arrangement_;
};

}  // namespace graft::dependency

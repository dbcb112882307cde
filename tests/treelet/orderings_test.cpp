#include "graft/dependency/orderings.hpp"

#include <map>
#include <numeric>
#include <random>

#include "support/catch.hpp"

namespace {

using graft::dependency::Orderings;
using ItemOrder = std::vector<std::uint32_t>;

/// Every path of the lattice as a left-to-right order of items, the head being `count`, with its cost.
std::multimap<ItemOrder, float> paths_to(const Orderings& orderings, const Orderings::Core& core,
                                         std::uint32_t count, std::uint32_t state) {
  std::multimap<ItemOrder, float> paths;
  for (const Orderings::Move& move : orderings.moves()) {
    if (move.to != state) continue;
    const auto origins = move.from == graft::no_id ? std::multimap<ItemOrder, float>{{{count}, 0}}
                                                   : paths_to(orderings, core, count, move.from);
    for (const auto& [origin, cost] : origins) {
      ItemOrder order = origin;
      const auto place = [&](std::size_t side, std::uint32_t item) {
        order.insert(side == 0 ? order.begin() : order.end(), item);
      };
      if (move.block != graft::no_id) place(move.block % 2, move.block / 2);
      for (std::size_t side = 0; side < 2; ++side) {
        for (auto i = move.first[side]; i < move.last[side]; ++i) place(side, core.fixed[side][i].item);
      }
      paths.emplace(order, cost + move.precedence_cost);
    }
  }
  return paths;
}

std::vector<float> random_costs(std::mt19937& random, std::size_t count) {
  std::vector<float> costs((count + 1) * (count + 1));
  for (float& cost : costs) cost = static_cast<float>(random() % 100) / 16;
  return costs;
}

}  // namespace

TEST_CASE("the lattice holds each interleaving once, at its pairwise cost") {
  std::mt19937 random(1);
  for (int round = 0; round < 60; ++round) {
    const std::uint32_t count = 1 + random() % 5;
    Orderings::Core core{1};
    ItemOrder fixed_order{count};
    for (std::uint32_t item = 1; item < count; ++item) {
      const std::size_t side = random() % 4;
      if (side >= 2) {
        core.free |= 1U << item;
        continue;
      }
      core.fixed[side].push_back({item});
      fixed_order.insert(side == 0 ? fixed_order.begin() : fixed_order.end(), item);
    }
    const std::vector<float> costs = random_costs(random, count);
    const auto is_free = [&](std::uint32_t item) { return ((core.free >> item) & 1U) != 0; };

    std::multimap<ItemOrder, float> expected;
    ItemOrder order(count + 1);
    std::iota(order.begin(), order.end(), 0);
    do {
      ItemOrder fixed = order;
      std::erase_if(fixed, is_free);
      if (fixed != fixed_order) continue;
      float cost = 0;
      for (std::size_t second = 0; second <= count; ++second) {
        for (std::size_t first = 0; first < second; ++first) {
          if (is_free(order[first]) || is_free(order[second]))
            cost += costs[order[first] * (count + 1) + order[second]];
        }
      }
      expected.emplace(order, cost);
    } while (std::next_permutation(order.begin(), order.end()));

    Orderings orderings(count, costs);
    orderings.add_core(core);
    std::size_t budget = SIZE_MAX;
    orderings.explore({}, budget);
    REQUIRE(paths_to(orderings, core, count, Orderings::final_state) == expected);
  }
}

TEST_CASE("work stays small for a head with many children, and a spent budget leaves one order") {
  std::mt19937 random(2);
  const std::uint32_t count = 40;
  const std::vector<float> costs = random_costs(random, count);
  const auto moves_with = [&](std::size_t budget) {
    Orderings orderings(count, costs);
    orderings.add_core({(std::uint64_t{1} << count) - 1});
    orderings.explore({.threshold = 20, .width = 2}, budget);
    return orderings.moves().size();
  };
  CHECK(moves_with(0) == count + 1);
  CHECK(moves_with(SIZE_MAX) > count + 1);
  CHECK(moves_with(SIZE_MAX) < 10'000);
}

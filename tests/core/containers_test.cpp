#include <map>
#include <numeric>
#include <random>

#include "graft/core/arena.hpp"
#include "graft/core/id_map.hpp"
#include "graft/core/vocabulary.hpp"
#include "support/catch.hpp"

using namespace graft;

TEST_CASE("a vocabulary numbers words in order of first sight") {
  Vocabulary words;
  CHECK(words.find("a") == no_id);
  for (WordId i = 0; i < 1000; ++i) REQUIRE(words.add(std::to_string(i)) == i);
  CHECK(words.add("17") == 17);
  CHECK(words.add("") == 1000);
  const Vocabulary copy = words;
  words = {};
  CHECK(copy.find("999") == 999);
  CHECK(copy.spell(42) == "42");
  CHECK_THROWS_AS(copy.spell(1001), Error);
}

TEST_CASE("the rows of a ragged array are cut short in place") {
  RaggedArray<int> rows;
  for (const auto& row : std::vector<std::vector<int>>{{1, 2, 3}, {}, {4}, {5, 6}, {7, 8}})
    rows.push_back(row);
  rows.truncate_rows([](std::size_t row) { return row == 3 ? 0U : 2U; });
  rows.push_back(std::vector{9});
  std::vector<std::vector<int>> left;
  left.reserve(rows.size());
  for (std::size_t row = 0; row < rows.size(); ++row) left.emplace_back(rows[row].begin(), rows[row].end());
  CHECK(left == std::vector<std::vector<int>>{{1, 2}, {}, {4}, {}, {7, 8}, {9}});
  CHECK(rows.item_count() == 6);
}

TEST_CASE("an IdMap agrees with std::map") {
  std::mt19937_64 random(1);
  IdMap<int> fast;
  for (const int size : {3000, 5, 300}) {
    std::map<std::uint64_t, int> plain;
    fast.clear();
    for (int i = 0; i < size; ++i) {
      const std::uint64_t key = pack_pair(random() % 40, random() % 40);
      REQUIRE(fast.get(key, 0) == plain[key]);
      fast[key] += i;
      plain[key] += i;
    }
    std::map<std::uint64_t, int> listed;
    fast.for_each([&](std::uint64_t key, int value) { listed[key] = value; });
    CHECK(listed == plain);
  }
}

TEST_CASE("an arena's arrays stay in place as it grows") {
  Arena arena;
  for (int round = 0; round < 2; ++round) {
    std::vector<std::span<double>> arrays;
    for (std::size_t size = 0; size < 3'000'000; size = size * 2 + 1) {
      arena.allocate<char>(3);
      arrays.push_back(arena.copy(std::vector<double>(size, static_cast<double>(size))));
    }
    for (const auto array : arrays) CHECK(std::ranges::count(array, array.size()) == std::ssize(array));
    arena.clear();
    CHECK(arena.bytes() == 0);
  }
}

TEST_CASE("a large array keeps its items as it grows, even one that it takes from itself") {
  graft::FlatArray<std::uint64_t> array;
  array.push_back(7);
  constexpr std::size_t count = std::size_t{1} << 21U;
  std::vector<std::uint64_t> part(1024);
  std::iota(part.begin(), part.end(), 1);
  array.append(std::span(part).first(1023));
  while (array.size() < count) array.append(part);
  array.push_back(array[count / 4 + 4]);
  CHECK(array[count] == 5);
  CHECK(std::accumulate(array.begin(), array.end(), std::uint64_t{0}) ==
        7 - 1024 + count / 1024 * (1024 * 1025 / 2) + 5);
}

TEST_CASE("a map that was shrunk keeps its keys, and takes more") {
  for (const std::uint32_t count : {1U, 5U, 21U, 700U}) {
    graft::IdMap<std::uint32_t> map;
    for (std::uint32_t key = 0; key < 2 * count; ++key) {
      map[key] = key + 1;
      if (key + 1 != count && key + 1 != 2 * count) continue;
      map.shrink_to_fit();
      for (std::uint32_t asked = 0; asked < 3 * count; ++asked)
        CHECK(map.get(asked, 0) == (asked <= key ? asked + 1 : 0));
    }
  }
}

// The standard containers in files and in messages, and counting by keys.
#include <deque>
#include <list>
#include <map>
#include <set>
#include <unordered_map>
#include <unordered_set>

#include "graft/core/packed.hpp"
#include "graft/count/key_counts.hpp"
#include "graft/model/binary_file.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace standard_container_tests {

using namespace graft;
using namespace graft::testing;

struct Everything {
  static constexpr std::string_view file_kind = "everything";
  static constexpr std::uint32_t file_version = 1;

  std::map<std::pair<int, std::string>, std::vector<bool>> map;
  std::unordered_map<std::string, std::set<int>> hashed;
  std::unordered_set<int> numbers;
  std::multimap<int, int> repeated;
  std::tuple<std::deque<int>, std::list<std::string>, std::array<std::string, 2>> tuple;
  std::vector<std::optional<std::string>> optionals;
  std::vector<std::variant<int, std::string>> variants;

  bool operator==(const Everything&) const = default;
  void serialize(Archive auto& archive) {
    archive(map, hashed, numbers, repeated, tuple, optionals, variants);
  }
};

TEST_CASE("the standard containers come back from a file and from a message") {
  const Everything given{{{{1, "a"}, {true, false}}, {{2, ""}, {}}},
                         {{"x", {1, 2}}, {"y", {}}},
                         {5, 3, 900, 41},
                         {{1, 3}, {1, 2}},
                         {{4, 5}, {"p"}, {"q", "r"}},
                         {"s", std::nullopt},
                         {7, "t"}};
  const ScratchFolder folder;
  save_binary(given, folder / "first");
  CHECK(open_binary<Everything>(folder / "first") == given);
  Packed<Everything> packed;
  packed.push_back(given);
  CHECK(packed[0] == given);

  Everything rehashed = given;
  rehashed.numbers = {41, 900, 3, 5};
  rehashed.numbers.rehash(1000);
  save_binary(rehashed, folder / "second");
  CHECK(read_file(folder / "first") == read_file(folder / "second"));
}

TEST_CASE("keys are counted on any number of threads, and come sorted by their fields") {
  using Key = std::pair<std::vector<std::uint32_t>, std::uint32_t>;
  const auto key_of = [](std::size_t pair) {
    return Key(std::vector<std::uint32_t>(1 + pair % 3, 7), pair % 5);
  };
  std::map<Key, std::uint32_t> expected;
  for (std::size_t pair = 0; pair < 200; ++pair) ++expected[key_of(pair)];
  const KeyCounts counts(200, {GENERATE(1U, 3U)}, {}, [&](std::size_t pair, KeyCounter& counter) {
    counter.add(key_of(pair).first, std::array{key_of(pair).second});
  });
  std::vector<std::pair<const Key, std::uint32_t>> found;
  counts.for_each<std::uint32_t, std::uint32_t>([&](std::uint32_t count, auto first, auto second) {
    found.emplace_back(Key({first.begin(), first.end()}, second[0]), count);
  });
  CHECK(std::ranges::equal(found, expected));
  CHECK(counts.total() == 200);
  CHECK_THROWS_AS(counts.for_each<std::uint32_t>([](auto... /*parts*/) {}), UsageError);
  CHECK_THROWS_AS((counts.for_each<int, int, int>([](auto... /*parts*/) {})), UsageError);
  CHECK(KeyCounts(0, {1}, {}, [](std::size_t, KeyCounter&) {}).total() == 0);
}

}  // namespace standard_container_tests

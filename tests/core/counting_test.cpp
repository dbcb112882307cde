// Counting by sorted runs, and the containers that a memory limit pages out.
#include <map>
#include <numeric>
#include <random>

#include "graft/core/id_map.hpp"
#include "graft/core/memory_limit.hpp"
#include "graft/core/packed.hpp"
#include "graft/count/key_counter.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace counting {

using namespace graft;
using Field = std::vector<std::uint32_t>;

/// Few different numbers, of every length in bytes, so that keys repeat and share long starts.
Field random_field(std::mt19937& random) {
  constexpr std::array<std::uint32_t, 6> numbers{0, 63, 64, 9000, 1U << 27U, INT32_MAX};
  Field field(random() % 2 == 0 ? 4 : 0, 9000);
  for (auto left = random() % 3; left > 0; --left) field.push_back(numbers[random() % numbers.size()]);
  return field;
}

TEST_CASE("merged runs hold what a map counts, whatever the size of the buffer") {
  std::mt19937 random(7);
  KeyCounter counter(GENERATE(1, 500, 1 << 20));
  std::map<std::pair<Field, Field>, detail::Tally> expected;
  for (std::uint32_t pair = 0; pair < 300; ++pair) {
    counter.start_pair(pair);
    for (std::uint32_t i = 0; i < 10; ++i) {
      const std::pair<Field, Field> key{random_field(random), random_field(random)};
      counter.add(key.first, key.second);
      expected[key].add({1, pack_pair(pair, i)});
    }
  }
  const detail::SortedRun run = detail::merge_runs(std::move(counter).finish());
  CHECK(run.total == 3000);
  detail::RunReader reader(run);
  const Field* previous = nullptr;
  for (const auto& [key, tally] : expected) {
    REQUIRE(reader.next());
    detail::KeyReader fields(reader.key());
    std::pair<Field, Field> found;
    fields.read(found.first);
    CHECK(reader.is_new(fields) == (previous == nullptr || *previous != key.first));
    fields.read(found.second);
    CHECK(found == key);
    CHECK(reader.tally().count == tally.count);
    CHECK(reader.tally().first == tally.first);
    previous = &key.first;
  }
  CHECK(!reader.next());
}

TEST_CASE("threads count the same bytes as one, and nothing is a run too") {
  const auto counted = [](std::size_t pairs, std::size_t threads) {
    return detail::merge_runs(
        detail::count_pairs(pairs, threads, {}, [](std::size_t pair, KeyCounter& counter) {
          std::mt19937 random(pair);
          for (int i = 0; i < 5; ++i) counter.add(random_field(random), Field{UINT32_MAX});
        }));
  };
  CHECK(counted(1000, 1).total == 5000);
  CHECK(counted(1000, 1).bytes == counted(1000, 4).bytes);
  CHECK(counted(0, 2).bytes.empty());
}

TEST_CASE("a packed sequence gives back its items") {
  using Item = std::variant<std::optional<std::string>, std::vector<Field>>;
  const std::vector<Item> items{std::nullopt, std::vector<Field>{{1, 2}, {}}, std::optional<std::string>(""),
                                std::optional(std::string(9000, 'x'))};
  Packed<Item> packed;
  for (const Item& item : items) packed.push_back(item);
  REQUIRE(packed.size() == items.size());
  for (std::size_t i = 0; i < items.size(); ++i) CHECK((packed[i] == items[i]));
}

std::size_t mappings_in(const std::filesystem::path& folder) {
  std::istringstream lines(testing::read_file("/proc/self/maps"));
  std::size_t count = 0;
  for (std::string line; std::getline(lines, line);)
    count += line.find(folder.string()) != std::string::npos ? 1 : 0;
  return count;
}

TEST_CASE("under a memory limit arrays are in nameless files, survive eviction, and may outlive the limit") {
  const testing::ScratchFolder folder;
  PagedVector<std::uint32_t> earlier(5000, 1);
  PagedVector<std::uint32_t> numbers;
  IdMap<std::uint32_t> map;
  {
    const MemoryLimit limit(1, folder.path());  // It is always passed, so pages are evicted all the time.
    CHECK_THROWS_AS(MemoryLimit(1, folder.path()), UsageError);
    for (std::uint32_t i = 0; i < 400'000; ++i) numbers.push_back(i);
    for (std::uint32_t i = 0; i < 5000; ++i) map[i] = 2 * i;
    earlier = {};
    CHECK(mappings_in(folder.path()) >= 2);
    CHECK(std::filesystem::is_empty(folder.path()));
  }
  CHECK(std::accumulate(numbers.begin(), numbers.end(), 0ULL) == 399'999ULL * 200'000);
  CHECK(map.get(4999, 0) == 9998);
  numbers = PagedVector<std::uint32_t>();
  map = {};
  CHECK(mappings_in(folder.path()) == 0);
  CHECK_THROWS_AS(MemoryLimit(1, folder / "absent"), DataError);
}

}  // namespace counting

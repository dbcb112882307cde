#include "graft/core/parallel.hpp"

#include <future>
#include <numeric>

#include "support/catch.hpp"
#include "support/files.hpp"

using namespace graft;

namespace {
auto count_to(int limit) {
  return [limit, next = 0]() mutable { return next < limit ? std::optional(next++) : std::nullopt; };
}
}  // namespace

TEST_CASE("a parallel stream keeps its order") {
  std::vector<int> expected(2000);
  std::iota(expected.begin(), expected.end(), 1);
  std::vector<int> written;
  parallel_stream(
      GENERATE(1, 4), count_to(2000),
      [](int item) {
        if (item % 7 == 0) std::this_thread::yield();
        return item + 1;
      },
      [&](int result) { written.push_back(result); });
  CHECK(written == expected);
}

TEST_CASE("a parallel stream answers before it has the next item") {
  std::promise<void> answered;
  bool first = true;
  auto status = std::future_status::timeout;
  parallel_stream(
      GENERATE(1, 3),
      [&]() -> std::optional<int> {
        if (std::exchange(first, false)) return 1;
        status = answered.get_future().wait_for(std::chrono::minutes(1));
        return std::nullopt;
      },
      [](int item) { return item; }, [&](int /*result*/) { answered.set_value(); });
  CHECK(status == std::future_status::ready);
}

TEST_CASE("an exception on any thread reaches the caller") {
  const auto fail_at_five = [](std::size_t item) {
    return item == 5 ? throw std::runtime_error("five") : item;
  };
  CHECK_THROWS_WITH(parallel_for(100, 3, fail_at_five), "five");
  CHECK_THROWS_WITH(parallel_stream(3, count_to(100000), fail_at_five, [](std::size_t /*result*/) {}),
                    "five");
}

TEST_CASE("the quota of cores is the least of a control group's and those above it") {
  const testing::ScratchFolder root;
  std::filesystem::create_directories(root / "job/step");
  std::filesystem::create_directories(root / "cpu/old");
  root.write("job/step/cpu.max", "max 100000\n");
  const auto quota = [&](const char* groups) { return detail::core_quota(groups, root.path().string()); };
  CHECK(quota("0::/job/step\n") == SIZE_MAX);
  root.write("job/cpu.max", "250000 100000\n");
  CHECK(quota("0::/job/step\n") == 3);
  root.write("cpu/old/cpu.cfs_quota_us", "400000\n");
  root.write("cpu/old/cpu.cfs_period_us", "100000\n");
  CHECK(quota("5:memory:/job\n4:cpu,cpuacct:/old\n") == 4);
}

#include "graft/core/parallel.hpp"

#include <future>
#include <numeric>

#include "support/catch.hpp"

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

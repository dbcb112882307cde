// The ways of sharing work, on ranks that are threads of this process.
#include <future>

#include "graft/cluster/stream.hpp"
#include "support/catch.hpp"

namespace clusters {

using namespace graft;

struct Mailboxes {
  std::mutex mutex;
  std::condition_variable arrived;
  std::map<std::pair<std::size_t, std::size_t>, std::deque<std::string>> boxes;
};

class ThreadRank : public Cluster {
 public:
  ThreadRank(Mailboxes& mail, std::size_t rank) : mail_(mail), rank_(rank) {}

  std::size_t rank() const override { return rank_; }
  std::size_t size() const override { return 3; }
  void send(std::size_t to, std::string_view message) override {
    const std::scoped_lock lock(mail_.mutex);
    mail_.boxes[{rank_, to}].emplace_back(message);
    mail_.arrived.notify_all();
  }
  std::string receive(std::size_t from) override {
    std::unique_lock lock(mail_.mutex);
    auto& box = mail_.boxes[{from, rank_}];
    mail_.arrived.wait(lock, [&] { return !box.empty(); });
    std::string message = std::move(box.front());
    box.pop_front();
    return message;
  }
  void broadcast(std::string& /*message*/) override { throw Error("a stream needs no broadcast"); }
  void sum(std::span<std::uint64_t> /*values*/) override { throw Error("a stream needs no sum"); }

 private:
  Mailboxes& mail_;
  std::size_t rank_;
};

/// Streams the numbers under `count` through `work(rank, number)` on three ranks.
std::vector<std::string> streamed(int count, const std::function<std::string(std::size_t, int)>& work) {
  Mailboxes mail;
  std::vector<std::string> written;
  const auto run = [&](std::size_t rank) {
    ThreadRank cluster(mail, rank);
    int next = 0;
    cluster_stream(
        {1, &cluster}, [&] { return next < count ? std::optional(next++) : std::nullopt; },
        [&](int number) { return work(rank, number); },
        [&](const std::string& text) { written.push_back(text); });
  };
  const std::jthread second(run, 1);
  const std::jthread third(run, 2);
  run(0);
  return written;
}

TEST_CASE("a stream keeps its order, and goes on without a rank that is busy") {
  std::promise<void> last_begun;
  const auto go_on = last_begun.get_future().share();
  std::array<std::atomic<int>, 3> taken{};
  const auto written = streamed(200, [&](std::size_t rank, int number) {
    ++taken[rank];
    if (number == 199) last_begun.set_value();
    // Only a broken stream waits this long.
    if (rank == 1 && taken[rank] == 1) go_on.wait_for(std::chrono::seconds(20));
    return std::to_string(number) + std::string(number == 5 ? 3 << 20 : 0, ' ');
  });
  REQUIRE(written.size() == 200);
  for (int number = 0; number < 200; ++number) CHECK(std::stoi(written[number]) == number);
  CHECK(written[5].size() == (3 << 20) + 1);
  CHECK(taken[1] >= 1);
  CHECK(taken[1] <= 4);
  CHECK(taken[2] >= 1);
}

TEST_CASE("an error on another rank ends the stream on all") {
  CHECK_THROWS_WITH(streamed(100,
                             [](std::size_t rank, int /*number*/) -> std::string {
                               if (rank == 2) throw Error("broken");
                               return "";
                             }),
                    "rank 2: broken");
}

}  // namespace clusters

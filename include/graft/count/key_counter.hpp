// Counts more keys than fit in memory: each thread of each rank fills a buffer, and sorts it into a run
// whenever it is full. The merged runs are the same whatever the buffers, threads and ranks. A trainer is
// given a KeyCounter by count/key_counts.hpp, and calls only its add().
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <iterator>
#include <mutex>
#include <span>
#include <vector>

#include "graft/cluster/detail/messages.hpp"
#include "graft/core/parallel.hpp"
#include "graft/count/detail/sorted_run.hpp"

namespace graft {

/// One thread's share of the counting.
class KeyCounter {
 public:
  explicit KeyCounter(std::size_t buffer_bytes = std::size_t{1} << 16U) : buffer_bytes_(buffer_bytes) {}

  void start_pair(std::size_t pair) { stamp_ = pack_pair(static_cast<std::uint32_t>(pair), 0); }

  /// Counts a key once. Every key must have as many fields.
  template <KeyField... Fields>
  void add(const Fields&... fields) {
    const std::size_t most =
        2 * sizeof(detail::Stamp) + ((std::ranges::size(fields) * detail::longest_number + 1) + ...);
    if (used_ + most + entries_.size() * sizeof(Entry) > buffer_bytes_) spill();
    if (used_ + most > bytes_.size()) bytes_.resize(used_ + most + std::min(used_, buffer_bytes_ / 16));
    std::memcpy(&bytes_[used_], &stamp_, sizeof stamp_);
    ++stamp_;
    char* const key = &bytes_[used_ + sizeof stamp_];
    char* end = key;
    ((end = detail::write_field(fields, end)), ...);
    Entry entry{0, static_cast<std::uint32_t>(key - bytes_.data()), static_cast<std::uint32_t>(end - key)};
    entry.digits = digits_at(entry, 0);
    entries_.push_back(entry);
    used_ = end - bytes_.data();
  }

  std::vector<detail::SortedRun> finish() && {
    spill();
    return std::move(runs_);
  }

 private:
  static constexpr std::size_t runs_to_merge = 32;

  struct Entry {
    std::uint64_t digits;
    std::uint32_t start;
    std::uint32_t size;
  };

  /// Eight bytes of a key as a number, with zeros past its end.
  std::uint64_t digits_at(const Entry& entry, std::size_t depth) const {
    if (depth >= entry.size) return 0;
    std::uint64_t digits = 0;
    std::memcpy(&digits, &bytes_[entry.start + depth], sizeof digits);
    const std::size_t past_end = sizeof digits - std::min(sizeof digits, entry.size - depth);
    return __builtin_bswap64(digits) & (UINT64_MAX << (8 * past_end));
  }

  /// Eight bytes at a time, so that comparing reads no key.
  void sort_entries() {
    std::vector<std::pair<std::span<Entry>, std::size_t>> pending{{entries_, 0}};
    while (!pending.empty()) {
      const auto [entries, depth] = pending.back();
      pending.pop_back();
      if (depth > 0) {
        for (Entry& entry : entries) entry.digits = digits_at(entry, depth);
      }
      std::ranges::sort(entries, {}, &Entry::digits);
      for (std::size_t first = 0, last = 0; first < entries.size(); first = last) {
        while (last < entries.size() && entries[last].digits == entries[first].digits) ++last;
        if (last - first > 1 && entries[first].size > depth + 8) {
          pending.emplace_back(entries.subspan(first, last - first), depth + 8);
        }
      }
    }
  }

  void spill() {
    if (entries_.empty()) return;
    sort_entries();
    detail::RunWriter run(used_);
    for (std::size_t i = 0; i < entries_.size(); ++i) {
      detail::prefetch(&bytes_[entries_[std::min(i + 8, entries_.size() - 1)].start]);
      detail::Tally tally{.count = 1};
      std::memcpy(&tally.first, &bytes_[entries_[i].start - sizeof(detail::Stamp)], sizeof(detail::Stamp));
      run.add({&bytes_[entries_[i].start], entries_[i].size}, tally);
    }
    runs_.push_back(std::move(run).finish());
    entries_.clear();
    used_ = 0;
    if (runs_.size() == merged_count_ + runs_to_merge) merge_latest();
  }

  /// Merged keys share more of their starts, and here each thread merges its own.
  void merge_latest() {
    const auto first = runs_.begin() + static_cast<std::ptrdiff_t>(merged_count_);
    *first = detail::merge_runs({std::make_move_iterator(first), std::make_move_iterator(runs_.end())});
    runs_.resize(++merged_count_);
  }

  std::size_t buffer_bytes_;
  std::vector<char> bytes_;  // A stamp and a key for each entry.
  std::size_t used_ = 0;
  std::vector<Entry> entries_;
  detail::Stamp stamp_ = 0;
  std::vector<detail::SortedRun> runs_;
  std::size_t merged_count_ = 0;
};

namespace detail {

inline std::size_t counter_bytes(std::size_t threads) {
  constexpr std::size_t most = std::size_t{16} << 20U;
  const std::size_t limit = Pager::instance().limit();
  return limit == 0 ? most : std::clamp(limit / 16 / threads, most / 256, most);
}

/// Calls `count(pair, counter)` for each pair on some thread of some rank. The first rank gets all the runs.
inline std::vector<SortedRun> count_pairs(std::size_t pairs, const Workers& workers, const Reporter& reporter,
                                          const std::function<void(std::size_t, KeyCounter&)>& count) {
  constexpr std::size_t batch = 16;
  const std::size_t batches = workers.share_of((pairs + batch - 1) / batch);
  const std::size_t threads = std::min(thread_count(workers.threads), batches + 1);
  std::vector<SortedRun> runs;
  std::mutex mutex;
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    KeyCounter counter(counter_bytes(threads));
    for (std::size_t n = next++; n < batches; n = next++) {
      const std::size_t first = workers.own_piece(n) * batch;
      for (std::size_t pair = first; pair < std::min(first + batch, pairs); ++pair) {
        counter.start_pair(pair);
        count(pair, counter);
      }
      const std::scoped_lock lock(mutex);
      reporter.progress("extracting rules", first, pairs);
    }
    std::vector<SortedRun> own = std::move(counter).finish();
    const std::scoped_lock lock(mutex);
    std::ranges::move(own, std::back_inserter(runs));
  };
  run_on_threads(threads, work, [&] { next = batches; });
  if (workers.cluster == nullptr) return runs;
  SortedRun own = merge_runs(std::exchange(runs, {}));
  if (!workers.is_first()) {
    send_object(*workers.cluster, 0, own);
    return runs;
  }
  runs.push_back(std::move(own));
  for (std::size_t rank = 1; rank < workers.ranks(); ++rank) {
    runs.push_back(receive_object<SortedRun>(*workers.cluster, rank));
  }
  return runs;
}

}  // namespace detail

}  // namespace graft

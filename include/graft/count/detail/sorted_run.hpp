// Distinct keys in order, each with its count. A run is only ever written and read from start to end, so
// under a MemoryLimit it costs disk and no memory. A key is stored without the start that it shares with the
// last.
#pragma once

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "graft/core/detail/spent_memory.hpp"
#include "graft/core/hash.hpp"
#include "graft/core/paged_vector.hpp"
#include "graft/count/detail/key.hpp"

namespace graft::detail {

/// Where in the corpus a key was counted: the sentence pair, then how many keys that pair gave before. Ties
/// are broken by it, so they do not depend on how the work was shared.
using Stamp = std::uint64_t;

struct Tally {
  std::uint32_t count = 0;
  Stamp first = UINT64_MAX;

  void add(const Tally& other) {
    if (other.count > UINT32_MAX - count) throw Error("a count would pass 2^32");
    count += other.count;
    first = std::min(first, other.first);
  }
};

struct SortedRun {
  PagedVector<char> bytes;
  /// Of all counts.
  std::uint64_t total = 0;

  template <Archive A>
  void serialize(A& archive) {
    archive(bytes, total);
  }
};

/// Takes keys in order, and joins equal ones.
class RunWriter {
 public:
  explicit RunWriter(std::size_t expected_bytes) { run_.bytes.reserve(expected_bytes); }

  void add(std::string_view key, const Tally& tally) {
    run_.total += tally.count;
    const std::size_t shared = std::ranges::mismatch(key, key_).in1 - key.begin();
    if (shared < key.size()) {
      write_key();
      key_.assign(key);
      shared_ = shared;
    }
    tally_.add(tally);
  }

  SortedRun finish() && {
    write_key();
    flush();
    return std::move(run_);
  }

 private:
  void write_key() {
    if (tally_.count == 0) return;
    const std::size_t fresh = key_.size() - shared_;
    const std::size_t most = fresh + 5 * longest_number;
    if (used_ + most > block_.size()) flush();
    if (most > block_.size()) block_.resize(most);
    char* out = write_number(fresh, write_number(shared_, &block_[used_]));
    out = write_number(tally_.count, out + key_.copy(out, fresh, shared_));
    used_ = write_number(tally_.first & UINT32_MAX, write_number(tally_.first >> 32U, out)) - block_.data();
    tally_ = {};
  }

  void flush() {
    const std::size_t end = run_.bytes.size();
    run_.bytes.resize(end + used_);
    std::copy_n(block_.data(), std::exchange(used_, 0), run_.bytes.data() + end);
  }

  SortedRun run_;
  std::vector<char> block_ = std::vector<char>(std::size_t{1} << 14U);
  std::size_t used_ = 0;
  std::string key_;
  std::size_t shared_ = 0;
  Tally tally_;
};

/// Stands before the first key until next(). Refers to the run.
class RunReader {
 public:
  explicit RunReader(const SortedRun& run)
      : next_(run.bytes.data()), end_(next_ + run.bytes.size()), spent_(next_) {}

  /// For a run that will not be read again.
  void release_read_part() { spent_.release_before(next_); }

  bool next() {
    if (next_ == end_) return false;
    shared_ = read_number(next_);
    const std::size_t fresh = read_number(next_);
    size_ = shared_ + fresh;
    if (size_ > key_.size()) key_.resize(2 * size_);
    std::copy_n(std::exchange(next_, next_ + fresh), fresh, &key_[shared_]);
    tally_.count = static_cast<std::uint32_t>(read_number(next_));
    tally_.first = read_number(next_) << 32U;
    tally_.first |= read_number(next_);
    return true;
  }

  std::string_view key() const { return {key_.data(), size_}; }
  const Tally& tally() const { return tally_; }
  /// Whether this key differs from the one before, in the fields that `fields` has read of either.
  bool is_new(const KeyReader& fields) const { return shared_ < fields.bytes_read(); }

 private:
  const char* next_;
  const char* end_;
  SpentMemory spent_;
  std::vector<char> key_;
  std::size_t size_ = 0;
  std::size_t shared_ = 0;
  Tally tally_;
};

/// By a tournament, which compares once for each doubling of the number of runs.
inline SortedRun merge_runs(std::vector<SortedRun> runs) {
  if (runs.size() == 1) return std::move(runs.front());
  std::vector<RunReader> readers(runs.begin(), runs.end());
  const std::size_t leaves = std::bit_ceil(readers.size());
  std::vector<RunReader*> winners(2 * leaves);
  const auto play = [&](std::size_t node) {
    RunReader* const left = winners[2 * node];
    RunReader* const right = winners[2 * node + 1];
    winners[node] = left == nullptr || (right != nullptr && right->key() < left->key()) ? right : left;
  };
  std::size_t bytes = 0;
  for (std::size_t i = 0; i < readers.size(); ++i) {
    bytes += runs[i].bytes.size();
    if (readers[i].next()) winners[leaves + i] = &readers[i];
  }
  for (std::size_t node = leaves - 1; node > 0; --node) play(node);
  RunWriter merged(bytes);
  while (RunReader* const least = winners[1]) {
    merged.add(least->key(), least->tally());
    const std::size_t leaf = leaves + (least - readers.data());
    if (!least->next()) winners[leaf] = nullptr;
    least->release_read_part();
    for (std::size_t node = leaf / 2; node > 0; node /= 2) play(node);
  }
  return std::move(merged).finish();
}

}  // namespace graft::detail

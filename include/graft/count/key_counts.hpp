// Counts what a trainer extracts from a corpus, such as rules, on any number of threads and ranks and under a
// MemoryLimit. A key is a few fields, each a sequence of 32-bit items such as WordIds, Symbols or Links.
//
//   const KeyCounts counts(pairs, workers, reporter, [&](std::size_t pair, KeyCounter& counter) {
//     counter.add(source_side, target_side);  // For each rule of the pair.
//   });
//   counts.for_each<WordId, Symbol>([&](std::uint32_t count, auto source_side, auto target_side) { ... });
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <tuple>
#include <vector>

#include "graft/count/key_counter.hpp"

namespace graft {

class KeyCounts {
 public:
  /// Calls `count` once for each pair, on some thread of some rank. Every rank makes this call. The first
  /// gets the counts, and the others get none.
  KeyCounts(std::size_t pairs, const Workers& workers, const Reporter& reporter,
            const std::function<void(std::size_t pair, KeyCounter&)>& count)
      : run_(detail::merge_runs(detail::count_pairs(pairs, workers, reporter, count))) {}

  /// Returns the sum of all counts.
  [[nodiscard]] std::uint64_t total() const { return run_.total; }

  /// Visits each distinct key with its count and its fields, which are valid only during that call. Keys come
  /// sorted field by field, so those with the same first field stand together. Name the item type of each
  /// field. Throws UsageError if a key has another number of fields.
  template <KeyItem... Items, std::invocable<std::uint32_t, std::span<const Items>...> Visit>
  void for_each(Visit visit) const {
    std::tuple<std::vector<Items>...> fields;
    for (detail::RunReader reader(run_); reader.next();) {
      detail::KeyReader key(reader.key());
      const auto read = [&](auto& field) {
        require_field_count(key.bytes_read() < reader.key().size());
        key.read(field);
      };
      std::apply([&](auto&... field) { (read(field), ...); }, fields);
      require_field_count(key.bytes_read() == reader.key().size());
      std::apply([&](const auto&... field) { visit(reader.tally().count, std::span(field)...); }, fields);
    }
  }

 private:
  static void require_field_count(bool fits) {
    if (!fits) throw UsageError("for_each() must name as many types as the keys have fields");
  }

  detail::SortedRun run_;
};

}  // namespace graft

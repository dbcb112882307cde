// The arrays that models are made of. One is either built in memory or a window on a mapped file, and reads
// the same both ways. Indexing is checked, since indices come from files; copies of a mapped array share the
// mapping, and changing one first copies it into memory.
//
// A type is stored by listing its members once, for writing and reading alike (see model/binary_file.hpp):
//
//   template <Archive A> void serialize(A& archive) { archive(order_, entries_); }
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "graft/core/detail/prefetch.hpp"
#include "graft/core/errors.hpp"
#include "graft/core/paged_vector.hpp"

namespace graft {

/// What can be stored and mapped as its bytes.
template <class T>
concept PlainData = std::is_trivially_copyable_v<T>;

/// `archive(members...)` writes or reads. When `A::reading`, `archive.require(fact, what)` refuses a file.
template <class A>
concept Archive = requires(A& archive, std::uint32_t& member) {
  { A::reading } -> std::convertible_to<bool>;
  archive(member);
  archive.require(true, "");
};

namespace detail {
[[noreturn]] inline void throw_bad_index() {
  throw Error("a model table points outside itself: it is corrupt");
}
}  // namespace detail

template <PlainData T>
class FlatArray {
 public:
  using value_type = T;

  FlatArray() = default;
  explicit FlatArray(PagedVector<T> items) : owned_(std::move(items)), view_(owned_) {}
  template <std::same_as<std::vector<T>> Vector>
  explicit FlatArray(const Vector& items) : FlatArray(PagedVector<T>(items.begin(), items.end())) {}
  FlatArray(std::span<const T> items, std::shared_ptr<const void> mapping)
      : mapping_(std::move(mapping)), view_(items) {}
  FlatArray(const FlatArray& other)
      : owned_(other.owned_), mapping_(other.mapping_), view_(mapping_ ? other.view_ : owned_) {}
  FlatArray(FlatArray&& other) noexcept { swap(other); }
  FlatArray& operator=(FlatArray other) noexcept {
    swap(other);
    return *this;
  }
  ~FlatArray() = default;

  std::size_t size() const { return view_.size(); }
  bool empty() const { return view_.empty(); }
  const T* data() const { return view_.data(); }
  const T* begin() const { return data(); }
  const T* end() const { return data() + size(); }

  const T& operator[](std::size_t index) const {
    if (index >= size()) detail::throw_bad_index();
    return view_[index];
  }
  std::span<const T> slice(std::size_t first, std::size_t last) const {
    if (first > last || last > size()) detail::throw_bad_index();
    return view_.subspan(first, last - first);
  }

  void reserve(std::size_t count) {
    own();
    owned_.reserve(count);
    view_ = owned_;
  }
  void push_back(const T& item) {
    own();
    owned_.push_back(item);
    view_ = owned_;
  }
  void append(std::span<const T> items) {
    own();
    owned_.insert(owned_.end(), items.begin(), items.end());
    view_ = owned_;
  }
  void truncate(std::size_t count) {
    own();
    owned_.resize(std::min(count, size()));
    view_ = owned_;
  }
  std::span<T> edit() {
    own();
    return owned_;
  }

  void swap(FlatArray& other) noexcept {
    owned_.swap(other.owned_);
    mapping_.swap(other.mapping_);
    std::swap(view_, other.view_);
  }

 private:
  void own() {
    if (mapping_) *this = FlatArray(PagedVector<T>(begin(), end()));
  }

  PagedVector<T> owned_;
  std::shared_ptr<const void> mapping_;
  std::span<const T> view_;
};

template <PlainData T>
FlatArray(std::vector<T>) -> FlatArray<T>;

/// Rows of different lengths, end to end.
template <PlainData T>
class RaggedArray {
 public:
  std::size_t size() const { return ends_.size(); }
  bool empty() const { return ends_.empty(); }
  std::size_t item_count() const { return items_.size(); }
  std::span<const T> operator[](std::size_t row) const {
    return items_.slice(row == 0 ? 0 : ends_[row - 1], ends_[row]);
  }

  /// Starts the row's bounds on their way to the cache.
  void prefetch(std::size_t row) const {
    if (row < size()) detail::prefetch(ends_.data() + row);
  }

  void reserve(std::size_t rows, std::size_t items) {
    ends_.reserve(rows);
    items_.reserve(items);
  }
  void push_back(std::span<const T> row) {
    if (items_.size() + row.size() > UINT32_MAX) throw Error("a table would pass 2^32 items");
    items_.append(row);
    ends_.push_back(static_cast<std::uint32_t>(items_.size()));
  }
  /// Keeps at most the first `length(row)` items of each row, in place.
  template <std::invocable<std::size_t> Length>
  void truncate_rows(const Length& length) {
    const std::span<T> items = items_.edit();
    const std::span<std::uint32_t> ends = ends_.edit();
    std::uint32_t kept = 0;
    for (std::size_t row = 0, first = 0; row < ends.size(); first = std::exchange(ends[row++], kept)) {
      for (const T& item : items_.slice(first, std::min<std::size_t>(ends[row], first + length(row))))
        items[kept++] = item;
    }
    items_.truncate(kept);
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(items_, ends_);
  }

 private:
  FlatArray<T> items_;
  FlatArray<std::uint32_t> ends_;
};

}  // namespace graft

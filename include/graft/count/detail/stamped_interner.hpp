// An Interner that also knows where in the corpus each sequence first occurs, in whatever order they come.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "graft/core/interner.hpp"
#include "graft/count/detail/sorted_run.hpp"

namespace graft::detail {

template <KeyItem T>
class StampedInterner {
 public:
  std::uint32_t size() const { return sequences_.size(); }
  std::span<const T> operator[](std::uint32_t id) const { return sequences_[id]; }
  std::uint32_t find(std::span<const T> sequence) const { return sequences_.find(sequence); }
  Stamp first(std::uint32_t id) const { return firsts_[id]; }

  std::uint32_t add(std::span<const T> sequence, Stamp stamp) {
    const std::uint32_t id = sequences_.add(sequence);
    if (id == firsts_.size()) firsts_.push_back(stamp);
    note(id, stamp);
    return id;
  }
  void note(std::uint32_t id, Stamp stamp) { firsts_[id] = std::min(firsts_[id], stamp); }

  RaggedArray<T> sequences() && { return std::move(sequences_).sequences(); }

 private:
  Interner<T> sequences_;
  PagedVector<Stamp> firsts_;
};

}  // namespace graft::detail

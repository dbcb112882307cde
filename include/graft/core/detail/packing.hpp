// Serialises objects to bytes and back within one job. This is used for sequences that are too long to keep
// as objects, and for messages between the processes (ranks) of a distributed job. The bytes carry no version
// and are not validated when they are read, so they must never be stored; model/binary_file.hpp is the format
// for stored data.
//
// The supported types are plain data, FlatArrays, types that have a serialize() member, and the standard
// containers of these.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <utility>

#include "graft/core/detail/standard_containers.hpp"
#include "graft/core/flat_array.hpp"

namespace graft::detail {

/// The Archive behind pack() and unpack(). It calls `transfer(data, size)` for each run of bytes. If
/// `Reading` is true, that call must fill `data`; otherwise it receives the bytes to write.
template <bool Reading, std::invocable<void*, std::size_t> Transfer>
class PackingArchive {
 public:
  static constexpr bool reading = Reading;

  explicit PackingArchive(Transfer transfer) : transfer_(std::move(transfer)) {}

  static std::uint32_t version() { return UINT32_MAX; }
  static void require(bool /*fact*/, std::string_view /*what*/) {}

  template <class... Members>
  void operator()(Members&... members) {
    (transfer_member(members), ...);
  }

 private:
  template <class T>
  void transfer_member(T& member) {
    if constexpr (requires { member.serialize(*this); }) {
      member.serialize(*this);
    } else if constexpr (PlainData<T>) {
      transfer_(&member, sizeof member);
    } else if constexpr (requires { member.resize(0), member.data(); }) {
      auto size = static_cast<std::int64_t>(member.size());
      transfer_member(size);
      if constexpr (reading) member.resize(size);
      if constexpr (PlainData<typename T::value_type>) {
        if (size > 0) transfer_(member.data(), size * sizeof(typename T::value_type));
      } else {
        for (auto& item : member) transfer_member(item);
      }
    } else {
      transfer_container(*this, member);
    }
  }

  template <PlainData T>
  void transfer_member(FlatArray<T>& member) {
    if constexpr (reading) {
      PagedVector<T> items;
      transfer_member(items);
      member = FlatArray<T>(std::move(items));
    } else {
      std::uint64_t size = member.size();
      transfer_member(size);
      if (size > 0) transfer_(member.data(), size * sizeof(T));
    }
  }

  Transfer transfer_;
};

template <std::default_initializable T, std::invocable<const void*, std::size_t> Write>
void pack(const T& object, Write write) {
  // serialize() is not const because it is also used for reading. It changes nothing when it writes, so the
  // cast is safe.
  PackingArchive<false, Write>(std::move(write))(const_cast<T&>(object));
}

template <std::default_initializable T, std::invocable<void*, std::size_t> Read>
T unpack(Read read) {
  T object{};
  PackingArchive<true, Read>(std::move(read))(object);
  return object;
}

}  // namespace graft::detail

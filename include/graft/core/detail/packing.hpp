// Turns objects into bytes and back within one job: for sequences too long to keep as objects, and for
// messages between ranks. The bytes are trusted and have no version, so they are never stored; see
// model/binary_file.hpp. It takes plain data, strings, vectors, FlatArrays, optionals, variants, and types
// with serialize().
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>
#include <variant>

#include "graft/core/flat_array.hpp"

namespace graft::detail {

/// Writes through `Transfer(const void*, size)`, or reads through `Transfer(void*, size)`.
template <bool Reading, std::invocable<void*, std::size_t> Transfer>
class PackingArchive {
 public:
  static constexpr bool reading = Reading;

  explicit PackingArchive(Transfer transfer) : transfer_(std::move(transfer)) {}

  static std::uint32_t version() { return UINT32_MAX; }
  static void require(bool /*fact*/, std::string_view /*what*/) {}

  template <class... Members>
  void operator()(Members&... members) {
    (pass(members), ...);
  }

 private:
  template <class T>
  void pass(T& member) {
    if constexpr (requires { member.serialize(*this); }) {
      member.serialize(*this);
    } else if constexpr (PlainData<T>) {
      transfer_(&member, sizeof member);
    } else {
      auto size = static_cast<std::int64_t>(member.size());
      pass(size);
      if constexpr (reading) member.resize(size);
      if constexpr (PlainData<typename T::value_type>) {
        if (size > 0) transfer_(member.data(), size * sizeof(typename T::value_type));
      } else {
        for (auto& item : member) pass(item);
      }
    }
  }

  template <PlainData T>
  void pass(FlatArray<T>& member) {
    if constexpr (reading) {
      PagedVector<T> items;
      pass(items);
      member = FlatArray<T>(std::move(items));
    } else {
      std::uint64_t size = member.size();
      pass(size);
      if (size > 0) transfer_(member.data(), size * sizeof(T));
    }
  }

  template <std::default_initializable T>
  void pass(std::optional<T>& member) {
    bool present = member.has_value();
    pass(present);
    if (present) pass(reading ? member.emplace() : *member);
  }

  template <std::default_initializable... Kinds>
  void pass(std::variant<Kinds...>& member) {
    std::size_t index = member.index();
    pass(index);
    ((index-- == 0 ? pass(reading ? member.template emplace<Kinds>() : std::get<Kinds>(member)) : void()),
     ...);
  }

  Transfer transfer_;
};

template <std::default_initializable T, std::invocable<const void*, std::size_t> Write>
void pack(const T& object, Write write) {
  // serialize() serves both directions, and changes nothing when it writes.
  PackingArchive<false, Write>(std::move(write))(const_cast<T&>(object));
}

template <std::default_initializable T, std::invocable<void*, std::size_t> Read>
T unpack(Read read) {
  T object{};
  PackingArchive<true, Read>(std::move(read))(object);
  return object;
}

}  // namespace graft::detail

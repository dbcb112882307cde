// How every Archive stores the standard containers: by handing their parts back to itself.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <ranges>
#include <tuple>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "graft/core/flat_array.hpp"

namespace graft::detail {

template <class T>
inline constexpr bool is_optional = false;
template <class T>
inline constexpr bool is_optional<std::optional<T>> = true;

template <class T>
inline constexpr bool is_variant = false;
template <class... Kinds>
inline constexpr bool is_variant<std::variant<Kinds...>> = true;

/// A pointer or a view, whose bytes mean nothing in another process.
template <class T>
concept RefersToMemory = std::is_pointer_v<T> || (std::ranges::borrowed_range<T> && requires(T view) {
                           { view.data() } -> std::convertible_to<const void*>;
                         });

template <class T>
concept SetOrMap = requires(T& container, typename T::value_type entry) {
  typename T::key_type;
  container.insert(std::move(entry));
};

template <class T>
concept GrowsAtBack = std::ranges::sized_range<T> && requires(T& container) {
  container.clear();
  container.push_back(typename T::value_type{});
};

/// The archive's operator() takes no constant, though it changes nothing when it writes.
template <Archive A, class T>
void write_constant(A& archive, const T& part) {
  archive(const_cast<T&>(part));
}

template <Archive A, SetOrMap T>
void write_entries(A& archive, const T& container) {
  constexpr bool is_map = requires { typename T::mapped_type; };
  using Entry = typename T::value_type;
  const auto key_of = [](const Entry* entry) -> const typename T::key_type& {
    if constexpr (is_map) {
      return entry->first;
    } else {
      return *entry;
    }
  };
  std::vector<const Entry*> entries;
  entries.reserve(container.size());
  for (const Entry& entry : container) entries.push_back(&entry);
  // Equal containers are to give equal files, whatever the order of their hashes.
  if constexpr (requires { container.bucket_count(); } && std::totally_ordered<typename T::key_type>)
    std::ranges::sort(entries, std::less(), key_of);
  write_constant(archive, std::uint64_t{entries.size()});
  for (const Entry* entry : entries) {
    write_constant(archive, key_of(entry));
    if constexpr (is_map) write_constant(archive, entry->second);
  }
}

template <Archive A, SetOrMap T>
void read_entries(A& archive, T& container) {
  std::uint64_t size = 0;
  archive(size);
  for (container.clear(); size > 0; --size) {
    typename T::key_type key{};
    archive(key);
    if constexpr (requires { typename T::mapped_type; }) {
      typename T::mapped_type value{};
      archive(value);
      container.insert(container.end(), {std::move(key), std::move(value)});
    } else {
      container.insert(container.end(), std::move(key));
    }
  }
}

template <Archive A, GrowsAtBack T>
void transfer_sequence(A& archive, T& sequence) {
  std::uint64_t size = std::ranges::size(sequence);
  archive(size);
  if constexpr (A::reading) {
    for (sequence.clear(); size > 0; --size) {
      typename T::value_type item{};
      archive(item);
      sequence.push_back(std::move(item));
    }
  } else {
    for (const typename T::value_type& item : std::as_const(sequence)) write_constant(archive, item);
  }
}

template <Archive A, std::default_initializable... Kinds>
void transfer_variant(A& archive, std::variant<Kinds...>& member) {
  std::uint64_t index = member.index();
  archive(index);
  archive.require(index < sizeof...(Kinds), "a variant has no such type");
  [&]<std::size_t... I>(std::index_sequence<I...>) {
    ((index == I ? archive(A::reading ? member.template emplace<I>() : std::get<I>(member)) : void()), ...);
  }(std::index_sequence_for<Kinds...>{});
}

/// This is for a member that is not plain data and has no serialize().
template <Archive A, class T>
void transfer_container(A& archive, T& member) {
  if constexpr (is_optional<T>) {
    std::uint8_t is_present = member.has_value() ? 1 : 0;
    archive(is_present);
    if (A::reading) member.reset();
    if (is_present != 0) archive(A::reading ? member.emplace() : *member);
  } else if constexpr (is_variant<T>) {
    transfer_variant(archive, member);
  } else if constexpr (requires { std::tuple_size<T>::value; }) {
    std::apply([&](auto&... parts) { archive(parts...); }, member);
  } else if constexpr (SetOrMap<T> && A::reading) {
    read_entries(archive, member);
  } else if constexpr (SetOrMap<T>) {
    write_entries(archive, member);
  } else if constexpr (GrowsAtBack<T>) {
    transfer_sequence(archive, member);
  } else {
    static_assert(
        GrowsAtBack<T>,
        "graft: serialize() takes plain data, FlatArrays, types that have serialize(), and standard "
        "strings, sequences, sets, maps, tuples, optionals and variants of these");
  }
}

}  // namespace graft::detail

// Passes objects of any size between ranks, a megabyte at a time. For the types, see core/detail/packing.hpp.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <string>
#include <string_view>

#include "graft/cluster/cluster.hpp"
#include "graft/core/detail/packing.hpp"

namespace graft::detail {

template <std::default_initializable T, std::invocable<std::string&> Post>
void pack_in_parts(const T& object, const Post& post) {
  constexpr std::size_t part_bytes = std::size_t{1} << 20U;
  std::string part;
  pack(object, [&](const void* data, std::size_t size) {
    for (std::string_view rest(static_cast<const char*>(data), size); !rest.empty();) {
      const std::string_view fitting = rest.substr(0, part_bytes - part.size());
      part += fitting;
      rest.remove_prefix(fitting.size());
      if (part.size() < part_bytes) continue;
      post(part);
      part.clear();
    }
  });
  if (!part.empty()) post(part);
}

template <std::default_initializable T, std::invocable<std::string&> Fetch>
T unpack_from_parts(const Fetch& fetch) {
  std::string part;
  std::size_t used = 0;
  return unpack<T>([&](void* data, std::size_t size) {
    for (std::size_t done = 0; done < size;) {
      if (used == part.size()) {
        fetch(part);
        used = 0;
      }
      const std::size_t count = part.copy(static_cast<char*>(data) + done, size - done, used);
      used += count;
      done += count;
    }
  });
}

/// One thread at a time for each rank, here and in receive_object.
template <std::default_initializable T>
void send_object(Cluster& cluster, std::size_t to, const T& object) {
  pack_in_parts(object, [&](const std::string& part) { cluster.send(to, part); });
}

template <std::default_initializable T>
T receive_object(Cluster& cluster, std::size_t from) {
  return unpack_from_parts<T>([&](std::string& part) { part = cluster.receive(from); });
}

/// Every rank gets the first rank's object.
template <std::default_initializable T>
void broadcast_object(const Workers& workers, T& object) {
  if (workers.cluster == nullptr) return;
  const auto pass = [&](std::string& part) { workers.cluster->broadcast(part); };
  if (workers.is_first()) {
    pack_in_parts(object, pass);
  } else {
    object = unpack_from_parts<T>(pass);
  }
}

}  // namespace graft::detail

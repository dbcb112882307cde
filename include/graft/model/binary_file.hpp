// Stores an object as a file to map. Opening parses nothing: the object's arrays point into the mapping.
//
// A file is "graftbin", the object's kind and version, its members in the order of serialize(), and a
// checksum. Members are plain data, strings, vectors of members, FlatArrays, and types with serialize(). A
// truncated, corrupt, foreign or newer file throws DataError with its name. serialize() can read
// `archive.version()` to open what an earlier release wrote.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "graft/core/detail/prefetch.hpp"
#include "graft/core/flat_array.hpp"
#include "graft/core/hash.hpp"
#include "graft/io/output_file.hpp"

namespace graft {

namespace detail {

static_assert(std::endian::native == std::endian::little, "stored files are little-endian");
inline constexpr std::string_view binary_magic = "graftbin";
inline constexpr std::size_t array_alignment = 64;

/// Four independent lanes, so that it runs at the speed of memory.
class Checksum {
 public:
  void add(std::string_view bytes) {
    while (!bytes.empty()) {
      if (pending_.empty() && bytes.size() >= block_bytes) {
        bytes.remove_prefix(absorb(bytes));
        continue;
      }
      const std::string_view part = bytes.substr(0, block_bytes - pending_.size());
      pending_ += part;
      bytes.remove_prefix(part.size());
      pending_.erase(0, absorb(pending_));
    }
  }
  std::uint64_t value() const {
    return hash_values(lanes_[0], lanes_[1], lanes_[2], lanes_[3],
                       hash_bytes(pending_.data(), pending_.size()));
  }

 private:
  static constexpr std::size_t block_bytes = 32;

  std::size_t absorb(std::string_view bytes) {
    auto lanes = lanes_;
    std::size_t done = 0;
    for (; done + block_bytes <= bytes.size(); done += block_bytes) {
      std::array<std::uint64_t, 4> block{};
      prefetch(&bytes[std::min(done + 4096, bytes.size() - 1)]);
      std::memcpy(block.data(), &bytes[done], block_bytes);
      for (std::size_t i = 0; i < 4; ++i)
        lanes[i] = std::rotl((lanes[i] ^ block[i]) * 0x9E3779B97F4A7C15ULL, 29);
    }
    lanes_ = lanes;
    return done;
  }

  std::array<std::uint64_t, 4> lanes_{1, 2, 3, 4};
  std::string pending_;
};

template <class T>
inline constexpr bool is_flat_array = false;
template <class T>
inline constexpr bool is_flat_array<FlatArray<T>> = true;

class BinaryWriter {
 public:
  static constexpr bool reading = false;

  BinaryWriter(const std::filesystem::path& path, std::string kind, std::uint32_t version)
      : file_(path), version_(version) {
    put(binary_magic.data(), binary_magic.size());
    (*this)(kind, version);
  }

  std::uint32_t version() const { return version_; }
  static void require(bool /*fact*/, std::string_view /*what*/) {}

  template <class... Members>
  void operator()(Members&... members) {
    (store(members), ...);
  }

  void commit() {
    const std::uint64_t sum = checksum_.value();
    put(&sum, sizeof sum);
    file_.commit();
  }

 private:
  template <class T>
  void store(T& member) {
    if constexpr (requires { member.serialize(*this); }) {
      member.serialize(*this);
    } else if constexpr (PlainData<T>) {
      put(&member, sizeof member);
    } else {
      const std::uint64_t size = member.size();
      put(&size, sizeof size);
      if constexpr (is_flat_array<T>) {
        const std::array<char, array_alignment> padding{};
        put(padding.data(), -offset_ % array_alignment);
        put(member.data(), size * sizeof(typename T::value_type));
      } else {
        for (auto& item : member) store(item);
      }
    }
  }

  void put(const void* data, std::size_t size) {
    const std::string_view bytes(static_cast<const char*>(data), size);
    checksum_.add(bytes);
    file_.write(bytes);
    offset_ += size;
  }

  OutputFile file_;
  Checksum checksum_;
  std::size_t offset_ = 0;
  std::uint32_t version_;
};

class BinaryReader {
 public:
  static constexpr bool reading = true;

  BinaryReader(const std::filesystem::path& path, std::string_view kind, std::uint32_t newest_version)
      : name_(path.string()) {
    map(path);
    if (!bytes_.starts_with(binary_magic)) throw DataError(name_, 0, "this is not a graft binary file");
    offset_ = binary_magic.size();
    std::string stored_kind;
    (*this)(stored_kind, version_);
    if (stored_kind != kind)
      throw DataError(
          name_, 0,
          "this is not a file of the kind '" + std::string(kind) + "', but another part of a graft model");
    if (version_ > newest_version) {
      throw DataError(name_, 0,
                      "format version " + std::to_string(version_) + " is newer than this release's " +
                          std::to_string(newest_version) + "; upgrade graft");
    }
    verify_checksum();
  }

  std::uint32_t version() const { return version_; }
  void require(bool fact, std::string_view what) const {
    if (!fact) throw DataError(name_, 0, "the file is truncated or corrupt: " + std::string(what));
  }
  void require_end() const { require(offset_ == bytes_.size(), "it holds more than it should"); }

  template <class... Members>
  void operator()(Members&... members) {
    (load(members), ...);
  }

 private:
  /// Huge pages speed up look-ups at random, unless each has to be read from the disk again and again.
  static bool fits_in_memory(std::size_t bytes) {
    return Pager::instance().limit() == 0 && bytes < physical_bytes() / 4;
  }

  void map(const std::filesystem::path& path) {
    const OpenFile file(path, OpenFile::reading);
    const std::size_t size = file.size(name_);
    require(size > 0, "it is empty");
    void* start = map_for_reading(file, size, name_);
    mapping_ = std::shared_ptr<void>(start, [size](void* address) {
      Pager::instance().forget(address);
      unmap_pages(address, size);
    });
    Pager::instance().watch(start, size);
    if (fits_in_memory(size)) ask_for_huge_pages(start, size);
    bytes_ = {static_cast<const char*>(start), size};
  }

  void verify_checksum() {
    std::uint64_t stored = 0;
    require(bytes_.size() - offset_ >= sizeof stored, "it ends early");
    std::memcpy(&stored, &bytes_[bytes_.size() - sizeof stored], sizeof stored);
    bytes_.remove_suffix(sizeof stored);
    Checksum checksum;
    checksum.add(bytes_);
    require(checksum.value() == stored, "its checksum is wrong");
  }

  template <class T>
  void load(T& member) {
    if constexpr (requires { member.serialize(*this); }) {
      member.serialize(*this);
    } else if constexpr (PlainData<T>) {
      std::memcpy(&member, take(1, sizeof member), sizeof member);
    } else {
      using Item = typename T::value_type;
      std::uint64_t size = 0;
      load(size);
      if constexpr (is_flat_array<T>) {
        take(-offset_ % array_alignment, 1);
        member = T({static_cast<const Item*>(take(size, sizeof(Item))), size}, mapping_);
      } else {
        member.clear();
        for (; size > 0; --size) {
          member.push_back(Item{});
          load(member.back());
        }
      }
    }
  }

  const void* take(std::size_t count, std::size_t item_bytes) {
    require(count <= (bytes_.size() - offset_) / item_bytes, "it ends early");
    const char* start = std::to_address(bytes_.begin()) + offset_;
    offset_ += count * item_bytes;
    return start;
  }

  std::string name_;
  std::shared_ptr<const void> mapping_;
  std::string_view bytes_;
  std::size_t offset_ = 0;
  std::uint32_t version_ = 0;
};

}  // namespace detail

/// Plain members must have no padding: equal objects are to give equal files.
template <class T>
concept Storable = std::default_initializable<T> && requires(T& object, detail::BinaryReader& archive) {
  { T::file_kind } -> std::convertible_to<std::string_view>;
  { T::file_version } -> std::convertible_to<std::uint32_t>;
  object.serialize(archive);
};

/// Writes the file whole or not at all. Throws DataError.
template <Storable T>
void save_binary(const T& object, const std::filesystem::path& path) {
  detail::BinaryWriter writer(path, std::string(T::file_kind), T::file_version);
  // serialize() serves both directions, and changes nothing when it writes.
  const_cast<T&>(object).serialize(writer);
  writer.commit();
}

/// Maps the file, which stays mapped while any of the object's arrays lives.
template <Storable T>
T open_binary(const std::filesystem::path& path) {
  detail::BinaryReader reader(path, T::file_kind, T::file_version);
  T object;
  object.serialize(reader);
  reader.require_end();
  return object;
}

/// Whether a regular file starts as save_binary's files do.
inline bool is_binary_file(const std::filesystem::path& path) {
  if (!std::filesystem::is_regular_file(path)) return false;
  std::string start(detail::binary_magic.size(), '\0');
  file_source(path)(start);
  return start == detail::binary_magic;
}

}  // namespace graft

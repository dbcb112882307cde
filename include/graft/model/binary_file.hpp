// Stores an object as a file to map. The object's FlatArrays are not read, but point into the mapping.
//
// An object's members are those of its serialize(): plain data, FlatArrays, types with serialize(), and the
// standard containers of these, which are copied out of the file. That function can read `archive.version()`
// to open what an earlier release wrote. docs/program.md has the layout.
//
// A truncated, foreign or newer file throws DataError with its name, and so does a damaged one. In a file of
// over 8 MB, damage to an array is found only when that part is read, and the read throws.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/core/detail/standard_containers.hpp"
#include "graft/core/flat_array.hpp"
#include "graft/core/hash.hpp"
#include "graft/io/output_file.hpp"

namespace graft {

namespace detail {

static_assert(std::endian::native == std::endian::little, "stored files are little-endian");
inline constexpr std::string_view binary_magic = "graftbin";
inline constexpr std::size_t array_alignment = 64;

/// A file's version field has its layout's number, less one, above its object's.
inline constexpr std::uint32_t layout_step = 1U << 16U;

/// What ends a file, after the checksums of its blocks.
struct BinaryFooter {
  /// Where the members that are not arrays start, and where they end.
  std::uint64_t members;
  std::uint64_t end;
  std::uint64_t sum = hash_values(members, end);
};

template <class T>
inline constexpr bool is_flat_array = false;
template <class T>
inline constexpr bool is_flat_array<FlatArray<T>> = true;

class BinaryWriter {
 public:
  static constexpr bool reading = false;

  BinaryWriter(const std::filesystem::path& path, std::string kind, std::uint32_t version);

  std::uint32_t version() const { return version_; }
  static void require(bool /*fact*/, std::string_view /*what*/) {}

  template <class... Members>
  void operator()(Members&... members) {
    (store(members), ...);
  }

  void commit();

 private:
  template <class T>
  void store(T& member) {
    if constexpr (requires { member.serialize(*this); }) {
      member.serialize(*this);
    } else if constexpr (PlainData<T>) {
      static_assert(
          !RefersToMemory<T>,
          "graft: a pointer or a view cannot be stored; serialize() what it refers to, or an index");
      members_ += bytes_of(&member, 1);
    } else if constexpr (is_flat_array<T>) {
      const std::uint64_t size = member.size();
      members_ += bytes_of(&size, 1);
      const std::array<char, array_alignment> padding{};
      write({padding.data(), -offset_ % array_alignment});
      write(bytes_of(member.data(), size));
    } else {
      transfer_container(*this, member);
    }
  }

  template <PlainData T>
  static std::string_view bytes_of(const T* items, std::size_t count) {
    return {reinterpret_cast<const char*>(items), count * sizeof(T)};
  }

  void write(std::string_view bytes);

  OutputFile file_;
  std::uint32_t version_;
  /// They go after all arrays, so that opening reads only the file's two ends.
  std::string members_;
  std::string block_;
  std::vector<std::uint64_t> sums_;
  std::size_t offset_ = 0;
};

/// A file's bytes, which stay mapped while any copy of `mapping` lives.
struct MappedFile {
  /// Throws DataError if the file is missing or empty.
  explicit MappedFile(const std::filesystem::path& path);

  std::string name;
  std::shared_ptr<const void> mapping;
  std::string_view bytes;
};

class BinaryReader {
 public:
  static constexpr bool reading = true;

  BinaryReader(const MappedFile& file, std::string_view kind, std::uint32_t newest_version);
  BinaryReader(const BinaryReader&) = delete;
  BinaryReader& operator=(const BinaryReader&) = delete;
  ~BinaryReader() = default;

  std::uint32_t version() const { return version_; }
  void require(bool fact, std::string_view what) const {
    if (!fact) throw_corrupt(name_, what);
  }
  void require_end() const { require(members_.empty() && arrays_->empty(), "it holds more than it should"); }

  template <class... Members>
  void operator()(Members&... members) {
    (load(members), ...);
  }

 private:
  /// The first layout has arrays among the other members, and then one checksum.
  void check_one_sum();

  void read_footer();

  template <class T>
  void load(T& member) {
    if constexpr (requires { member.serialize(*this); }) {
      member.serialize(*this);
    } else if constexpr (PlainData<T>) {
      std::memcpy(&member, take(members_, 1, sizeof member), sizeof member);
    } else if constexpr (is_flat_array<T>) {
      using Item = typename T::value_type;
      std::uint64_t size = 0;
      load(size);
      take(*arrays_, static_cast<std::size_t>(bytes_.data() - arrays_->data()) % array_alignment, 1);
      const std::span items(static_cast<const Item*>(take(*arrays_, size, sizeof(Item))), size);
      member = blocks_ ? T(blocks_, items) : T(items, mapping_);
    } else {
      transfer_container(*this, member);
    }
  }

  const void* take(std::string_view& from, std::size_t count, std::size_t item_bytes) const;

  std::string name_;
  std::shared_ptr<const void> mapping_;
  /// Null once the whole file is checked.
  std::shared_ptr<const CheckedBlocks> blocks_;
  std::string_view bytes_;
  // What is still to read:
  std::string_view members_;
  std::string_view own_arrays_;
  std::string_view* arrays_ = &members_;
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

namespace detail {

template <Storable T>
T read_binary(const MappedFile& file) {
  BinaryReader reader(file, T::file_kind, T::file_version);
  T object;
  object.serialize(reader);
  reader.require_end();
  return object;
}

}  // namespace detail

/// Maps the file, which stays mapped while any of the object's arrays lives.
template <Storable T>
T open_binary(const std::filesystem::path& path) {
  return detail::read_binary<T>(detail::MappedFile(path));
}

/// Whether a regular file starts as save_binary's files do.
bool is_binary_file(const std::filesystem::path& path);

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/model/detail/binary_file_definitions.hpp"
#endif

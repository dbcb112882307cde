// Stores an object as a file to map. Opening parses nothing: the object's arrays point into the mapping.
//
// An object's members are those of its serialize(): plain data, strings, vectors of members, FlatArrays, and
// types with serialize(). That can read `archive.version()` to open what an earlier release wrote.
// docs/program.md has the layout.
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

  BinaryWriter(const std::filesystem::path& path, std::string kind, std::uint32_t version)
      : file_(path), version_(version), members_(binary_magic) {
    if (version >= layout_step) throw UsageError("a file_version must be under 65536");
    version += layout_step;
    (*this)(kind, version);
    write(std::exchange(members_, {}));
  }

  std::uint32_t version() const { return version_; }
  static void require(bool /*fact*/, std::string_view /*what*/) {}

  template <class... Members>
  void operator()(Members&... members) {
    (store(members), ...);
  }

  void commit() {
    const BinaryFooter footer{offset_, offset_ + members_.size()};
    write(members_);
    sums_.push_back(checksum(block_));
    file_.write(block_);
    file_.write(bytes_of(sums_.data(), sums_.size()));
    file_.write(bytes_of(&footer, 1));
    file_.commit();
  }

 private:
  template <class T>
  void store(T& member) {
    if constexpr (requires { member.serialize(*this); }) {
      member.serialize(*this);
    } else if constexpr (PlainData<T>) {
      members_ += bytes_of(&member, 1);
    } else {
      const std::uint64_t size = member.size();
      members_ += bytes_of(&size, 1);
      if constexpr (is_flat_array<T>) {
        const std::array<char, array_alignment> padding{};
        write({padding.data(), -offset_ % array_alignment});
        write(bytes_of(member.data(), size));
      } else {
        for (auto& item : member) store(item);
      }
    }
  }

  template <PlainData T>
  static std::string_view bytes_of(const T* items, std::size_t count) {
    return {reinterpret_cast<const char*>(items), count * sizeof(T)};
  }

  void write(std::string_view bytes) {
    offset_ += bytes.size();
    while (block_.size() + bytes.size() >= checked_block_bytes) {
      const std::string_view part = bytes.substr(0, checked_block_bytes - block_.size());
      bytes.remove_prefix(part.size());
      sums_.push_back(checksum(block_ += part));
      file_.write(block_);
      block_.clear();
    }
    block_ += bytes;
  }

  OutputFile file_;
  std::uint32_t version_;
  /// They go after all arrays, so that opening reads only the file's two ends.
  std::string members_;
  std::string block_;
  std::vector<std::uint64_t> sums_;
  std::size_t offset_ = 0;
};

class BinaryReader {
 public:
  static constexpr bool reading = true;

  BinaryReader(const std::filesystem::path& path, std::string_view kind, std::uint32_t newest_version)
      : name_(path.string()) {
    map(path);
    if (!bytes_.starts_with(binary_magic)) throw DataError(name_, 0, "this is not a graft binary file");
    members_ = bytes_.substr(binary_magic.size());
    std::string stored_kind;
    (*this)(stored_kind, version_);
    if (stored_kind != kind)
      throw DataError(
          name_, 0,
          "this is not a file of the kind '" + std::string(kind) + "', but another part of a graft model");
    const std::uint32_t layout = version_ / layout_step;
    if (layout <= 1) version_ %= layout_step;
    if (version_ > newest_version) {
      throw DataError(name_, 0,
                      "format version " + std::to_string(version_) + " is newer than this release's " +
                          std::to_string(newest_version) + "; upgrade graft");
    }
    layout == 0 ? check_one_sum() : read_footer();
  }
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

  /// The first layout has arrays among the other members, and then one checksum.
  void check_one_sum() {
    std::uint64_t stored = 0;
    require(members_.size() >= sizeof stored, "it ends early");
    members_.remove_suffix(sizeof stored);
    std::memcpy(&stored, members_.data() + members_.size(), sizeof stored);
    require(checksum(bytes_.substr(0, bytes_.size() - sizeof stored)) == stored, "its checksum is wrong");
  }

  void read_footer() {
    constexpr std::size_t most_checked_at_once = 8'000'000;
    const std::size_t start = bytes_.size() - members_.size();
    BinaryFooter footer{0, 0};
    require(members_.size() >= sizeof footer, "it ends early");
    const std::size_t size = bytes_.size() - sizeof footer;
    std::memcpy(&footer, &bytes_[size], sizeof footer);
    require(footer.sum == hash_values(footer.members, footer.end) && start <= footer.members &&
                footer.members <= footer.end && footer.end <= size &&
                size - footer.end == CheckedBlocks::count_for(footer.end) * sizeof(std::uint64_t),
            "its end is missing or its checksum is wrong");
    const std::string_view content = bytes_.substr(0, footer.end);
    blocks_ = std::make_shared<const CheckedBlocks>(name_, content, &bytes_[footer.end], mapping_);
    members_ = content.substr(footer.members);
    own_arrays_ = content.substr(start, footer.members - start);
    arrays_ = &own_arrays_;
    blocks_->require(members_.data(), members_.size());
    blocks_->require(content.data(), size <= most_checked_at_once ? content.size() : start);
    if (size <= most_checked_at_once) blocks_.reset();
  }

  template <class T>
  void load(T& member) {
    if constexpr (requires { member.serialize(*this); }) {
      member.serialize(*this);
    } else if constexpr (PlainData<T>) {
      std::memcpy(&member, take(members_, 1, sizeof member), sizeof member);
    } else {
      using Item = typename T::value_type;
      std::uint64_t size = 0;
      load(size);
      if constexpr (is_flat_array<T>) {
        take(*arrays_, static_cast<std::size_t>(bytes_.data() - arrays_->data()) % array_alignment, 1);
        const std::span items(static_cast<const Item*>(take(*arrays_, size, sizeof(Item))), size);
        member = blocks_ ? T(blocks_, items) : T(items, mapping_);
      } else {
        member.clear();
        for (; size > 0; --size) {
          member.push_back(Item{});
          load(member.back());
        }
      }
    }
  }

  const void* take(std::string_view& from, std::size_t count, std::size_t item_bytes) const {
    require(count <= from.size() / item_bytes, "it ends early");
    const std::string_view taken = from.substr(0, count * item_bytes);
    from.remove_prefix(taken.size());
    return std::to_address(taken.begin());
  }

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

// The longer functions of model/binary_file.hpp.
#pragma once

#include "graft/model/binary_file.hpp"

namespace graft::detail {

GRAFT_DEFINITION BinaryWriter::BinaryWriter(const std::filesystem::path& path, std::string kind,
                                            std::uint32_t version)
    : file_(path), version_(version), members_(binary_magic) {
  if (version >= layout_step) throw UsageError("a file_version must be under 65536");
  version += layout_step;
  (*this)(kind, version);
  write(std::exchange(members_, {}));
}

GRAFT_DEFINITION void BinaryWriter::commit() {
  const BinaryFooter footer{offset_, offset_ + members_.size()};
  write(members_);
  sums_.push_back(checksum(block_));
  file_.write(block_);
  file_.write(bytes_of(sums_.data(), sums_.size()));
  file_.write(bytes_of(&footer, 1));
  file_.commit();
}

GRAFT_DEFINITION void BinaryWriter::write(std::string_view bytes) {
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

GRAFT_DEFINITION MappedFile::MappedFile(const std::filesystem::path& path) : name(path.string()) {
  const OpenFile file(path, OpenFile::reading);
  const std::size_t size = file.size(name);
  if (size == 0) throw_corrupt(name, "it is empty");
  void* start = map_for_reading(file, size, name);
  mapping = std::shared_ptr<void>(start, [size](void* address) {
    Pager::instance().forget(address);
    unmap_pages(address, size);
  });
  Pager::instance().watch(start, size);
  // Huge pages speed up look-ups at random, unless each has to be read from the disk again and again.
  if (Pager::instance().limit() == 0 && size < physical_bytes() / 4)
    ask_for_huge_pages({static_cast<char*>(start), size});
  bytes = {static_cast<const char*>(start), size};
}

GRAFT_DEFINITION BinaryReader::BinaryReader(const MappedFile& file, std::string_view kind,
                                            std::uint32_t newest_version)
    : name_(file.name), mapping_(file.mapping), bytes_(file.bytes) {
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

GRAFT_DEFINITION void BinaryReader::check_one_sum() {
  std::uint64_t stored = 0;
  require(members_.size() >= sizeof stored, "it ends early");
  members_.remove_suffix(sizeof stored);
  std::memcpy(&stored, members_.data() + members_.size(), sizeof stored);
  require(checksum(bytes_.substr(0, bytes_.size() - sizeof stored)) == stored, "its checksum is wrong");
}

GRAFT_DEFINITION void BinaryReader::read_footer() {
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

GRAFT_DEFINITION const void* BinaryReader::take(std::string_view& from, std::size_t count,
                                                std::size_t item_bytes) const {
  require(count <= from.size() / item_bytes, "it ends early");
  const std::string_view taken = from.substr(0, count * item_bytes);
  from.remove_prefix(taken.size());
  return std::to_address(taken.begin());
}

}  // namespace graft::detail

namespace graft {

GRAFT_DEFINITION bool is_binary_file(const std::filesystem::path& path) {
  if (!std::filesystem::is_regular_file(path)) return false;
  std::string start(detail::binary_magic.size(), '\0');
  file_source(path)(start);
  return start == detail::binary_magic;
}

}  // namespace graft

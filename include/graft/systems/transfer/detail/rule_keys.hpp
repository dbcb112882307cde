// Extracted rules as the keys of a KeyCounter, and as they are read back from its sorted run.
#pragma once

#include <array>
#include <concepts>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "graft/count/key_counter.hpp"
#include "graft/systems/transfer/extraction.hpp"

namespace graft::transfer::detail {

using graft::detail::SortedRun;
using graft::detail::Tally;

inline constexpr std::uint32_t aligned_nodes_bit = 1;
inline constexpr std::uint32_t composed_bit = 2;

inline void count_rule(const ExtractedRule& rule, KeyCounter& counter) {
  const std::array kind{(rule.aligned_nodes ? aligned_nodes_bit : 0) | (rule.composed ? composed_bit : 0)};
  counter.add(rule.source, rule.target, kind, rule.labels, rule.links);
}

/// One of the ways in which a pair of sides was seen.
struct RuleVariant {
  std::vector<LabelPair> labels;
  std::vector<Link> links;
  bool aligned_nodes = false;
  Tally tally;
};

/// Reads a pair of sides at a time, with all its variants. Stands before the first until next().
class RuleReader {
 public:
  explicit RuleReader(const SortedRun& run) : keys_(run), has_key_(keys_.next()) {}

  bool next() {
    if (!has_key_) return false;
    graft::detail::KeyReader fields(keys_.key());
    fields.skip();
    const graft::detail::KeyReader source = fields;
    fields.read(target_);
    source_.assign(keys_.key().substr(0, source.bytes_read()));
    tally_ = {};
    is_only_composed_ = true;
    bytes_.clear();
    variants_.clear();
    do {
      keep_variant(keys_.key().substr(fields.bytes_read()));
      has_key_ = keys_.next();
    } while (has_key_ && !keys_.is_new(fields));
    ends_source_ = !has_key_ || keys_.is_new(source);
    return true;
  }

  void read_source(std::vector<Symbol>& source) const { graft::detail::KeyReader(source_).read(source); }
  std::span<const Symbol> target() const { return target_; }
  const Tally& tally() const { return tally_; }
  bool is_only_composed() const { return is_only_composed_; }
  /// Whether no later rule has this source side.
  bool ends_source() const { return ends_source_; }

  template <std::invocable<const RuleVariant&> Visit>
  void for_each_variant(const Visit& visit) {
    graft::detail::KeyReader fields({bytes_.data(), bytes_.size()});
    for (const auto& [aligned_nodes, tally] : variants_) {
      fields.read(variant_.labels);
      fields.read(variant_.links);
      variant_.aligned_nodes = aligned_nodes;
      variant_.tally = tally;
      visit(variant_);
    }
  }

  /// For a run that will not be read again.
  void release_read_part() { keys_.release_read_part(); }

 private:
  struct Kept {
    bool aligned_nodes;
    Tally tally;
  };

  /// Labels and links stay as bytes, since most rules' are never asked for.
  void keep_variant(std::string_view after_sides) {
    graft::detail::KeyReader fields(after_sides);
    fields.read(kind_);
    bytes_.insert(bytes_.end(), after_sides.begin() + fields.bytes_read(), after_sides.end());
    variants_.push_back({(kind_[0] & aligned_nodes_bit) != 0, keys_.tally()});
    tally_.add(keys_.tally());
    is_only_composed_ &= (kind_[0] & composed_bit) != 0;
  }

  graft::detail::RunReader keys_;
  bool has_key_;
  std::string source_;
  std::vector<Symbol> target_;
  Tally tally_;
  bool is_only_composed_ = false;
  bool ends_source_ = false;
  PagedVector<char> bytes_;
  PagedVector<Kept> variants_;
  std::vector<std::uint32_t> kind_;
  RuleVariant variant_;
};

}  // namespace graft::transfer::detail

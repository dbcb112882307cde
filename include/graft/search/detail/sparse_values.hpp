// Sparse values inside the search: their names, their weights, and the record of those that fired.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/core/detail/unicode.hpp"
#include "graft/core/id_map.hpp"
#include "graft/core/vocabulary.hpp"
#include "graft/search/weights.hpp"

namespace graft::detail {

/// Bytes that an n-best line or a JSON file could not hold become %XX.
inline void escape_sparse_name(std::string& name) {
  const auto escape = [&](std::size_t at) {
    constexpr std::string_view digits = "0123456789ABCDEF";
    const auto byte = static_cast<unsigned char>(name[at]);
    name.replace(at, 1, {'%', digits[byte >> 4U], digits[byte & 15U]});
  };
  bool is_ascii = true;
  for (std::size_t at = 0; at < name.size(); ++at) {
    const auto byte = static_cast<unsigned char>(name[at]);
    if (byte <= ' ' || byte == '|' || byte == '%') escape(at);
    is_ascii &= byte < 0x80;
  }
  if (is_ascii) return;
  for (std::size_t at = 0; (at = find_bad_utf8(name)) != std::string_view::npos;) escape(at);
}

/// Names are told apart by a 63-bit hash, so that a look-up is one cache miss.
class SparseWeights {
 public:
  SparseWeights() = default;
  explicit SparseWeights(NamedWeights weights) : named_(std::move(weights)) {
    std::erase_if(named_, [](const auto& entry) { return entry.second == 0; });
    by_hash_.reserve(named_.size());
    for (const auto& [name, weight] : named_) by_hash_[key(name)] = weight;
  }

  double operator[](std::string_view name) const { return by_hash_.get(key(name), 0); }
  const NamedWeights& named() const { return named_; }

 private:
  static std::uint64_t key(std::string_view name) { return hash_bytes(name.data(), name.size()) >> 1U; }

  NamedWeights named_;
  IdMap<double> by_hash_;
};

struct FiredValues {
  struct Entry {
    WordId name;
    double value;
  };
  Vocabulary names;
  std::vector<Entry> entries;
};

/// Where values go besides their weighted sum; by default nowhere.
struct ValueSink {
  ValueSink(double* dense_values = nullptr, FiredValues* sparse_values = nullptr)
      : dense(dense_values), sparse(sparse_values) {}

  double* dense;
  FiredValues* sparse;
};

}  // namespace graft::detail

// Each bundle's rules, scored as far as they can be without tails and sorted best first. Bundles with a key
// are remembered from sentence to sentence, up to a fixed amount of memory.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>
#include <vector>

#include "graft/core/arena.hpp"
#include "graft/core/id_map.hpp"
#include "graft/search/feature_set.hpp"
#include "graft/search/forest.hpp"

namespace graft::detail {

/// The drop from the last item of a list.
inline constexpr float no_next = std::numeric_limits<float>::infinity();

/// Sorting and queueing need scores that compare, and whose sums still fit a float.
inline void require_usable(double score) {
  if (!(std::abs(score) < 1e30)) [[unlikely]] {
    throw Error("a score is infinite or not a number: a feature's value or a weight is out of range");
  }
}

template <Rule R, FeatureSetFor<R> Features>
class RankedBundles {
 public:
  struct Ranked {
    double score;
    float estimate;
    /// How far the next rule is under this one, with their estimates.
    float drop;
    std::uint32_t index;
    typename Features::template Prepared<R> prepared;

    double promise() const { return score + estimate; }
  };

  void rank(const Forest<R>& forest, Features& features) {
    if (lasting_.bytes() > lasting_limit) forget();
    passing_.clear();
    bundles_.clear();
    for (std::uint32_t index = 0; index < forest.bundle_count(); ++index) {
      const auto id = static_cast<BundleId>(index);
      const std::uint32_t key = forest.bundle(id).key;
      if (key == no_id) {
        bundles_.push_back(rank(forest.rules(id), features, passing_));
        continue;
      }
      std::span<const Ranked>& known = by_key_[key];
      if (known.empty()) known = rank(forest.rules(id), features, lasting_);
      if (known.size() != forest.bundle(id).size) throw UsageError("one bundle key names different rules");
      bundles_.push_back(known);
    }
  }

  std::span<const Ranked> operator[](BundleId id) const { return bundles_[static_cast<std::uint32_t>(id)]; }

  /// The best rule's score and estimate.
  double promise(BundleId id) const { return (*this)[id].front().promise(); }

  void forget() {
    by_key_.clear();
    lasting_.clear();
  }

 private:
  static constexpr std::size_t lasting_limit = std::size_t{16} << 20U;

  static std::span<const Ranked> rank(std::span<const R> rules, Features& features, Arena& arena) {
    const std::span<Ranked> ranked = arena.allocate<Ranked>(rules.size());
    const std::size_t arity = rules.front().arity();
    for (std::uint32_t index = 0; index < rules.size(); ++index) {
      const R& rule = rules[index];
      for (const Symbol symbol : rule.target()) {
        if (symbol.is_variable() && symbol.id() >= arity)
          throw UsageError("a rule has a variable past its arity");
      }
      Ranked& entry = ranked[index];
      entry.index = index;
      entry.score = features.prepare(rule, arena, entry.prepared);
      entry.estimate = static_cast<float>(features.estimate_rule(rule));
      entry.drop = no_next;
      require_usable(std::abs(entry.score) + std::abs(entry.estimate));
    }
    if (ranked.size() > 1) {
      std::ranges::sort(ranked, [](const Ranked& first, const Ranked& second) {
        return first.promise() != second.promise() ? first.promise() > second.promise()
                                                   : first.index < second.index;
      });
    }
    for (std::size_t i = 1; i < ranked.size(); ++i) {
      ranked[i - 1].drop = static_cast<float>(ranked[i - 1].promise() - ranked[i].promise());
    }
    return ranked;
  }

  Arena lasting_;
  Arena passing_;
  IdMap<std::span<const Ranked>> by_key_;
  std::vector<std::span<const Ranked>> bundles_;
};

}  // namespace graft::detail

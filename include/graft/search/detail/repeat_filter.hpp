// Tells when a cell spells what its node has already. A later pass whose states keep derivations apart would
// otherwise fill a long list's beam with a few strings.
#pragma once

#include <span>
#include <vector>

#include "graft/core/id_map.hpp"
#include "graft/graph/detail/string_signature.hpp"
#include "graft/search/search_graph.hpp"

namespace graft::detail {

class RepeatFilter {
 public:
  void clear() {
    hypotheses_.clear();
    arcs_.clear();
    seen_.clear();
  }

  /// Call it for each arc, in order.
  template <Rule R>
  [[gnu::noinline]] bool repeats(NodeId head, const R& rule, std::span<const HypothesisId> tails) {
    StringSignature& whole = arcs_.emplace_back();
    for (const Symbol symbol : rule.target())
      whole.append(symbol.is_word() ? StringSignature::of_word(symbol.id())
                                    : hypotheses_[tails[symbol.id()]]);
    return !seen_.insert(hash_values(head, whole.hash, whole.shift) >> 1U, true).second;
  }
  /// Call it for each hypothesis, in order, with one of its arcs.
  void keep(ArcId arc) { hypotheses_.push_back(arcs_[arc]); }

 private:
  std::vector<StringSignature> hypotheses_;
  std::vector<StringSignature> arcs_;
  IdMap<bool> seen_;
};

}  // namespace graft::detail

// What the source words alone say about a parse, by maximum entropy: whether a span translates as a unit,
// whether it is a constituent, and whether two words change places. The paper has none of this. The input has
// no tags, so a word stands with its commonest one.
#pragma once

#include "graft/learn/maxent.hpp"
#include "graft/learn/tagged_words.hpp"

namespace graft::transfer::detail {

struct SourceContext {
  /// Empty if the model was trained without source context.
  FlatArray<std::uint32_t> tags;
  MaxEnt units;
  MaxEnt constituents;
  MaxEnt swaps;

  bool empty() const { return tags.empty(); }

  template <Archive A>
  void serialize(A& archive) {
    archive(tags, units, constituents, swaps);
  }
};

}  // namespace graft::transfer::detail

// The tags and relations that a parser can give, as its treebank has them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "graft/core/vocabulary.hpp"

namespace graft::detail {

struct ParserLabels {
  struct TagPair {
    std::uint32_t coarse;
    std::uint32_t fine;
  };

  Vocabulary coarse_tags;
  Vocabulary fine_tags;
  Vocabulary relations;
  /// A word gets only a pair of tags that some word of the treebank has.
  std::vector<TagPair> tag_pairs;
  /// Likewise, a root gets only a relation that roots have, and any other word one that other words have.
  std::vector<std::uint32_t> root_relations;
  std::vector<std::uint32_t> arc_relations;

  template <Archive A>
  void serialize(A& archive) {
    archive(coarse_tags, fine_tags, relations, tag_pairs, root_relations, arc_relations);
    const auto is_pair = [&](TagPair pair) {
      return pair.coarse < coarse_tags.size() && pair.fine < fine_tags.size();
    };
    archive.require(!tag_pairs.empty() && std::ranges::all_of(tag_pairs, is_pair), "its tags are unknown");
    for (const auto* some : {&root_relations, &arc_relations})
      archive.require(!some->empty() && std::ranges::max(*some) < relations.size(),
                      "its relations are unknown");
  }
};

}  // namespace graft::detail

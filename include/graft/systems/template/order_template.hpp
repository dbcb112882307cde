// An order template (Menezes and Quirk 2007, section 3): parts of speech on the source side, bare places on
// the target side, and the links between them.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "graft/core/vocabulary.hpp"

namespace graft::order_template {

/// A word on a template's source side.
struct SourceNode {
  enum Role : std::uint16_t {
    /// Linked to the target head: the root, and words merged with it.
    head,
    /// Linked to a modifier of its own. Its children are not in the template.
    slot,
    unlinked,
  };
  WordId tag = no_id;
  /// An earlier node; the root is its own.
  std::uint8_t parent = 0;
  /// Whether it follows its parent in the sentence.
  std::uint8_t right = 0;
  Role role = head;
};

/// A place on the target side: the index of the source node that it is linked to, or one of these.
using TargetPlace = std::uint8_t;

/// The place of the target head.
inline constexpr TargetPlace head_place = 254;

/// The place of a target word without a link.
inline constexpr TargetPlace unlinked_place = 255;

/// The most source words in a template.
inline constexpr std::size_t max_template_nodes = 64;

struct OrderTemplate {
  /// Breadth first. A node other than a slot has all its children here, in order.
  std::span<const SourceNode> source;
  /// The head and its modifiers, left to right.
  std::span<const TargetPlace> target;
  float probability = 0;
};

}  // namespace graft::order_template

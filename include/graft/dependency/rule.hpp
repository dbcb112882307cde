// The rule of the treelet and template systems, made for one sentence. It is one step in building a target
// subtree: either a head word of a treelet pair with modifiers around it, or more modifiers around the
// partial subtree in tail 0. All that it points to lives in the forest or the model.
#pragma once

#include <cstdint>
#include <span>

#include "graft/dependency/order_model.hpp"
#include "graft/search/rule.hpp"
#include "graft/tree/phrase_tree.hpp"

namespace graft::dependency {

/// The root of a target subtree, and how many modifiers it has so far. Its word is no_id if it is empty.
struct HeadState {
  WordId word = no_id;
  std::uint16_t source = 0;  // One more than the source position, so that no_id becomes 0.
  std::uint8_t left = 0;
  std::uint8_t right = 0;

  static HeadState of(TargetWord head) { return {head.word, static_cast<std::uint16_t>(head.source + 1)}; }
  TargetWord head() const { return {word, source - 1U}; }

  /// Counts one more modifier, and returns its place.
  int take_place(bool on_right) {
    std::uint8_t& count = on_right ? right : left;
    const int place = count + 1;
    if (place < OrderModel::farthest) ++count;
    return on_right ? place : -place;
  }
};

/// A modifier that goes beyond those already on its side.
struct Attachment {
  /// The tail that it is, or no_id for `word`.
  std::uint32_t tail = no_id;
  TargetWord word;
  bool right = false;
};

struct Rule {
  std::span<const Symbol> symbols{};
  std::span<const Link> word_links{};
  std::span<const float> columns{};
  std::span<const Attachment> attachments{};
  std::span<const SourceWord> sentence{};
  /// The head, unless `extends` says that it is tail 0's.
  HeadState start{};
  /// The order model's score for modifiers that are not among the attachments.
  float settled_order = 0;
  std::uint16_t tail_count = 0;
  bool extends = false;
  /// No more modifiers will be added to this head.
  bool completes = false;
  /// For each unlinked word, to the source word that it comes with.
  std::span<const Link> implied_word_links{};
  /// For each tail, the runs of source words that it has placed. It is null unless the model scores swaps.
  const std::span<const WordSpan>* tail_words = nullptr;

  std::size_t arity() const { return tail_count; }
  std::span<const Symbol> target() const { return symbols; }
  std::span<const Link> links() const { return word_links; }
  std::span<const Link> implied_links() const { return implied_word_links; }
  std::span<const float> scores() const { return columns; }
};

}  // namespace graft::dependency

namespace graft::treelet {
using dependency::Attachment;
using dependency::HeadState;
using dependency::Rule;
}  // namespace graft::treelet

// What a corpus did with the protected things of its source side, and so what its rules will do with them.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "graft/core/vocabulary.hpp"
#include "graft/text/detail/thing_scanner.hpp"

namespace graft::detail {

/// With this before it, a word is unknown to the decoder, which can then only copy it. No token starts so.
inline constexpr std::string_view disguise = "␣!";

inline std::string_view undisguised(std::string_view word) {
  return word.substr(word.size() > disguise.size() && word.starts_with(disguise) ? disguise.size() : 0);
}

class CopyHabits {
 public:
  /// How often a thing stood in a source sentence, and how often the target then lacked it.
  struct Count {
    ThingKind kind = ThingKind::ordinary;
    std::uint32_t seen = 0;
    std::uint32_t lost = 0;
  };

  /// Before training, no word is disguised, so that no rule is learnt for a disguised word.
  CopyHabits() = default;
  /// There is a count for each of the things.
  CopyHabits(const Vocabulary& things, std::span<const Count> counts) : is_learnt_(1) {
    for (WordId id = 0; id < things.size(); ++id) {
      const std::string_view word = things.spell(id);
      const Count& count = counts[id];
      if (count.kind == ThingKind::plain_number && count.lost > 1 && count.lost * 10 > count.seen) {
        translated_numbers_.add(word);
      } else if (count.lost * 4 > count.seen) {
        often_lost_.add(word);
      }
    }
  }

  /// A number that the corpus often translates, as Japanese 10月 becomes October, is an ordinary word.
  ThingKind kind_in_translation(std::string_view word, ThingKind kind) const {
    const bool is_translated = kind == ThingKind::plain_number && translated_numbers_.find(word) != no_id;
    return is_translated ? ThingKind::ordinary : kind;
  }

  /// A match of the user's pattern may be spelled like a word that has rules.
  bool needs_disguise(std::string_view word, ThingKind kind) const {
    return is_learnt_ != 0 && kind != ThingKind::ordinary &&
           (kind == ThingKind::custom || often_lost_.find(word) != no_id);
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(is_learnt_, translated_numbers_, often_lost_);
  }

 private:
  std::uint32_t is_learnt_ = 0;
  Vocabulary translated_numbers_;
  Vocabulary often_lost_;
};

}  // namespace graft::detail

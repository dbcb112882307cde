// The right-hand templates seen with each left-hand template. A left-hand template is a rule's source words
// with one X for each run of variables.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "graft/core/id_map.hpp"
#include "graft/features/rule_table.hpp"
#include "graft/systems/labeling/story.hpp"

namespace graft::labeling::detail {

/// The scores of a template, which are the first of a rule's; see docs/systems/labeling.md.
struct TemplateScores {
  float frequency = 0;
  float backward = 0;
  float lexical_forward = 0;
  float lexical_backward = 0;
  float rare = 0;
  float backoff = 0;

  static constexpr std::array<std::string_view, 6> names{"frequency",   "backward", "lexforward",
                                                         "lexbackward", "rare",     "backoff"};
  std::array<float, names.size()> row() const {
    return {frequency, backward, lexical_forward, lexical_backward, rare, backoff};
  }
};

/// A trie over left-hand templates.
class LeftTemplates {
 public:
  /// A prefix of a template; `state` is no_id if none starts so.
  struct Prefix {
    std::uint32_t state = 0;
    bool ends_in_slot = false;
  };

  /// A word is a source word's id, which is no_id for an unknown one.
  Prefix after_word(Prefix prefix, WordId word) const {
    return {prefix.state == no_id || word == no_id ? no_id : next_.get(pack_pair(prefix.state, word), no_id),
            false};
  }
  Prefix after_variable(Prefix prefix) const {
    return prefix.ends_in_slot ? prefix : Prefix{after_word(prefix, slot_code).state, true};
  }
  /// The number of the template that is all of the prefix, or no_id.
  std::uint32_t number(Prefix prefix) const { return after_word(prefix, end_code).state; }

  /// `words` has an id for each leaf, by node.
  Prefix find(const LeftSide& side, std::span<const WordId> words) const {
    Prefix prefix;
    for (const auto& [node, is_variable] : side.items)
      prefix = is_variable ? after_variable(prefix) : after_word(prefix, words[node]);
    return prefix;
  }

  void add(std::span<const Symbol> left_template, std::uint32_t number) {
    std::uint32_t state = 0;
    for (const Symbol symbol : left_template) {
      const auto fresh = static_cast<std::uint32_t>(next_.size() + 1);
      state = next_.insert(pack_pair(state, symbol.is_word() ? symbol.id() : slot_code), fresh).first;
    }
    next_[pack_pair(state, end_code)] = number;
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(next_);
  }

 private:
  static constexpr WordId slot_code = no_id - 1;
  static constexpr WordId end_code = no_id - 2;

  IdMap<std::uint32_t> next_;
};

struct Templates {
  Vocabulary source_words;
  detail::LeftTemplates left;
  /// A bundle for each left-hand template, likeliest first. A link's target counts the template's words only.
  RuleTable right;
  /// By left-hand template: which classifier chooses for it, or no_id if its frequencies do.
  FlatArray<std::uint32_t> classifier_of;
  std::uint32_t classifier_count = 0;
  /// Minus the log probability that a rule's left-hand template is a new one.
  float unseen_cost = 0;

  template <Archive A>
  void serialize(A& archive) {
    archive(source_words, left, right, classifier_of, classifier_count, unseen_cost);
  }
};

}  // namespace graft::labeling::detail

// Which space stands between two tokens, learnt from running text with no list for any language. It goes by
// the tokens, their kinds of character, and whether a quotation mark is the first or the second of its pair.
#pragma once

#include <algorithm>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "graft/core/packed.hpp"
#include "graft/learn/word_context.hpp"
#include "graft/text/detail/choice.hpp"
#include "graft/text/tokenize.hpp"

namespace graft {

class Spacing {
 public:
  /// It puts a space between all tokens.
  Spacing() = default;
  explicit Spacing(const Packed<std::vector<SpacedToken>>& text) {
    std::map<std::string, std::size_t> counts;
    for (std::size_t line = 0; line < text.size(); ++line) {
      for (const SpacedToken& token : text[line]) ++counts[token.space_before];
    }
    spaces_.emplace_back();
    for (const auto& [space, count] : counts) {
      if (count > 1 && std::ranges::count(spaces_, space) == 0) spaces_.push_back(space);
    }
    MaxEntTrainer trainer;
    for (std::size_t line = 0; line < text.size(); ++line) {
      const std::vector<SpacedToken> tokens = text[line];
      for_each_question(tokens, [&](std::size_t at, const FeatureList& features) {
        const std::size_t right = std::ranges::find(spaces_, tokens[at].space_before) - spaces_.begin();
        detail::add_class(trainer, features, spaces_.size(), right % spaces_.size());
      });
    }
    model_ = detail::train_classes(std::move(trainer));
  }

  /// Sets the space before each token.
  void apply(std::span<SpacedToken> tokens) const {
    for (SpacedToken& token : tokens) token.space_before = " ";
    for_each_question(tokens, [&](std::size_t at, const FeatureList& features) {
      tokens[at].space_before = spaces_[detail::choose_class(model_, features, spaces_.size())];
    });
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(spaces_, model_);
    archive.require(!spaces_.empty(), "it knows no spaces");
  }

 private:
  struct Facts {
    std::uint64_t word = 0;
    /// The token if it is a mark, and otherwise its kind.
    std::uint64_t mark = 0;
    std::uint32_t first = 0;
    std::uint32_t last = 0;
    bool is_plain = false;
    /// A plain word and an apostrophe, which starts as a plain word does.
    bool is_elided = false;
    /// Whether it has come an odd number of times before, and whether it is still to come.
    bool closes = false;
    bool recurs = false;
  };

  /// With two empty ones at each end.
  static std::vector<Facts> facts_of(std::span<const SpacedToken> tokens) {
    std::vector<Facts> all(tokens.size() + 4);
    for (std::size_t i = 0; i < tokens.size(); ++i) {
      const std::string& text = tokens[i].text;
      const std::int32_t first = detail::first_character(text);
      const std::int32_t last = detail::last_character(text);
      Facts& facts = all[i + 2] = {detail::hash_text(lowercase(text)), 0, detail::character_class(first),
                                   detail::character_class(last)};
      const bool is_word =
          detail::is_letter(first) || detail::is_letter(last) || detail::is_digit(last) || first == '_';
      facts.mark = is_word ? pack_pair(facts.first, facts.last) : facts.word;
      facts.is_plain = detail::is_word_character(first) && detail::is_word_character(last) &&
                       text.find('\'') == std::string::npos && text.find("’") == std::string::npos;
      facts.is_elided = detail::is_word_character(first) && (last == '\'' || last == U'’');
      if (is_word) continue;
      facts.closes = std::ranges::count(tokens.first(i), text, &SpacedToken::text) % 2 == 1;
      facts.recurs = std::ranges::count(tokens.subspan(i + 1), text, &SpacedToken::text) > 0;
      // A straight quotation mark is two marks, which are spaced in opposite ways.
      if (text == "\"" && facts.closes) facts.word = facts.mark = facts.first = facts.last = UINT32_MAX;
    }
    return all;
  }

  /// Two plain words always have a space between them, unless both are numbers.
  template <std::invocable<std::size_t, const FeatureList&> Visit>
  static void for_each_question(std::span<const SpacedToken> tokens, const Visit& visit) {
    const std::vector<Facts> all = facts_of(tokens);
    FeatureList features;
    for (std::size_t at = 1; at < tokens.size(); ++at) {
      const Facts* right = &all[at + 2];
      const Facts* left = right - 1;
      if (left->is_plain && (right->is_plain || right->is_elided) &&
          (left->last != right->first || !detail::is_digit(detail::first_character(tokens[at].text))))
        continue;
      features.clear();
      features.add(left->last);
      features.add(right->first);
      features.add(left->last, right->first);
      features.add(left->word);
      features.add(right->word);
      features.add(left->mark, right->mark);
      features.add(left->word, right->word);
      features.add(left->word, right->mark);
      features.add(left->mark, right->word);
      features.add(left->mark, left->closes, left->recurs);
      features.add(right->mark, right->closes, right->recurs);
      features.add(left[-1].mark, left->mark, right->mark);
      features.add(left->mark, right->mark, right[1].mark);
      features.add(left->mark, right->mark, right[1].mark, right[2].mark);
      features.add(left[-1].word, left->mark);
      features.add(right->mark, right[1].word);
      visit(at, features);
    }
  }

  std::vector<std::string> spaces_{" "};
  MaxEnt model_;
};

}  // namespace graft

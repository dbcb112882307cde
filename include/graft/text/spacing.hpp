// Which space stands between two tokens, learnt from running text with no list for any language. It goes by
// the tokens, their kinds of character, and whether a quotation mark is the first or the second of its pair.
//
// Two words or two numbers are never run together, unless the text that it learnt from attaches the second,
// as with a Korean ending. A protected thing counts as a word. A pair of tags clings to the words inside it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <ranges>
#include <span>
#include <string>
#include <vector>

#include "graft/core/packed.hpp"
#include "graft/learn/word_context.hpp"
#include "graft/text/detail/choice.hpp"
#include "graft/text/detail/numbered_text.hpp"
#include "graft/text/detail/online_weights.hpp"
#include "graft/text/detail/sentence_breaks.hpp"
#include "graft/text/tokenize.hpp"

namespace graft {

class Spacing {
 public:
  /// It puts a space between all tokens.
  Spacing() = default;
  explicit Spacing(const Packed<std::vector<SpacedToken>>& text) { learn(detail::NumberedSpacedText(text)); }

  /// Sets the space before each token.
  void apply(std::span<SpacedToken> tokens) const {
    if (version_ == 1) return choose_spaces(tokens);
    const std::vector<std::size_t> partners = partners_of(std::views::transform(tokens, &SpacedToken::text));
    // A reader sees no paired tags, and cannot tell look-alikes apart.
    std::vector<SpacedToken> seen;
    for (std::size_t at = 0; at < tokens.size(); ++at) {
      if (partners[at] == detail::no_position) seen.push_back({detail::plain_target_token(tokens[at].text)});
    }
    choose_spaces(seen);
    // The space between two words goes before the first tag that opens between them.
    for (std::size_t at = 0, next = 0; at < tokens.size(); ++at) {
      const bool closes = partners[at] < at;
      tokens[at].space_before =
          closes || next == seen.size() ? "" : std::exchange(seen[next].space_before, "");
      next += partners[at] == detail::no_position ? 1 : 0;
    }
  }

  /// Whether this punctuation mark mostly had a space before it, as a French question mark has.
  [[nodiscard]] bool usually_spaces(std::string_view mark) const { return spaced_marks_.find(mark) != no_id; }

  /// Whether the text that it learnt from had this mark with a token before it, and with a token after it.
  [[nodiscard]] bool knows_space_before(std::string_view mark) const {
    return later_marks_.find(mark) != no_id;
  }
  [[nodiscard]] bool knows_space_after(std::string_view mark) const {
    return earlier_marks_.find(mark) != no_id;
  }

  template <Archive A>
  void serialize(A& archive) {
    // Version 1 starts with its spaces, and has at least one. Later versions start with an empty list.
    std::vector<std::string> first = version_ == 1 ? spaces_ : std::vector<std::string>();
    archive(first);
    if (first.empty()) {
      archive(version_, spaces_, attached_words_, spaced_marks_, later_marks_, earlier_marks_);
    } else if constexpr (A::reading) {
      version_ = 1;
      spaces_ = std::move(first);
    }
    if (version_ < 3) {
      archive(early_model_);
    } else {
      archive(known_ends_, weights_);
    }
    archive.require(!spaces_.empty() && version_ >= 1 && version_ <= newest_version, "it knows no spaces");
  }

 private:
  friend class RawTextTrainer;

  static constexpr std::uint32_t newest_version = 3;
  static constexpr std::size_t most_spaces = detail::distinct_spaces.size();
  static constexpr detail::OnlineSchedule schedule{.rate = 0.07F,
                                                   .damping = 0.1F,
                                                   .admission = 1e8F,
                                                   .most_passes = 4,
                                                   .most_tokens = 12'000'000,
                                                   .most_rows = 1U << 19U,
                                                   .most_weights = 100'000};
  // Classes of character, besides those of character_class().
  static constexpr std::uint32_t hangul_class = 98, markup_class = 97, dotted_class = 96;

  struct Facts {
    std::uint64_t word = 0;
    /// The token if it is a mark, and otherwise its kind.
    std::uint64_t mark = 0;
    std::uint32_t first = 0;
    std::uint32_t last = 0;
    std::int32_t initial = 0;
    /// Whether it ends, and whether it starts, as a word does. Two such ends have a space between them.
    bool ends_as_word = false;
    bool starts_as_word = false;
    /// Whether it has come an odd number of times before, and whether it is still to come.
    bool closes = false;
    bool recurs = false;
    /// The word's pattern of case, digits and inner marks.
    std::uint32_t shape = 0;
    /// The innermost bracket or quotation mark that is open before it.
    std::int32_t enclosure = 0;
    std::string_view text{};
  };

  /// A token of the training text that is no paired tag, and the space_number() of the space before it.
  struct SeenToken {
    WordId form;
    std::uint8_t space;
  };

  template <TokenRange Tokens>
  static std::vector<std::size_t> partners_of(const Tokens& tokens) {
    const auto may_be_tag = [](std::string_view token) { return token.find('<') != std::string_view::npos; };
    if (std::ranges::none_of(tokens, may_be_tag))
      return std::vector(std::ranges::size(tokens), detail::no_position);
    std::vector<std::string> texts;
    std::vector<detail::ThingKind> kinds;
    for (const std::string_view token : tokens) {
      texts.emplace_back(may_be_tag(token) ? token : "");
      kinds.push_back(may_be_tag(token) ? detail::builtin_kind(token) : detail::ThingKind::ordinary);
    }
    return detail::tag_partners(texts, kinds);
  }

  /// `plain_ids` gives each form's id when look-alikes are not told apart.
  static std::vector<SeenToken> seen_tokens(const detail::NumberedSpacedText& corpus, std::size_t line,
                                            std::span<const WordId> plain_ids) {
    const std::vector<std::size_t> partners = partners_of(corpus.text.tokens(line));
    const std::span<const WordId> forms = corpus.text.lines[line];
    const std::span<const std::uint8_t> spaces = corpus.spaces[line];
    std::vector<SeenToken> seen;
    seen.reserve(forms.size());
    std::uint8_t space = 0;
    for (std::size_t at = 0; at < forms.size(); ++at) {
      if (spaces[at] != 0) space = spaces[at];
      if (partners[at] == detail::no_position)
        seen.push_back({plain_ids[forms[at]], std::exchange(space, 0)});
    }
    return seen;
  }

  void learn(const detail::NumberedSpacedText& corpus) {
    version_ = newest_version;
    Vocabulary forms;
    PagedVector<WordId> plain_ids(corpus.text.forms.size());
    for (WordId id = 0; id < plain_ids.size(); ++id)
      plain_ids[id] = forms.add(detail::plain_target_token(corpus.text.forms.spell(id)));
    const auto seen = [&](std::size_t line) { return seen_tokens(corpus, line, plain_ids); };
    count_spaces(forms, corpus.spaces.size(), seen);
    PagedVector<Facts> facts_of_form(forms.size());
    for (WordId id = 0; id < forms.size(); ++id) facts_of_form[id] = facts_of(forms.spell(id));
    detail::OnlineWeights<most_spaces> weights(schedule, corpus.spaces.item_count());
    weights.for_each_turn(corpus.spaces.size(), [&](std::size_t line) {
      const std::vector<SeenToken> tokens = seen(line);
      const auto facts_at = [&](std::size_t at) { return facts_of_form[tokens[at].form]; };
      for_each_question(tokens.size(), facts_at, [&](std::size_t at, const FeatureList& features) {
        learn_space(features.hashes(), detail::distinct_spaces[tokens[at].space], weights);
      });
    });
    weights_ = weights.rounded();
  }

  void learn_space(FeatureHashes features, std::string_view space,
                   detail::OnlineWeights<most_spaces>& weights) {
    weights.prefetch(features);
    for (const std::uint64_t end : features.first(2)) known_ends_[detail::feature_key(end)] = 1;
    detail::ByClass<most_spaces> slopes = weights.scores(features);
    const std::span possible = std::span(slopes).first(spaces_.size());
    log_softmax(possible);
    for (float& slope : possible) slope = std::exp(slope);
    // A special space that the text has only once counts as a plain one.
    const std::size_t right = std::ranges::find(spaces_, space) - spaces_.begin();
    slopes[right < spaces_.size() ? right : 1] -= 1;
    weights.descend(features, slopes);
  }

  template <std::invocable<std::size_t> Seen>
  void count_spaces(const Vocabulary& forms, std::size_t lines, const Seen& seen) {
    struct Count {
      std::size_t joined = 0;
      std::size_t spaced = 0;
    };
    struct Form {
      WordId word;
      bool is_mark;
      bool ends_as_name;
    };
    Vocabulary words;
    PagedVector<Form> about(forms.size());
    for (WordId id = 0; id < forms.size(); ++id) {
      const std::string_view text = forms.spell(id);
      about[id] = {words.add(lowercase(text)), !detail::has_word_character(text),
                   detail::is_name_character(detail::last_character(text))};
    }
    std::array<std::size_t, most_spaces> spaces{};
    PagedVector<Count> after_name(words.size());
    for (std::size_t line = 0; line < lines; ++line) {
      const std::vector<SeenToken> tokens = seen(line);
      for (std::size_t at = 0; at < tokens.size(); ++at) {
        const auto [form, space] = tokens[at];
        ++spaces[space];
        if (about[form].is_mark && at > 0) later_marks_.add(forms.spell(form));
        if (about[form].is_mark && at + 1 < tokens.size()) earlier_marks_.add(forms.spell(form));
        if (at == 0 || !about[tokens[at - 1].form].ends_as_name) continue;
        Count& count = after_name[about[form].word];
        ++(space == 0 ? count.joined : count.spaced);
      }
    }
    spaces_ = {"", " "};
    for (std::size_t space = spaces_.size(); space < most_spaces; ++space) {
      if (spaces[space] > 1) spaces_.emplace_back(detail::distinct_spaces[space]);
    }
    for (WordId id = 0; id < words.size(); ++id) {
      const std::string_view word = words.spell(id);
      const Count& count = after_name[id];
      const std::int32_t first = detail::first_character(word);
      if (!detail::has_word_character(word)) {
        if (count.spaced > count.joined) spaced_marks_.add(word);
      } else if (count.joined > std::max<std::size_t>(count.spaced, 1) && detail::is_name_character(first) &&
                 detail::is_letter(first)) {
        attached_words_.add(word);
      }
    }
  }

  const std::string& best_space(const FeatureList& features) const {
    if (version_ < 3) return spaces_[detail::choose_class(early_model_, features, spaces_.size())];
    const detail::ByClass<most_spaces> scores = weights_.scores(features.hashes());
    const std::span possible(scores.data(), std::min(spaces_.size(), most_spaces));
    return spaces_[std::ranges::max_element(possible) - possible.begin()];
  }

  void choose_spaces(std::span<SpacedToken> tokens) const {
    for (SpacedToken& token : tokens) token.space_before = " ";
    const auto facts_at = [&](std::size_t at) { return facts_of(tokens[at].text); };
    for_each_question(tokens.size(), facts_at, [&](std::size_t at, const FeatureList& features) {
      const std::string& space = best_space(features);
      const bool would_merge = version_ > 1 && space.empty() &&
                               detail::is_ascii_digit(detail::last_character(tokens[at - 1].text)) &&
                               detail::is_numeric(detail::builtin_kind(tokens[at].text));
      if (!would_merge && !meets_new_script(tokens[at - 1].text, tokens[at].text, features))
        tokens[at].space_before = space;
    });
  }

  /// Whether a word stands beside one in a script that the model never saw there, as Thai copied into French
  /// does. The first two features are the classes of the two characters that meet.
  bool meets_new_script(std::string_view left, std::string_view right, const FeatureList& features) const {
    const std::int32_t last = detail::last_character(left);
    const std::int32_t first = detail::first_character(right);
    const std::size_t other = detail::is_name_character(last) ? 1 : 0;
    const std::int32_t letter = other == 1 ? first : last;
    if (version_ == 1 || detail::is_name_character(last) == detail::is_name_character(first) ||
        !detail::is_letter(letter))
      return false;
    if (version_ == 2) return early_model_.weight(detail::for_class(features, 1)[other]) == 0;
    return known_ends_.find(detail::feature_key(features.hashes()[other])) == nullptr;
  }

  static Facts first_version_facts(std::string_view text) {
    const std::int32_t first = detail::first_character(text);
    const std::int32_t last = detail::last_character(text);
    Facts facts{detail::hash_text(lowercase(text)), 0, detail::character_class(first),
                detail::character_class(last), first};
    const bool is_word =
        detail::is_letter(first) || detail::is_letter(last) || detail::is_digit(last) || first == '_';
    facts.mark = is_word ? pack_pair(facts.first, facts.last) : facts.word;
    facts.ends_as_word = detail::is_word_character(first) && detail::is_word_character(last) &&
                         text.find('\'') == std::string::npos && text.find("’") == std::string::npos;
    facts.starts_as_word =
        facts.ends_as_word || (detail::is_word_character(first) && (last == '\'' || last == U'’'));
    facts.text = text;
    return facts;
  }

  /// The result refers to `text`.
  Facts facts_of(std::string_view text) const {
    if (version_ == 1) return first_version_facts(text);
    const detail::ThingKind kind = detail::builtin_kind(text);
    std::int32_t first = detail::first_character(text);
    std::int32_t last = detail::last_character(text);
    const bool is_option = first == '-' && detail::is_ascii_letter(last);
    if (is_option || (kind != detail::ThingKind::ordinary && !detail::is_markup(kind)))
      first = last = detail::is_numeric(kind) ? std::int32_t{'0'} : std::int32_t{'a'};
    const auto class_of = [&](std::int32_t code) {
      return detail::is_markup(kind)   ? markup_class
             : detail::is_hangul(code) ? hangul_class
                                       : detail::character_class(code);
    };
    const std::string word = lowercase(text);
    const bool is_dotted = kind == detail::ThingKind::literal && text.starts_with('.');
    Facts facts{detail::hash_text(word), 0, is_dotted ? dotted_class : class_of(first), class_of(last),
                first};
    facts.mark =
        detail::has_word_character(text) || first == '_' ? pack_pair(facts.first, facts.last) : facts.word;
    facts.ends_as_word = detail::is_name_character(last) || detail::is_hangul(last);
    facts.starts_as_word =
        (detail::is_name_character(first) || detail::is_hangul(first)) && attached_words_.find(word) == no_id;
    facts.shape = shape_of_word(text, word, kind);
    facts.text = text;
    return facts;
  }

  static std::uint32_t shape_of_word(std::string_view text, std::string_view word, detail::ThingKind kind) {
    constexpr std::size_t short_word = 3;
    const bool has_inner_capital =
        text.size() == word.size() && text.size() > 1 && text.substr(1) != word.substr(1);
    std::uint32_t shape = static_cast<std::uint32_t>(kind) * 4 + std::min(text.size(), short_word);
    for (const bool fact :
         {text != word, has_inner_capital, text.find_first_of("._") != std::string_view::npos})
      shape = shape * 2 + (fact ? 1 : 0);
    return shape;
  }

  /// Returns the facts of a line's tokens, with two empty ones at each end. `facts_at` gives those of a token
  /// alone.
  template <std::invocable<std::size_t> FactsAt>
  std::vector<Facts> facts_in_line(std::size_t count, const FactsAt& facts_at) const {
    std::vector<Facts> all(count + 4);
    std::map<std::string_view, std::size_t> latest;
    std::vector<std::int32_t> open;
    for (std::size_t i = 0; i < count; ++i) {
      Facts& facts = all[i + 2] = facts_at(i);
      const std::string_view text = facts.text;
      facts.enclosure = open.empty() ? 0 : open.back();
      if (facts.mark != facts.word) continue;
      if (const std::size_t earlier = std::exchange(latest[text], i + 2); earlier != 0) {
        all[earlier].recurs = true;
        facts.closes = !all[earlier].closes;
      }
      const bool is_quote = text == "\"" || (version_ > 1 && (text == "'" || text == "`"));
      if (is_quote ? !facts.closes : detail::is_in_categories(facts.initial, U_GC_PS_MASK | U_GC_PI_MASK)) {
        open.push_back(facts.initial);
      } else if (!open.empty() &&
                 (is_quote || detail::is_in_categories(facts.initial, U_GC_PE_MASK | U_GC_PF_MASK))) {
        open.pop_back();
      }
      // A straight quotation mark is two marks, which are spaced in opposite ways.
      if (is_quote && facts.closes)
        facts.word = facts.mark = facts.first = facts.last = UINT32_MAX - (facts.initial - '"');
    }
    return all;
  }

  /// Two numbers may have a narrow space between them, and a Korean ending may follow any other word.
  static bool leaves_doubt(const Facts& left, const Facts& right) {
    return !left.ends_as_word || !right.starts_as_word ||
           (left.last == hangul_class) != (right.first == hangul_class) ||
           (left.last == right.first && detail::is_digit(right.initial));
  }

  template <std::invocable<std::size_t> FactsAt, std::invocable<std::size_t, const FeatureList&> Visit>
  void for_each_question(std::size_t count, const FactsAt& facts_at, const Visit& visit) const {
    const std::vector<Facts> all = facts_in_line(count, facts_at);
    FeatureList features;
    for (std::size_t at = 1; at < count; ++at) {
      const Facts* right = &all[at + 2];
      const Facts* left = right - 1;
      if (!leaves_doubt(*left, *right)) continue;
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
      if (version_ > 1) {
        features.add(left->mark, right->initial);
        features.add(left->mark, right->mark, right->enclosure);
        features.add(left->mark, left->shape, right->mark, right->shape);
        features.add(left->shape, right->mark, right[1].mark, right[1].shape, right[2].mark);
        features.add(left[-2].mark, left[-1].mark, left[-1].shape, left->mark, right->mark, right->shape);
        features.add(left->mark, left->closes, left->recurs, right->mark, right->closes, right->recurs);
      }
      visit(at, features);
    }
  }

  std::uint32_t version_ = 1;
  std::vector<std::string> spaces_{" "};
  /// Words that mostly cling to the word before them, as a treebank's n't does.
  Vocabulary attached_words_;
  Vocabulary spaced_marks_;
  /// The marks that stood after another token, and those that stood before one.
  Vocabulary later_marks_;
  Vocabulary earlier_marks_;
  /// The first two features of all the questions of training.
  IdMap<std::uint32_t> known_ends_;
  detail::ByteWeights<most_spaces> weights_;
  /// A model of version 1 or 2 has this in place of the last two.
  MaxEnt early_model_;
};

}  // namespace graft

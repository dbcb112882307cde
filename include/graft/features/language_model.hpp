// An n-gram language model as a feature. Its values are the log10 probability of the translation between <s>
// and </s>, and the number of words that the model does not know. The model must outlive the feature.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <concepts>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "graft/core/hash.hpp"
#include "graft/lm/ngram_model.hpp"
#include "graft/search/feature.hpp"

namespace graft {

class LanguageModel {
 public:
  using State = LmState;

  /// A run of a rule's words, scored once, and the variable after it.
  struct Segment {
    LmState words;
    std::uint32_t variable;  // no_id after the last words.
  };
  using Prepared = std::span<const Segment>;

  /// `target_words` numbers the rules' words; a word outside it counts as unknown, so it should hold the
  /// model's words if input words can be copied. The values are called NAME and NAMEunk.
  LanguageModel(const NgramModel& model, const Vocabulary& target_words, const std::string& name = "lm")
      : LanguageModel(model, index_words(model, target_words), name) {}
  /// With the model's id for each target word given outright, as for a model of word classes.
  LanguageModel(const NgramModel& model, std::vector<WordId> model_ids, const std::string& name)
      : model_(&model),
        model_ids_(std::make_shared<const std::vector<WordId>>(std::move(model_ids))),
        names_{name, name + "unk"} {}
  LanguageModel(const NgramModel&&, const Vocabulary&, const std::string& = {}) = delete;
  LanguageModel(const NgramModel&&, std::vector<WordId>, const std::string&) = delete;

  const std::array<std::string, 2>& names() const { return names_; }

  /// Whether its words are the lower-case tokens of a model of raw text. tune() then checks that the
  /// references are such tokens too.
  bool is_of_raw_text() const { return is_of_raw_text_; }
  void set_raw_text(bool is_of_raw_text) { is_of_raw_text_ = is_of_raw_text; }

  template <Rule R>
  void prefetch_rule(const R& rule) const {
    std::array<WordId, longest_prefetched> run{};
    std::size_t size = 0;
    for (const Symbol symbol : rule.target()) {
      if (symbol.is_word()) {
        if (size < run.size()) run[size++] = model_id(symbol.id());
      } else if (const std::size_t words = std::exchange(size, 0); words > 1) {
        model_->prefetch({run.data(), words});
      }
    }
    if (size > 1) model_->prefetch({run.data(), size});
  }

  template <Rule R>
  Prepared prepare(const R& rule, Arena& arena, FeatureValues& values) {
    const std::span<Segment> segments = arena.allocate<Segment>(count_variables(rule.target()) + 1);
    std::size_t count = 0;
    LmState run;
    double score = 0;
    for (const Symbol symbol : rule.target()) {
      if (symbol.is_variable()) {
        segments[count++] = {std::exchange(run, {}), symbol.id()};
        continue;
      }
      const WordId id = model_id(symbol.id());
      if (id == NgramModel::unknown_word()) values.add(1, 1);
      const LmScored word = model_->word(id);
      score += word.score;
      append(run, word.state, score);
    }
    segments[count] = {run, no_id};
    values.add(0, score);
    return segments;
  }

  [[gnu::always_inline]] State score(Prepared segments, std::span<const State> tails, FeatureValues& values) {
    LmState state = segments.front().words;
    double score = 0;
    for (std::size_t i = 1; i < segments.size(); ++i) {
      append(state, tails[segments[i - 1].variable], score);
      append(state, segments[i].words, score);
    }
    values.add(0, score);
    return state;
  }

  void finish(const State& state, FeatureValues& values) const { values.add(0, model_->finish(state)); }

 private:
  struct alignas(32) Join {
    LmState first;
    LmState second;
    LmScored result;
  };
  /// A larger cache of joins drops out of the processor's own cache between uses, and a look-up in it then
  /// costs as much as it saves.
  static constexpr std::size_t most_joins = std::size_t{1} << 11U;
  static constexpr std::size_t longest_prefetched = 5;

  WordId model_id(WordId word) const {
    return word < model_ids_->size() ? (*model_ids_)[word] : NgramModel::unknown_word();
  }

  static std::vector<WordId> index_words(const NgramModel& model, const Vocabulary& words) {
    std::vector<WordId> ids(words.size());
    for (WordId word = 0; word < words.size(); ++word) ids[word] = model.index(words.spell(word));
    return ids;
  }

  // The far side of a closed phrase plays no part in a join, so it is left out of the cache's key.
  [[gnu::always_inline]] void append(LmState& phrase, LmState next, double& score) {
    if (next.left == 0) return;
    if (phrase.left == 0) {
      phrase = next;
      return;
    }
    const bool phrase_closed = (phrase.left & 1U) != 0;
    const bool next_closed = (next.left & 1U) != 0;
    const LmState first{phrase_closed ? 1 : phrase.left, phrase.right};
    const LmState second{next.left, next_closed ? 0 : next.right};
    const std::uint64_t hash =
        pack_pair(first.right, second.left) * 0x9E3779B97F4A7C15ULL + first.left * 0xD6E8FEB86659FD93ULL;
    Join& join = joins_[(hash >> 40U) & join_mask_];
    if (join.first != first || join.second != second) join = {first, second, model_->join(first, second)};
    score += join.result.score;
    phrase = {phrase_closed ? phrase.left : join.result.state.left,
              next_closed ? next.right : join.result.state.right};
  }

  const NgramModel* model_;
  std::shared_ptr<const std::vector<WordId>> model_ids_;
  std::array<std::string, 2> names_;
  std::size_t join_mask_ = std::min(most_joins, std::bit_ceil(model_->slot_count())) - 1;
  std::vector<Join> joins_ = std::vector<Join>(join_mask_ + 1);
  bool is_of_raw_text_ = false;
};

}  // namespace graft

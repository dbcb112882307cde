// All that the transfer system learns from a corpus, besides the target language.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <string>
#include <vector>

#include "graft/features/rule_table.hpp"
#include "graft/learn/context_lexicon.hpp"
#include "graft/model/model.hpp"
#include "graft/systems/transfer/detail/source_context.hpp"
#include "graft/systems/transfer/labels.hpp"

namespace graft::transfer {

namespace detail {

/// The scores that a rule has whatever its labels. Stored rules have those before `unknown`.
struct Columns {
  enum : std::size_t {
    direct,
    inverse,
    lexical,
    lexical_inverse,
    model1,
    model1_inverse,
    rarity,
    loose,
    flat,
    lexicalised,
    abstract,
    deletions,
    unknown,
    pieces,
    unit,
    constituent,
    count
  };
  static std::vector<std::string> names() {
    return {"direct",  "inverse", "lex",  "lexinverse",  "model1",   "model1inverse",
            "rarity",  "loose",   "flat", "lexicalised", "abstract", "deletions",
            "unknown", "pieces",  "unit", "constituent"};
  }
};

}  // namespace detail

/// The four factors of the paper's equation 10 for one labelled rule, as natural logs.
struct TreeScores {
  float source_tree = 0;
  float target_tree = 0;
  float forward = 0;
  float backward = 0;
};

/// A rule under one choice of labels.
struct Labelling {
  std::span<const LabelPair> variables;
  LabelPair head;
  TreeScores scores;
};

/// All the labellings of one rule. It refers to the tables.
class Labellings {
 public:
  Labellings() = default;
  Labellings(std::span<const LabelPair> labels, std::span<const TreeScores> scores, std::size_t arity)
      : labels_(labels.data()),
        scores_(scores.data()),
        count_(static_cast<std::uint32_t>(scores.size())),
        arity_(static_cast<std::uint32_t>(arity)) {
    if (scores.empty() || labels.size() != scores.size() * (arity + 1)) graft::detail::throw_bad_index();
  }

  [[nodiscard]] bool empty() const { return count_ == 0; }
  [[nodiscard]] std::size_t size() const { return count_; }
  [[nodiscard]] Labelling usual() const { return at(0); }

  /// The one whose variables have the labels `below(0)`, `below(1)`..., or else the usual one.
  template <std::invocable<std::size_t> Below>
  [[nodiscard]] Labelling find(const Below& below) const {
    const auto compare = [&](std::size_t index) {
      std::int64_t order = 0;
      for (std::size_t i = 0; i < arity_ && order == 0; ++i)
        order = std::int64_t{labels_[index * (arity_ + 1) + i].category()} - LabelPair(below(i)).category();
      return order;
    };
    if (count_ == 1) return usual();
    std::size_t low = 1;
    for (std::size_t left = count_ - 1; left > 1; left -= left / 2)
      low += compare(low + left / 2) <= 0 ? left / 2 : 0;
    return at(compare(low) == 0 ? low : 0);
  }

 private:
  Labelling at(std::size_t index) const {
    const LabelPair* first = labels_ + index * (arity_ + 1);
    return {{first, arity_}, first[arity_], scores_[index]};
  }

  const LabelPair* labels_ = nullptr;
  const TreeScores* scores_ = nullptr;
  std::uint32_t count_ = 0;
  std::uint32_t arity_ = 0;
};

/// A source symbol of a rule, and its index in the target side.
struct Placement {
  static constexpr std::uint16_t unlinked = UINT16_MAX;
  std::uint16_t is_variable = 0;
  std::uint16_t place = unlinked;
};

struct Tables {
  static constexpr std::string_view file_kind = "transfer";
  static constexpr std::uint32_t file_version = 3;

  Labels matching = Labels::soft;
  Vocabulary source_words;
  /// Of both languages.
  Vocabulary labels;
  LabelPair unknown_labels;
  ChartGrammar grammar;
  RuleTable rules;
  /// The first rule of each bundle.
  FlatArray<std::uint32_t> bundle_starts;
  // By rule. Its labellings are the commonest, scored for a mismatch if it has variables, and then those that
  // were seen, sorted by their variables' labels. Each is those labels and then the head's.
  RaggedArray<LabelPair> labellings;
  RaggedArray<TreeScores> tree_scores;
  FlatArray<std::uint32_t> rule_layouts;
  RaggedArray<Placement> layouts;
  detail::SourceContext context;
  ContextLexicon lexicon;

  [[nodiscard]] Labellings labellings_of(std::uint32_t rule, std::size_t arity) const {
    return {labellings[rule], tree_scores[rule], arity};
  }
  /// Short for Labellings::usual() and find().
  Labelling usual_labelling(std::uint32_t rule, std::size_t arity) const {
    return labellings_of(rule, arity).usual();
  }
  template <std::invocable<std::size_t> Below>
  Labelling find_labelling(std::uint32_t rule, std::size_t arity, const Below& below) const {
    return labellings_of(rule, arity).find(below);
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(matching, source_words, labels, unknown_labels.source, unknown_labels.target, grammar, rules,
            bundle_starts, labellings, tree_scores, rule_layouts, layouts, context, lexicon);
    archive.require(matching <= Labels::strict, "its way of matching labels is unknown");
  }
};

/// A trained model of this system, to open or save.
using Model = graft::Model<Tables>;

}  // namespace graft::transfer

#ifdef GRAFT_COMPILED
extern template struct graft::Model<graft::transfer::Tables>;
#endif

// What a Hiero model stores: a synchronous grammar, trained or imported, and how it is to be parsed.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "graft/features/packed_rules.hpp"
#include "graft/learn/context_lexicon.hpp"
#include "graft/learn/reordering_model.hpp"
#include "graft/learn/span_model.hpp"
#include "graft/model/model.hpp"
#include "graft/parse/chart_rules.hpp"
#include "graft/parse/packed_grammar.hpp"

namespace graft::hiero {

struct Tables {
  static constexpr std::string_view file_kind = "hiero";
  static constexpr std::uint32_t file_version = 3;
  /// The columns that every trained model has. The last two are for the rule above each cell: its span's
  /// score, and a tenth of its words.
  static constexpr std::size_t trained_columns = 16;
  /// The category of a copied word, and of all trained rules.
  static constexpr Category phrase = 0;

  Vocabulary source_words;
  /// A side's number is that of its bundle.
  PackedGrammar grammar;
  PackedRules rules;
  ChartStyle style;
  /// The most words under one rule, unless the decoder is told otherwise.
  std::uint32_t max_span = 15;
  /// The scores of the rules that the parser makes: a copied word, the first glued piece, and each later one.
  std::vector<float> copy_scores;
  std::vector<float> first_piece_scores;
  std::vector<float> next_piece_scores;
  /// An imported model has no features but its columns and one language model.
  enum Origin : std::uint32_t { trained, imported } origin = trained;
  ContextLexicon context;
  /// Training fills `reordering`. Models before version 3 have `spans` instead, which knows nothing of swaps.
  SpanModel spans;
  ReorderingModel reordering{};

  template <Archive A>
  void serialize(A& archive) {
    archive(source_words, grammar, rules, style, max_span, copy_scores, first_piece_scores, next_piece_scores,
            origin, context, spans);
    if (archive.version() >= 3) archive(reordering);
    archive.require(style.copies <= Copies::none && style.cycle_turns <= 64, "its way of parsing is unknown");
  }
};

/// A trained or imported model of this system, to open or save.
using Model = graft::Model<Tables>;

}  // namespace graft::hiero

#ifdef GRAFT_COMPILED
extern template struct graft::Model<graft::hiero::Tables>;
#endif

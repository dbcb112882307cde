// All that the treelet system learns from a corpus, besides the target language.
#pragma once

#include "graft/align/context_lexicon.hpp"
#include "graft/io/model.hpp"
#include "graft/systems/treelet/order_model.hpp"
#include "graft/systems/treelet/precedence_model.hpp"
#include "graft/systems/treelet/table.hpp"

namespace graft::treelet {

struct Tables {
  static constexpr std::string_view file_kind = "treelet";
  static constexpr std::uint32_t file_version = 1;

  /// The source words, then the labels.
  Vocabulary source_symbols;
  detail::TreeletTable treelets;
  detail::OrderModel order;
  detail::PrecedenceModel precedence;
  ContextLexicon context;

  /// Refers to `tree`.
  detail::SourceTree index(const DependencyTree& tree) const {
    return {tree, [&](std::string_view text) { return source_symbols.find(text); }};
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(source_symbols, treelets, order, precedence, context);
  }
};

using Model = graft::Model<Tables>;

}  // namespace graft::treelet

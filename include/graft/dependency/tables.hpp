// All that the treelet system learns from a corpus, besides the target language.
#pragma once

#include "graft/dependency/order_model.hpp"
#include "graft/dependency/precedence_model.hpp"
#include "graft/dependency/table.hpp"
#include "graft/learn/context_lexicon.hpp"
#include "graft/model/model.hpp"

namespace graft::dependency {

struct Tables {
  static constexpr std::string_view file_kind = "treelet";
  static constexpr std::uint32_t file_version = 3;

  /// The source words, then the labels.
  Vocabulary source_symbols;
  TreeletTable treelets;
  OrderModel order;
  PrecedenceModel precedence;
  ContextLexicon context;

  /// Refers to `tree`.
  SourceTree index(const DependencyTree& tree) const {
    return {tree, [&](std::string_view text) { return source_symbols.find(text); }};
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(source_symbols, treelets, order, precedence, context);
  }
};

/// A trained model of this system, to open or save.
using Model = graft::Model<Tables>;

}  // namespace graft::dependency

namespace graft::treelet {
using dependency::Model;
using dependency::Tables;
}  // namespace graft::treelet

#ifdef GRAFT_COMPILED
extern template struct graft::Model<graft::dependency::Tables>;
#endif

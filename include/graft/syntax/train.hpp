// Trains a DependencyParser on a treebank of any language. The result is the same, bit for bit, with any
// number of threads or ranks. Each step of training has four parts, so more than four workers do not help.
//
//   const DependencyParser parser = train_parser(treebank);
#pragma once

#include <cstddef>

#include "graft/cluster/cluster.hpp"
#include "graft/core/reporter.hpp"
#include "graft/core/settings.hpp"
#include "graft/syntax/parser.hpp"
#include "graft/syntax/treebank.hpp"

namespace graft {

/// The size of the parser's network, and how long it is trained.
struct DependencyParserOptions {
  /// It is rounded up to a multiple of 16.
  std::size_t width = 128;
  std::size_t layers = 2;
  /// 0 stands for as many as show the parser three million words, but from 8 to 60.
  std::size_t epochs = 0;
  std::size_t seed = 1;

  void describe(SettingList& list) {
    list.number("width", width, 1, detail::max_parser_width,
                "size of the network's vectors; twice the width takes about four times as long");
    list.number("layers", layers, 1, detail::max_parser_layers,
                "layers of the network that read the sentence");
    list.number("epochs", epochs, 0, 10000,
                "passes over the treebank; 0 chooses from 8 for a large one to 60 for a small one");
    list.number("seed", seed, 0, SIZE_MAX, "seed of the first weights and of the order of the sentences");
  }
};

/// The reporter gets a note after up to ten of the epochs, with the scores on `dev` if that is not empty.
/// `dev` has no effect on the parser. On a cluster, every rank needs the treebank and gets the parser, and
/// only the first needs `dev`. Throws UsageError for an empty treebank or an option out of range.
[[nodiscard]] DependencyParser train_parser(const Treebank& treebank,
                                            const DependencyParserOptions& options = {},
                                            const Workers& workers = {}, const Reporter& reporter = {},
                                            const Treebank& dev = {});

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/syntax/detail/train_definitions.hpp"
#endif

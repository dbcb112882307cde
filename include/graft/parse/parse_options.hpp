// The decoding options of a system that can translate a forest of parses.
#pragma once

#include <cstddef>

#include "graft/core/settings.hpp"

namespace graft {

/// With `best`, a decoder that is given a forest translates only its best tree, and the program and a
/// ModelHandle ask a model's parser for no more.
struct ParseOptions {
  enum class Parses { best, forest } parses = Parses::best;
  /// For SentenceParses::forest().
  double min_arc = 0.02;
  /// For likely_trees().
  std::size_t trees = 10;

  void describe(SettingList& list) {
    list.choice("parses", parses, {"best", "forest"},
                "whether the best parse is translated, or a forest of parses");
    list.number("min-arc", min_arc, 0, 1, "arcs less likely than this are left out of the parser's forest");
    list.number("forest-trees", trees, 1, 100'000,
                "best trees of a dependency forest that are read, besides one for each other edge");
    if (parses == Parses::best) list.no_effect({"min-arc", "forest-trees"}, "without --parses forest");
  }

  /// Picks these options out of all those of a system, which need not have them.
  [[nodiscard]] static ParseOptions among(const Settings& settings) {
    ParseOptions options;
    SettingList list;
    options.describe(list);
    for (const SettingList::Entry& entry : list.entries()) {
      if (const auto found = settings.find(entry.name); found != settings.end())
        list.assign(entry.name, found->second);
    }
    return options;
  }
};

}  // namespace graft

// How hard to search, and how many translations to give. Every limit counts work, never time.
#pragma once

#include <cstddef>
#include <limits>

#include "graft/core/settings.hpp"

namespace graft {

/// The limits of a beam search.
struct SearchOptions {
  static constexpr std::size_t max_beam = 100'000'000;
  static constexpr std::size_t pops_per_hypothesis = 16;

  /// The most hypotheses kept in a stage. Left alone, the other limits follow it.
  std::size_t beam = 100;
  /// How far a hypothesis may score under the best of its stage.
  double threshold = std::numeric_limits<double>::infinity();
  /// The most cells scored in a stage; 0 follows the beam. Stages and cells that promise less get fewer.
  std::size_t pop_limit = 0;
  bool variable_beam = false;
  /// A cell that is this many mean errors under the best of its stage gets a sixteenth of the pops.
  double tolerance = 12;

  std::size_t pops() const { return pop_limit > 0 ? pop_limit : pops_per_hypothesis * beam; }

  /// Finds every derivation. Only for small forests.
  static SearchOptions unpruned() { return {.beam = max_beam}; }

  void describe(SettingList& list) {
    list.number("beam", beam, 1, max_beam, "search effort: hypotheses kept for a node");
    list.number("threshold", threshold, 0, std::numeric_limits<double>::infinity(),
                "drop hypotheses that score this much under a node's best");
    list.number("pop-limit", pop_limit, 0, pops_per_hypothesis * max_beam,
                "most cube pops for a node; 0 is 16 times the beam");
    list.toggle("variable-beam", variable_beam,
                "use fewer translations of each subtree where there are many");
    list.number("tolerance", tolerance, 0.1, std::numeric_limits<double>::infinity(),
                "search effort far from the best derivation; lower gives unlikely spans fewer pops");
  }
};

/// How many translations to give, and how much of each.
struct NbestOptions {
  std::size_t size = 1;
  /// Give each string once, by its best derivation.
  bool distinct = true;
  /// Fill in a Translation's alignment and steps.
  bool details = true;
  /// After the first translation, give sparse values less the first's. A long list then costs far less.
  bool relative_sparse = false;
};

}  // namespace graft

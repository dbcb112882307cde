// What the program asks a decoder to translate, in types that are the same for every system.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "graft/parse/word_lattice.hpp"
#include "graft/search/constraints.hpp"
#include "graft/tree/parse_forest.hpp"

namespace graft::program {

/// The least that a system needs of a file.
enum class Needs { tokens, tree, dependency_tree };

/// One thing to translate. With a lattice, the sentence is the words of its arcs. With a forest of parses it
/// is the best of them, which is all that a system sees if it takes no forests.
struct Input {
  Sentence sentence{};
  WordLattice lattice{};
  /// Of raw text: the words with the case that they had.
  std::vector<std::string> cased{};
  /// Of raw text: the white space before each word. It is empty for a tree or a lattice.
  std::vector<std::string> spaces{};
  /// The decoder sets this if it has pruned the lattice, so that the program can warn of it.
  mutable bool was_pruned = false;
  ParseForest parses{};
  /// For a system with a reader of its own: the line, of which the sentence has only the words.
  std::string line{};

  template <Archive A>
  void serialize(A& archive) {
    archive(sentence, lattice, cased, spaces, was_pruned, parses, line);
  }
};

/// At most one of the two is there.
struct Demand {
  std::optional<std::string> target{};
  std::optional<Constraints> constraints{};
  /// Of raw text: the target or the required phrases, as they were written.
  std::vector<std::string> as_written{};
  /// How the target or the phrases are compared with the decoder's words. It is set just before decoding,
  /// and is not sent between ranks.
  UnitSplitter spelling{};

  bool any() const { return target || constraints; }

  template <Archive A>
  void serialize(A& archive) {
    archive(target, constraints, as_written);
  }
};

}  // namespace graft::program

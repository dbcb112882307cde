// A fuzz target for forests of parses.
#pragma once

#include "fuzz/target.hpp"
#include "graft/io/sentence_reader.hpp"
#include "graft/parse/forest_views.hpp"

namespace graft::fuzz {

inline void forest(std::string_view bytes) try {
  const InputFormat format = bytes.starts_with('#') ? InputFormat::conllu_nbest : InputFormat::egret;
  SentenceReader reader(lines_of(bytes), {.format = format});
  for (;;) {
    try {
      const std::optional<Sentence> best = reader.next();
      if (!best) return;
      const ParseForest phrases = binarise(phrase_view(reader.parses(), 3), Binarisation::right);
      for (const ForestTree& tree : likely_trees(phrases, 3)) {
        const Sentence other = phrases.tree(tree.edges);
        expect(tokens(other) == tokens(*best), "every tree of a forest has the same words");
      }
    } catch (const BadLine& error) {
      expect_named(error);
    } catch (const LimitError&) {
      return;
    }
  }
} catch (const DataError& error) {
  // A fault in a forest must cost only its sentence, so only a fault of the whole file may end the reading.
  expect(error.line() == 0, "an error that ends the file is of no one line");
  expect_named(error);
}

}  // namespace graft::fuzz

// Parallel text as word ids. Row i of `source` and row i of `target` are one sentence pair; either may be
// empty.
#pragma once

#include <cstddef>
#include <string>

#include "graft/core/errors.hpp"
#include "graft/core/flat_array.hpp"
#include "graft/core/vocabulary.hpp"

namespace graft {

struct Bitext {
  Vocabulary source_words;
  Vocabulary target_words;
  RaggedArray<WordId> source;
  RaggedArray<WordId> target;

  std::size_t size() const { return source.size(); }

  template <TokenRange Source, TokenRange Target>
  void add(const Source& source_tokens, const Target& target_tokens) {
    source.push_back(source_words.add_all(source_tokens));
    target.push_back(target_words.add_all(target_tokens));
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(source_words, target_words, source, target);
  }
};

/// Which side is given and which is generated: source_to_target is P(target | source).
enum class Direction { source_to_target, target_to_source };

namespace detail {

inline void require_parallel(std::size_t first, std::size_t second) {
  if (first == second) return;
  throw UsageError("parallel data must be of one length, not " + std::to_string(first) + " and " +
                   std::to_string(second));
}

}  // namespace detail

}  // namespace graft

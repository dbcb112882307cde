// A translation as the user is to see it: finished text from a model of raw text, and otherwise its words.
#pragma once

#include <string>

#include "graft/text/raw_text.hpp"
#include "system.hpp"

namespace graft::program {

/// The input as a model of raw text reads it.
RawSource raw_source(const Input& input);

/// A forced target comes out as it was written.
std::string finished_text(const std::vector<std::string>& words, const Links& alignment,
                          const OpenModel& model, const Input& input, const Demand& demand);
inline std::string finished_text(const Translation& translation, const OpenModel& model, const Input& input,
                                 const Demand& demand) {
  return finished_text(translation.words, translation.alignment, model, input, demand);
}

}  // namespace graft::program

// A translation as the user is to see it: finished text from a model of raw text, and otherwise its words.
#pragma once

#include <string>

#include "system.hpp"

namespace graft::program {

std::string finished_text(const Translation& translation, const OpenModel& model, const Input& input,
                          const Demand& demand);

}  // namespace graft::program

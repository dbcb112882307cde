// The page of graft score --report: one HTML file that has no script and needs nothing from elsewhere.
#pragma once

#include <string>

#include "breakdown.hpp"

namespace graft::program {

/// The systems must be resampled. `counted_in` names the text that the frequencies are from.
std::string report_page(const Evaluation& evaluation, const WordFrequencies& frequencies,
                        const std::string& counted_in);

}  // namespace graft::program

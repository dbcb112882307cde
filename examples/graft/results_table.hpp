// The table of a paper: each system's mean and deviation over its runs, and its p value against the first.
#pragma once

#include <string>
#include <vector>

#include "evaluation.hpp"

namespace graft::program {

enum class TableStyle { text, markdown, latex };

/// The first row is the heading, and the first column has the systems' names. The systems must be resampled.
std::vector<std::vector<std::string>> results_cells(const Evaluation& evaluation);

/// Returns the whole table, with its signature.
std::string results_table(const Evaluation& evaluation, TableStyle style);
nlohmann::ordered_json results_json(const Evaluation& evaluation, bool with_sentences);

}  // namespace graft::program

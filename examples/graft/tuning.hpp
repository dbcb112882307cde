// Tunes an open model on the development set that a call names.
#pragma once

#include <vector>

#include "system.hpp"

namespace graft::program {

/// The flags of tune that do not concern opening the model.
std::vector<Flag> tuning_flags();

/// Leaves the model with the tuned weights and their record, or as it was if anything is thrown.
const TuningRecord& tune_open_model(OpenModel& model, const Call& call);

}  // namespace graft::program

// What --force or --constraints asks of each translation, and the report on what could not be had.
#pragma once

#include <string>
#include <vector>

#include "system.hpp"

namespace graft::program {

std::vector<Flag> demand_flags();

/// Only the first rank needs one. It reads the whole file at once, so that a bad line stops nothing half
/// done.
class Demands {
 public:
  Demands() = default;
  Demands(const Call& call, const OpenModel& model, std::string input_name);

  /// Throws DataError if the file has run out.
  Demand of(std::size_t sentence) const;
  /// `unmet` is empty, or says why the sentence at this line of the input has no translation.
  void observe(std::size_t line, bool was_translated, const std::string& unmet);
  /// Throws DataError if the file has more sentences than were observed.
  void finish() const;

 private:
  Reporter reporter_;
  std::string name_;
  std::string input_name_;
  bool forces_ = false;
  std::vector<Demand> demands_;
  std::size_t seen_ = 0;
  std::size_t met_ = 0;
};

}  // namespace graft::program

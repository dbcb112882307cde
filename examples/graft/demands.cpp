#include "demands.hpp"

#include "graft/core/letter_case.hpp"
#include "graft/io/constraints_format.hpp"
#include "input.hpp"
#include "sentences.hpp"

namespace graft::program {

std::vector<Flag> demand_flags() {
  return {
      {"force", "FILE", "a target for each sentence: give its best derivation, or an empty line"},
      {"constraints", "FILE", R"(a line for each sentence, such as {"require": ["a b"], "forbid": ["c"]})"}};
}

Demands::Demands(const Call& call, const OpenModel& model, std::string input_name)
    : reporter_(call.reporter), input_name_(std::move(input_name)), forces_(call.has("force")) {
  if (!forces_ && !call.has("constraints")) return;
  if (forces_ && call.has("constraints")) throw UsageError("give --force or --constraints, not both");
  name_ = call.text(forces_ ? "force" : "constraints");
  if (name_ == "-" && call.file_or_stdin("input") == "-")
    throw UsageError("the sentences and what is asked of them cannot both come from standard input");
  if (forces_) {
    SentenceInput targets(model_output(model, name_));
    while (const auto target = targets.next_within_limits(reporter_)) {
      demands_.push_back({.target = join_tokens(tokens(target->sentence))});
      if (model.raw) demands_.back().as_written = {written_text(targets.spaced())};
    }
    return;
  }
  LineReader lines = open_text(name_);
  for (Constraints& constraints : read_constraints(lines)) {
    const std::vector<std::string> as_written = model.raw ? constraints.require : std::vector<std::string>();
    // An escape in JSON may spell what the reader would have composed.
    for (auto* phrases : {&constraints.require, &constraints.forbid}) {
      for (std::string& phrase : *phrases) {
        phrase = model.raw ? join_tokens(model.raw->target_words(phrase))
                           : composed(model.lowercases ? lowercase(phrase) : phrase);
        if (phrase.empty()) throw DataError(name_, demands_.size() + 1, "a phrase must have a word");
      }
    }
    demands_.push_back({.constraints = std::move(constraints), .as_written = as_written});
  }
}

Demand Demands::of(std::size_t sentence) const {
  if (name_.empty()) return {};
  if (sentence < demands_.size()) return demands_[sentence];
  throw DataError(name_, 0,
                  "it has " + std::to_string(demands_.size()) + " sentences, but " + input_name_ +
                      " has more; parallel files need one sentence each, in the same order");
}

void Demands::observe(std::size_t line, bool was_translated, const std::string& unmet) {
  ++seen_;
  met_ += was_translated && unmet.empty() ? 1 : 0;
  if (!forces_ && !unmet.empty()) reporter_.warn(DataError(input_name_, line, unmet).what());
}

void Demands::finish() const {
  if (name_.empty()) return;
  require_same_length(name_, demands_.size(), input_name_, seen_);
  reporter_.note((forces_ ? "reached " : "met the constraints of ") + std::to_string(met_) + " of " +
                 std::to_string(seen_) + (forces_ ? " targets" : " sentences"));
}

}  // namespace graft::program

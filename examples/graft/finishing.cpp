#include "finishing.hpp"

namespace graft::program {

RawSource raw_source(const Input& input) { return {input.cased, input.spaces, !input.lattice.empty()}; }

std::string finished_text(const std::vector<std::string>& words, const Links& alignment,
                          const OpenModel& model, const Input& input, const Demand& demand) {
  if (!model.raw) return join_tokens(words);
  RenderHints hints{.alignment = alignment, .required = demand.as_written};
  if (demand.constraints) hints.forbidden = demand.constraints->forbid;
  const auto spaced = demand.target ? model.raw->target_tokens(demand.as_written.at(0))
                                    : model.raw->render(words, raw_source(input), hints);
  return model.keeps_tokens ? join_tokens(texts_of(spaced)) : written_text(spaced);
}

}  // namespace graft::program

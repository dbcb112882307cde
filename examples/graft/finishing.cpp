#include "finishing.hpp"

#include "graft/text/raw_text.hpp"

namespace graft::program {

std::string finished_text(const Translation& translation, const OpenModel& model, const Input& input,
                          const Demand& demand) {
  if (!model.raw) return join_tokens(translation.words);
  const auto spaced = model.raw->restore(translation.words, input.cased, demand.as_written);
  return model.keeps_tokens ? join_tokens(texts_of(spaced)) : written_text(spaced);
}

}  // namespace graft::program

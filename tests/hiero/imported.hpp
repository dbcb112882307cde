// Models made of a few lines of text.
#pragma once

#include "graft/systems/hiero/decoder.hpp"
#include "graft/systems/hiero/import.hpp"

namespace hiero_test {
using namespace graft;

inline hiero::Model imported(const std::string& grammar, const std::string& weights,
                             const hiero::ImportOptions& options = {}, NgramModel language_model = {}) {
  std::array files{LineReader::from_text(grammar, "grammar")};
  LineReader weight_lines = LineReader::from_text(weights, "weights");
  return hiero::import_grammar(files, std::move(language_model), read_weight_lines(weight_lines), options);
}

inline std::vector<Translation> derivations(const hiero::Model& model, const std::string& input,
                                            Glue glue = Glue::always) {
  hiero::DecodeOptions options{.search = SearchOptions::unpruned()};
  options.chart.glue = glue;
  return hiero::make_decoder(model, options)
      .translate(split_tokens(input), {.size = 1000, .distinct = false});
}

}  // namespace hiero_test

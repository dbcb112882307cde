// Training, from the corpus to the model.
#pragma once

#include "graft/systems/treelet/train.hpp"

namespace graft::treelet {

GRAFT_DEFINITION Model train(const PackedCorpus<DependencyTree>& corpus, const TrainOptions& options,
                             const TrainingJob& job) {
  Model model = dependency::Trainer(corpus, options, job).train();
  if (options.preset == Preset::paper) return model;
  if (mostly_keeps_order(corpus.links())) {
    model.decoding = {{"beam", "15"},           {"threshold", "2"},      {"tolerance", "6"},
                      {"tightening", "3"},      {"top-by", "gain"},      {"top-k", "20"},
                      {"wildcard-gain", "0.3"}, {"order-threshold", "2"}};
  }
  if (reorders_long_sentences(corpus.bitext(), corpus.links()))
    model.decoding = {{"beam", "150"}, {"order-width", "32"}};
  return model;
}

}  // namespace graft::treelet

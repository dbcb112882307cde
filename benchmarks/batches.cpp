// How large the batches of a second pass are. Arguments: a model of any system, and a file that it can
// translate.
#include <iostream>

#include "graft/features/target_ngrams.hpp"
#include "graft/handle/model_handle.hpp"

namespace {

struct Calls {
  std::size_t batches = 0;
  std::size_t items = 0;
  std::size_t singles = 0;

  void add(std::size_t size) { *this = {batches + 1, items + size, singles + (size == 1 ? 1 : 0)}; }
};

/// It stands for a network, whose values are small beside the language model's.
struct CountedFunction {
  Calls* calls;

  void score_batch(std::span<const graft::TargetNgram> ngrams, std::span<float> results) const {
    calls->add(ngrams.size());
    for (std::size_t n = 0; n < ngrams.size(); ++n)
      results[n] =
          static_cast<float>(graft::hash_bytes(ngrams[n].data(), ngrams[n].size_bytes()) % 100) / 100;
  }
};

using Helper = graft::TargetNgrams<CountedFunction>;

/// It counts the hypotheses and states that the search hands over, of which the helper passes on new n-grams.
struct CountedFeature : Helper {
  Calls* calls;

  template <graft::Rule R>
  void score_batch(std::span<graft::BatchItem<R, State>> batch) {
    calls->add(batch.size());
    Helper::score_batch(batch);
  }
  void estimate_batch(std::span<graft::StateItem<State>> batch) {
    calls->add(batch.size());
    Helper::estimate_batch(batch);
  }
  void finish_batch(std::span<graft::StateItem<State>> batch) {
    calls->add(batch.size());
    Helper::finish_batch(batch);
  }
};

void print(const char* what, const Calls& calls) {
  const auto items = static_cast<double>(calls.items);
  std::cout << what << ": " << calls.items << " items, " << items / static_cast<double>(calls.batches)
            << " in a batch, " << 100 * static_cast<double>(calls.singles) / items << "% alone\n";
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 3) throw graft::UsageError("usage: bench-batches MODEL INPUT");
  Calls hooks;
  Calls ngrams;
  const CountedFeature feature{graft::target_ngrams<3>("network", CountedFunction{&ngrams}), &hooks};
  graft::ModelHandle model(argv[1], {graft::SecondPass(feature)});
  model.set_named_weights({{"network", 0.1}});
  for (const graft::Sentence& sentence : model.read(argv[2])) static_cast<void>(model.translate(sentence));
  print("hooks", hooks);
  print("n-grams", ngrams);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}

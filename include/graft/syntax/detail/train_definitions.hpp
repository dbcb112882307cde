// The longer functions of syntax/train.hpp: the epochs and steps of training, and who computes what.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>
#include <string>
#include <vector>

#include "graft/cluster/detail/messages.hpp"
#include "graft/core/parallel.hpp"
#include "graft/syntax/accuracy.hpp"
#include "graft/syntax/detail/batch_part.hpp"
#include "graft/syntax/train.hpp"

namespace graft::detail {

class ParserTrainer {
 public:
  ParserTrainer(const Treebank& treebank, const DependencyParserOptions& options, const Workers& workers)
      : treebank_(&treebank),
        workers_(workers),
        epochs_(options.epochs > 0 ? options.epochs
                                   : std::clamp<std::size_t>(3'000'000 / treebank.word_count(), 8, 60)),
        // A small treebank takes small batches, so that an epoch still has many steps.
        part_words_(std::clamp<std::size_t>(treebank.word_count() / 256, 16, 128)),
        random_(options.seed),
        inventory_(treebank),
        network_({static_cast<std::uint32_t>(padded_columns(options.width)),
                  static_cast<std::uint32_t>(options.layers), inventory_.labels().coarse_tags.size(),
                  inventory_.labels().fine_tags.size(), inventory_.labels().relations.size()}),
        weights_(network_.affine_layers(), network_.weight_count, inventory_.features().size(),
                 network_.shape.width, SeededRandom(random_.bits())) {
    parts_.reserve(part_count);
    while (parts_.size() < part_count) parts_.emplace_back(inventory_, network_, weights_);
  }

  std::size_t epochs() const { return epochs_; }
  DependencyParser parser() const {
    ParserTables made{weights_.stored_vectors(inventory_.features()),
                      {},
                      inventory_.labels(),
                      network_,
                      weights_.stored_weights()};
    // One more occurrence is counted, so that a rare word is not taken for the end of a sentence.
    for (std::uint32_t feature = 0; feature < inventory_.features().size(); ++feature)
      made.ending_shares.push_back(inventory_.count(feature).at_end / (inventory_.count(feature).all + 1));
    return DependencyParser(std::move(made));
  }

  /// Returns the mean loss of a word. Epochs count from 0.
  double run_epoch(std::size_t epoch, const Reporter& reporter) {
    std::vector<std::size_t> order(treebank_->size());
    std::iota(order.begin(), order.end(), 0);
    random_.shuffle(order);
    double loss = 0;
    for (std::span<const std::size_t> rest = order; !rest.empty();) {
      const Batch batch = take_batch(rest);
      const std::size_t done = (epoch + 1) * order.size() - rest.size();
      const std::size_t total = epochs_ * order.size();
      loss +=
          step(batch, learning_rate * rate_share_at(static_cast<float>(done) / static_cast<float>(total)));
      reporter.progress("training the parser", done, total);
    }
    return loss / static_cast<double>(treebank_->word_count());
  }

 private:
  /// The number is fixed, and the parts are added in their order, so the workers do not affect the sum.
  static constexpr std::size_t part_count = 4;
  static constexpr float learning_rate = 0.004F;
  using Batch = std::array<std::vector<DependencyTree>, part_count>;

  /// Each sentence goes to the part that has the fewest words, so that the parts take about equally long.
  Batch take_batch(std::span<const std::size_t>& rest) {
    Batch batch;
    std::array<std::size_t, part_count> words{};
    for (std::size_t total = 0; total < part_count * part_words_ && !rest.empty(); rest = rest.subspan(1)) {
      const auto which = random_.below(2) == 0 ? TreebankTokens::own : TreebankTokens::retokenized;
      const std::size_t part = std::ranges::min_element(words) - words.begin();
      const std::size_t size = batch[part].emplace_back(treebank_->tree(rest.front(), which)).size();
      words[part] += size;
      total += size;
    }
    return batch;
  }

  double step(const Batch& batch, float rate) {
    const std::uint64_t seed = random_.bits();
    parallel_for(workers_.share_of(part_count), workers_.threads, [&](std::size_t n) {
      const std::size_t part = workers_.own_piece(n);
      parts_[part].compute(batch[part], SeededRandom(hash_values(seed, part)));
    });
    NetworkUpdate& sum = parts_.front().update();
    for (std::size_t part = 1; part < part_count; ++part) {
      NetworkUpdate& update = parts_[part].update();
      if (workers_.is_first()) {
        if (!workers_.owns(part))
          update = receive_object<NetworkUpdate>(*workers_.cluster, part % workers_.ranks());
        sum.take(update, network_.shape.width);
      } else if (workers_.owns(part)) {
        send_object(*workers_.cluster, 0, update);
        update.clear();
      }
    }
    broadcast_object(workers_, sum);
    const double loss = sum.loss;
    weights_.apply(sum, rate);
    sum.clear();
    return loss;
  }

  const Treebank* treebank_;
  Workers workers_;
  std::size_t epochs_;
  std::size_t part_words_;
  SeededRandom random_;
  TreebankInventory inventory_;
  ParserNetwork network_;
  NetworkWeights weights_;
  std::vector<BatchPart> parts_;
};

}  // namespace graft::detail

namespace graft {

GRAFT_DEFINITION DependencyParser train_parser(const Treebank& treebank,
                                               const DependencyParserOptions& options, const Workers& workers,
                                               const Reporter& reporter, const Treebank& dev) {
  if (treebank.empty()) throw UsageError("a parser needs a treebank with at least one tree");
  const Reporter once = workers.once(reporter);
  detail::ParserTrainer trainer(treebank, with_settings(options, to_settings(options)), workers);
  for (std::size_t epoch = 0; epoch < trainer.epochs(); ++epoch) {
    const double loss = trainer.run_epoch(epoch, once);
    if ((trainer.epochs() - 1 - epoch) % ((trainer.epochs() + 9) / 10) != 0) continue;
    std::string note = "epoch " + std::to_string(epoch + 1);
    note.append(" of ")
        .append(std::to_string(trainer.epochs()))
        .append(": loss ")
        .append(format_fixed(loss, 3));
    if (!dev.empty() && once.on_note) {
      note.append(", dev ").append(
          score_parser(trainer.parser(), dev, TreebankTokens::own, workers.threads).summary());
    }
    once.note(note);
  }
  return trainer.parser();
}

}  // namespace graft

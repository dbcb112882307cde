// A whole graft program whose feature learns: how likely a translation is to jump so far in the source, from
// the source word of one target word to that of the next.
//
//   learned_feature train --system hiero --source train.en --target train.fr --model m --jump-prior-count 3
//   learned_feature tune --model m --source dev.en --reference dev.fr
#include <cmath>
#include <graft/features/target_ngrams.hpp>
#include <graft/model/feature_learner.hpp>
#include <graft/program/features.hpp>
#include <map>

constexpr int farthest = 4;
using JumpCounts = std::array<float, 2 * farthest + 1>;

std::size_t jump_index(std::int64_t from, std::int64_t to) {
  return std::clamp<std::int64_t>(to - from, -farthest, farthest) + farthest;
}

// This is what the model stores, as learned-jumps.bin.
struct Jumps {
  static constexpr std::string_view file_kind = "jumps";
  static constexpr std::uint32_t file_version = 1;

  std::map<graft::WordId, JumpCounts> after_word;

  void serialize(graft::Archive auto& archive) { archive(after_word); }
};

struct JumpLearner {
  using Data = Jumps;

  float prior = 1;

  void describe(graft::SettingList& list) {
    list.number("jump-prior-count", prior, 0.01F, 1000, "count that every jump after a word starts with");
  }
  static graft::NamedWeights default_weights() { return {{"learned", 0.05}}; }

  static Jumps train(const graft::TrainingCorpus& corpus, const graft::TrainingJob& /*job*/) {
    Jumps jumps;
    for (std::size_t pair = 0; pair < corpus.size(); ++pair) {
      const std::vector<graft::NgramWord> words =
          graft::ngram_words(corpus.bitext().target[pair], corpus.links()[pair]);
      for (std::size_t i = 1; i < words.size(); ++i)
        ++jumps.after_word[words[i - 1].word][jump_index(words[i - 1].source, words[i].source)];
    }
    return jumps;
  }

  // The value is the log of how much likelier the jump is than if all were equal.
  auto feature(const Jumps& jumps, const graft::Vocabulary& /*target_words*/) const {
    return graft::target_ngrams<2>("learned", [&jumps, prior = prior](graft::TargetNgram bigram) {
      const auto found = jumps.after_word.find(bigram[0].word);
      if (found == jumps.after_word.end() || bigram[1].source == graft::no_id) return 0.F;
      float mean = prior;
      for (const float count : found->second) mean += count / static_cast<float>(found->second.size());
      return std::log((found->second[jump_index(bigram[0].source, bigram[1].source)] + prior) / mean);
    });
  }
};

int main(int argc, char** argv) { return graft::program::run_with_features(argc, argv, JumpLearner{}); }

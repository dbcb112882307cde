// Where systems gain and lose: by the length of the sentence, by the frequency of the word, and sentence by
// sentence. The analyses are those of compare-mt (Neubig et al. 2019).
#pragma once

#include <map>
#include <string>
#include <vector>

#include "evaluation.hpp"

namespace graft::program {

/// A score for each system in each range of some count. Ranges that hold nothing are left out.
struct Breakdown {
  struct Bucket {
    std::string range;
    /// The sentences, or the reference's words, that fall in the range.
    std::size_t size = 0;
    /// For each system, the mean over its runs.
    std::vector<double> scores{};
  };
  std::vector<Bucket> buckets;
};

using WordFrequencies = std::map<std::string, std::size_t, std::less<>>;

void count_words(std::string_view line, Tokenizer tokenizer, WordFrequencies& frequencies);

/// The length is that of the first reference, in tokens.
Breakdown bleu_by_length(const Evaluation& evaluation);
/// Gives the F-measure of words against the first reference, from 0 to 100.
Breakdown word_accuracy_by_frequency(const Evaluation& evaluation, const WordFrequencies& frequencies);

/// Returns the run whose BLEU is the median, or the lower of the two in the middle.
const ScoredRun& median_run(const ScoredSystem& system);
/// Returns up to `count` sentences on which `winner` has the higher chrF, with the largest lead first.
std::vector<std::size_t> largest_leads(const ScoredRun& winner, const ScoredRun& loser, std::size_t count);

}  // namespace graft::program

// Back-off by the definition, and random models and bracketings to compare with it.
#pragma once

#include <algorithm>
#include <map>
#include <random>
#include <string>
#include <vector>

#include "graft/io/arpa.hpp"

namespace graft::lm_testing {

using Words = std::vector<std::string>;

struct NaiveModel {
  struct Scores {
    float probability;
    float backoff;
  };
  std::size_t order;
  std::map<Words, Scores> ngrams;

  double probability(Words ngram) const {
    double backoffs = 0;
    for (; !ngrams.contains(ngram); ngram.erase(ngram.begin())) {
      const auto context = ngrams.find({ngram.begin(), ngram.end() - 1});
      if (context != ngrams.end() && ngram.size() <= order) backoffs += context->second.backoff;
    }
    return backoffs + ngrams.at(ngram).probability;
  }

  double score(Words words) const {
    words.emplace_back("</s>");
    Words history{"<s>"};
    double total = 0;
    for (const std::string& word : words) {
      history.push_back(ngrams.contains({word}) ? word : "<unk>");
      if (history.size() > order) history.erase(history.begin());
      total += probability(history);
    }
    return total;
  }

  std::string arpa() const {
    std::string header = "\\data\\\n";
    std::string body;
    for (std::size_t length = 1; length <= order; ++length) {
      body += "\n\\" + std::to_string(length) + "-grams:\n";
      std::size_t count = 0;
      for (const auto& [words, scores] : ngrams) {
        if (words.size() != length) continue;
        body += format_number(scores.probability) + '\t' + join_tokens(words);
        body += scores.backoff == 0 ? "\n" : '\t' + format_number(scores.backoff) + '\n';
        ++count;
      }
      header += "ngram " + std::to_string(length) + '=' + std::to_string(count) + '\n';
    }
    return header + body + "\n\\end\\\n";
  }
};

inline NgramModel from_arpa(const std::string& text, const Reporter& reporter = {}) {
  LineReader lines = LineReader::from_text(text, "lm");
  return read_arpa(lines, reporter);
}

inline std::string to_arpa(const NgramModel& model) {
  std::string text;
  write_arpa(model, [&](std::string_view piece) { text += piece; });
  return text;
}

inline Words random_words(std::mt19937& random, std::size_t longest, unsigned letters) {
  Words words(random() % (longest + 1));
  for (std::string& word : words) word = std::string(1, static_cast<char>('a' + random() % letters));
  return words;
}

inline std::vector<Words> random_corpus(std::mt19937& random, std::size_t size, std::size_t longest,
                                        unsigned letters) {
  std::vector<Words> corpus(size);
  for (Words& words : corpus) words = random_words(random, longest, letters);
  return corpus;
}

/// The corpus's n-grams with arbitrary scores. Pruning spares unigrams, but neither contexts nor suffixes.
inline NaiveModel random_model(std::mt19937& random, const std::vector<Words>& corpus, std::size_t order,
                               unsigned pruned_percent) {
  const auto score = [&] { return -static_cast<float>(1 + random() % 200) / 100; };
  NaiveModel model{order, {{{"<unk>"}, {score(), 0}}}};
  for (Words words : corpus) {
    words.insert(words.begin(), "<s>");
    words.emplace_back("</s>");
    for (auto first = words.begin(); first != words.end(); ++first) {
      for (Words ngram; ngram.size() < order && first + ngram.size() != words.end();) {
        ngram.push_back(first[ngram.size()]);
        model.ngrams[ngram] = {score(), random() % 3 == 0 ? 0 : score() + 0.5F};
      }
    }
  }
  std::erase_if(model.ngrams,
                [&](const auto& entry) { return entry.first.size() > 1 && random() % 100 < pruned_percent; });
  return model;
}

/// Joins random neighbours until one phrase is left, with some empty phrases mixed in.
inline LmScored random_bracketing(std::mt19937& random, const NgramModel& model, const Words& words) {
  std::vector<LmScored> parts(1);
  for (const std::string& word : words) {
    parts.push_back(model.word(model.index(word)));
    if (random() % 8 == 0) parts.emplace_back();
  }
  while (parts.size() > 1) {
    const auto part = parts.begin() + random() % (parts.size() - 1);
    const LmScored joined = model.join(part[0].state, part[1].state);
    part[0] = {joined.state, part[0].score + part[1].score + joined.score};
    parts.erase(part + 1);
  }
  return parts[0];
}

/// Collects warnings, a line each.
inline Reporter reporter_into(std::string& warnings) {
  return {.on_warning = [&warnings](std::string_view text) { (warnings += text) += '\n'; }};
}

}  // namespace graft::lm_testing

// Fuzz targets for the readers of trees, links, n-best lists and ARPA files.
#pragma once

#include <optional>
#include <vector>

#include "fuzz/target.hpp"
#include "graft/align/symmetrize.hpp"
#include "graft/io/arpa.hpp"
#include "graft/io/links.hpp"
#include "graft/io/nbest_reader.hpp"
#include "graft/io/sentence_reader.hpp"
#include "graft/tree/map_words.hpp"
#include "graft/tree/phrase_view.hpp"

namespace graft::fuzz {

/// Nothing stands for a sentence that was refused.
inline std::vector<std::optional<Sentence>> read_all(LineReader lines, InputFormat format,
                                                     std::size_t most) try {
  SentenceReader reader(std::move(lines), {.format = format});
  std::vector<std::optional<Sentence>> sentences;
  while (true) {
    expect(sentences.size() <= most, "every sentence consumes input");
    try {
      auto sentence = reader.next();
      if (!sentence) return sentences;
      for (const std::string_view word : tokens(*sentence)) {
        expect(split_tokens(word) == std::vector{word}, "a word is one token");
      }
      sentences.push_back(std::move(sentence));
    } catch (const BadLine& error) {
      expect(error.line() > 0, "a bad sentence names its line");
      sentences.emplace_back();
    }
  }
} catch (const DataError& error) {
  expect(std::string_view(error.what()).find("input:") != std::string_view::npos,
         "a file that is refused whole is named");
  return {};
}

inline std::vector<Sentence> read_both_ways(std::string_view bytes, InputFormat format) {
  const auto all = read_all(lines_of(bytes), format, bytes.size());
  expect(all == read_all(trickle_of(bytes), format, bytes.size()), "how bytes arrive changes nothing");
  std::vector<Sentence> good;
  for (const auto& sentence : all) {
    if (sentence) good.push_back(*sentence);
  }
  return good;
}

inline std::string same_word(std::string_view word) { return std::string(word); }

inline void conllu(std::string_view bytes) {
  for (const Sentence& sentence : read_both_ways(bytes, InputFormat::conllu)) {
    const auto& tree = std::get<DependencyTree>(sentence);
    expect(ConlluReader(lines_of(format_conllu(tree))).next() == tree, "a written tree reads back");
    expect(map_words(tree, same_word) == tree, "mapping words keeps the rest");
    const PhraseTree view = phrase_view(tree);
    expect(tokens(view) == tokens(tree), "the phrase view keeps the words");
  }
}

inline void brackets(std::string_view bytes) {
  for (const Sentence& sentence : read_both_ways(bytes, InputFormat::brackets)) {
    const auto& tree = std::get<PhraseTree>(sentence);
    const PhraseTree again = parse_brackets(format_brackets(tree));
    expect(again.word_count() == tree.word_count(), "a written tree keeps its words");
    expect(map_words(tree, same_word) == tree, "mapping words keeps the rest");
  }
}

inline void links(std::string_view bytes) {
  const std::vector<PairLengths> lengths{{3, 4}, {5, 2}};
  try {
    LineReader lines = lines_of(bytes);
    const std::vector<Links> all = read_links(lines);
    for (const Links& line : all) expect(parse_links(format_links(line)) == line, "written links read back");
    if (all.size() >= 2) {
      const Links grown = symmetrize(all[0], all[1], Symmetrization::grow_diag_final_and);
      expect(std::ranges::includes(symmetrize(all[0], all[1], Symmetrization::in_either), grown),
             "joining invents no link");
    }
    LineReader again = lines_of(bytes);
    const std::vector<Links> checked = read_links(again, lengths);
    for (std::size_t pair = 0; pair < lengths.size(); ++pair) {
      for (const Link link : checked.at(pair)) {
        expect(link.source < lengths[pair].source && link.target < lengths[pair].target,
               "links are in range");
      }
    }
  } catch (const DataError& error) {
    expect_named(error);
  }
}

inline void arpa(std::string_view bytes) {
  NgramModel model;
  try {
    LineReader lines = lines_of(bytes);
    model = read_arpa(lines);
  } catch (const DataError& error) {
    return expect_named(error);
  }
  std::string text;
  write_arpa(model, [&](std::string_view part) { text += part; });
  LineReader written = lines_of(text);
  const NgramModel again = read_arpa(written);
  float largest = 1;
  bool above_one = false;
  for (const auto& ngram : model.table().slots()) {
    largest = std::max({largest, std::abs(ngram.probability), std::abs(ngram.backoff)});
    above_one |= ngram.probability > 0;
  }
  std::vector<std::string_view> words;
  LmScored phrase;
  for (const std::string_view word : {"a", "b", "a", "a", "c", "b", "z"}) {
    words.insert(words.begin(), word);
    const LmScored first = model.word(model.index(word));
    const LmScored joined = model.join(first.state, phrase.state);
    phrase = {joined.state, first.score + joined.score + phrase.score};
    const double whole = model.score_sentence(words);
    const auto agrees = [&](double score) { return std::abs(score - whole) <= 1e-3 * largest; };
    expect(agrees(phrase.score + model.finish(phrase.state)), "phrases sum to the sentence's score");
    expect(above_one || agrees(again.score_sentence(words)), "a written model scores the same");
  }
}

inline void nbest(std::string_view bytes) try {
  const NbestLists lists = read_nbest(lines_of(bytes));
  for (const auto& list : lists.sentences) {
    expect(!list.empty(), "no sentence is missing");
    for (const Translation& one : list) {
      expect(one.features.size() == std::ssize(lists.feature_names) && one.features.allFinite(),
             "every line has a number for every name");
    }
  }
} catch (const DataError& error) {
  expect_named(error);
}

}  // namespace graft::fuzz

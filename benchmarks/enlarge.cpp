// Writes a synthetic corpus some times the size of a real one, and prints how words and trigrams grow in
// both.
//
//   bench-enlarge REAL_FOLDER TARGET_LANGUAGE TIMES NEW_FOLDER [SEED]
//
// The real pairs come first, and a smaller corpus of one seed is the start of a larger one. The sentences are
// for measuring time and memory. They are not good text, and say nothing of translation quality.
#include <cmath>
#include <filesystem>
#include <iostream>
#include <list>

#include "graft/core/id_map.hpp"
#include "graft/io/brackets.hpp"
#include "graft/io/conllu.hpp"
#include "graft/io/links.hpp"
#include "graft/io/output_file.hpp"
#include "input.hpp"
#include "support/pair_generator.hpp"

namespace graft::bench {
namespace {

std::vector<ParsedPair> read_parsed_pairs(const std::filesystem::path& folder, const std::string& language) {
  const auto open = [&](const std::string& kind) {
    return program::open_text(folder / ("train." + kind + ".gz"));
  };
  ConlluReader dependencies(open("en.conllu"));
  BracketReader source(open("en.ptb"));
  BracketReader target(open(language + ".ptb"));
  std::vector<ParsedPair> pairs;
  while (auto tree = dependencies.next()) {
    pairs.push_back(
        {std::move(*tree), source.next().value_or(PhraseTree()), target.next().value_or(PhraseTree()), {}});
    if (pairs.back().source.word_count() != pairs.back().dependencies.size() || pairs.back().target.empty()) {
      throw DataError(source.name(), source.line_number(),
                      "the trees of this pair are not all of one sentence");
    }
  }
  std::vector<PairLengths> lengths;
  lengths.reserve(pairs.size());
  for (const ParsedPair& pair : pairs)
    lengths.push_back({pair.source.word_count(), pair.target.word_count()});
  for (std::size_t file = 0; file < link_files.size(); ++file) {
    LineReader lines = open(link_files[file]);
    std::vector<Links> links = read_links(lines, lengths);
    for (std::size_t pair = 0; pair < pairs.size(); ++pair) pairs[pair].links[file] = std::move(links[pair]);
  }
  return pairs;
}

class Variety {
 public:
  void add(const ParsedPair& pair) {
    const std::vector<WordId> ids = words_.add_all(tokens(pair.dependencies));
    for (std::size_t i = 2; i < ids.size(); ++i) trigrams_[hash_values(ids[i - 2], ids[i - 1], ids[i]) >> 1U];
    length_ += ids.size();
    ++pairs_;
  }

  /// The power of the text's length by which words have grown since the last row.
  double print_row() {
    const std::array<std::size_t, 3> now{length_, words_.size(), trigrams_.size()};
    const auto growth = [&](std::size_t i) {
      return std::log(static_cast<double>(now[i]) / static_cast<double>(before_[i]));
    };
    const auto power = [&](std::size_t i) {
      return before_[0] == 0 ? "" : format_fixed(growth(i) / growth(0), 2);
    };
    std::cout << "| " << pairs_ << " | " << now[0] << " | " << now[1] << " | " << power(1) << " | " << now[2]
              << " | " << power(2) << " |\n";
    const double word_power = growth(1) / growth(0);
    before_ = now;
    return word_power;
  }

 private:
  Vocabulary words_;
  IdMap<bool> trigrams_;
  std::size_t length_ = 0;
  std::size_t pairs_ = 0;
  std::array<std::size_t, 3> before_{};
};

class CorpusFiles {
 public:
  CorpusFiles(const std::filesystem::path& folder, const std::string& language) {
    std::filesystem::create_directories(folder);
    std::vector<std::string> kinds{"en.conllu", "en.ptb", language + ".ptb", language + ".txt"};
    kinds.insert(kinds.end(), link_files.begin(), link_files.end());
    for (const std::string& kind : kinds) files_.emplace_back(folder / ("train." + kind));
  }

  void write(const ParsedPair& pair) {
    auto file = files_.begin();
    (file++)->write(format_conllu(pair.dependencies));
    (file++)->write(format_brackets(pair.source) + '\n');
    (file++)->write(format_brackets(pair.target) + '\n');
    (file++)->write(join_tokens(tokens(pair.target)) + '\n');
    for (const Links& links : pair.links) (file++)->write(format_links(links) + '\n');
  }
  void commit() {
    for (OutputFile& file : files_) file.commit();
  }

 private:
  std::list<OutputFile> files_;
};

void enlarge(const std::vector<std::string>& arguments) {
  const bool fits = arguments.size() == 4 || arguments.size() == 5;
  const auto times = parse_number<std::size_t>(fits ? arguments[2] : "");
  const auto seed = parse_number<std::uint64_t>(arguments.size() == 5 ? arguments[4] : "1");
  if (!times || !seed)
    throw UsageError("usage: bench-enlarge REAL_FOLDER TARGET_LANGUAGE TIMES NEW_FOLDER [SEED]");
  const std::vector<ParsedPair> real = read_parsed_pairs(arguments[0], arguments[1]);
  std::cout << "| pairs | source words | distinct | power | distinct trigrams | power |\n"
            << "| --- | --- | --- | --- | --- | --- |\n";
  Variety variety;
  double heaps_power = 0;
  // Every other pair, since the style of a corpus drifts from its start to its end.
  for (const std::size_t first : {0, 1}) {
    for (std::size_t pair = first; pair < real.size(); pair += 2) variety.add(real[pair]);
    heaps_power = variety.print_row();
  }
  CorpusFiles files(arguments[3], arguments[1]);
  for (const ParsedPair& pair : real) files.write(pair);
  PairGenerator generator(real, heaps_power, *seed);
  for (std::size_t size = 2; size <= *times; ++size) {
    for (std::size_t made = 0; made < real.size(); ++made) {
      const ParsedPair pair = generator.next();
      files.write(pair);
      variety.add(pair);
    }
    if (size == 2 || size == 10 || size == *times) variety.print_row();
  }
  files.commit();
}

}  // namespace
}  // namespace graft::bench

int main(int argc, char** argv) {
  try {
    graft::bench::enlarge({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}

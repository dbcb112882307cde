// Reads ARPA files as KenLM, SRILM and IRSTLM write them, pruned or not (docs/language-model.md lists the
// variations). A malformed or truncated file throws DataError with the line and the cause.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/core/numbers.hpp"
#include "graft/core/reporter.hpp"
#include "graft/core/tokens.hpp"
#include "graft/io/line_reader.hpp"
#include "graft/lm/detail/ngram_builder.hpp"
#include "graft/lm/ngram_model.hpp"

namespace graft {

namespace detail {

class ArpaReader {
 public:
  ArpaReader(LineReader& lines, const Reporter& reporter) : lines_(lines), reporter_(reporter) {}

  NgramModel read() && {
    read_header();
    const LineReader::Filter normalise = lines_.take_bytes_as_they_are();
    NgramBuilder builder(read_unigrams());
    std::vector<WordId> ids;
    for (std::size_t order = 2; order <= counts_.size(); ++order) {
      read_section(order, [&](float probability, float backoff) {
        ids.clear();
        for (const std::string_view word : words_) ids.push_back(id_of(word));
        if (!builder.add(ids, probability, backoff)) repeated_.note(lines_);
      });
    }
    if (line_ != "\\end\\") fail("expected \\end\\ after the orders that the header counts");
    // Reading on lets a compressed source check its trailer.
    while (lines_.next()) {
    }
    report(positive_, "positive log probabilities were read as 0");
    report(repeated_, "repeated n-grams were ignored");
    return {normalised(normalise), std::move(builder).take(), counts_.size()};
  }

 private:
  /// The tools that write these files split at nothing else.
  static constexpr std::string_view blanks = " \t";
  static constexpr float missing_unknown_score = -100;

  // A fault that is worth one warning, however often it occurs.
  struct Blemish {
    std::size_t count = 0;
    std::size_t first_line = 0;
    void note(const LineReader& lines) {
      if (count++ == 0) first_line = lines.line_number();
    }
  };

  [[noreturn]] void fail(const std::string& cause) const {
    throw DataError(lines_.name(), lines_.line_number(), cause);
  }

  void report(const Blemish& blemish, const std::string& what) const {
    if (blemish.count == 0) return;
    reporter_.warn(lines_.name() + ':' + std::to_string(blemish.first_line) + ": " + what + " (" +
                   std::to_string(blemish.count) + " in all)");
  }

  // Moves to the next line that is not blank.
  void advance() {
    do {
      const auto line = lines_.next();
      if (!line) fail("the file ends before \\end\\: it is truncated");
      line_ = line->substr(std::min(line->find_first_not_of(blanks), line->size()));
    } while (trim(line_).empty());
  }

  std::string_view take_field() {
    const std::string_view field = line_.substr(0, line_.find_first_of(blanks));
    line_.remove_prefix(std::min(line_.find_first_not_of(blanks, field.size()), line_.size()));
    return field;
  }

  /// A word gets the spelling that input will have, unless another word has that already.
  Vocabulary normalised(const LineReader::Filter& normalise) const {
    Vocabulary words;
    for (WordId id = 0; id < vocabulary_.size(); ++id) {
      std::string word(vocabulary_.spell(id));
      if (normalise && find_bad_utf8(word) == std::string_view::npos) normalise(word);
      const bool is_free = vocabulary_.find(word) == no_id && words.find(word) == no_id;
      words.add(is_free ? word : vocabulary_.spell(id));
    }
    return words;
  }

  void read_header() {
    while (line_ != "\\data\\") {
      const auto line = lines_.next();
      if (!line) throw DataError(lines_.name(), 0, "this is not an ARPA file: it has no \\data\\ line");
      line_ = trim(*line);
      // Both look like ARPA further down, but their numbers mean something else.
      if (line_ == "iARPA" || line_.starts_with("qARPA")) {
        fail("this is IRSTLM's own format; convert it with compile-lm --text=yes");
      }
    }
    for (advance(); counts_.empty() || !line_.starts_with('\\'); advance()) {
      std::string text(line_);
      std::erase_if(text, is_separator);
      const std::string order = std::to_string(counts_.size() + 1);
      const std::string start = "ngram" + order + '=';
      const auto count =
          text.starts_with(start) ? parse_number<std::size_t>(text.substr(start.size())) : std::nullopt;
      if (!count) fail("expected 'ngram " + order + "=COUNT'");
      counts_.push_back(*count);
    }
  }

  // Calls `add(probability, backoff)` for each entry, with its words in words_.
  template <class Add>
  void read_section(std::size_t order, Add add) {
    const std::string name = std::to_string(order) + "-grams";
    const std::size_t promised = counts_[order - 1];
    if (line_ != '\\' + name + ':') {
      if (promised == 0) return;
      fail("expected \\" + name + ':');
    }
    const std::string task = "reading " + name;
    std::size_t count = 0;
    for (advance(); !line_.starts_with('\\'); advance()) {
      float probability = score_of(take_field(), "log probability");
      if (probability > 0) {
        positive_.note(lines_);
        probability = 0;
      }
      words_.clear();
      while (words_.size() < order && !line_.empty()) words_.push_back(take_field());
      if (words_.size() < order) fail("too few words for the " + name);
      const float backoff = line_.empty() ? 0 : score_of(take_field(), "backoff");
      if (!line_.empty()) fail("too many fields for the " + name);
      add(probability, order == counts_.size() ? 0 : backoff);
      if (++count % 65536 == 0) reporter_.progress(task, count, promised);
    }
    if (count != promised) {
      fail("the header counts " + std::to_string(promised) + ' ' + name + ", but there are " +
           std::to_string(count));
    }
  }

  float score_of(std::string_view text, std::string_view what) const {
    auto score = parse_number<float>(text);
    if (!score) {
      const auto wide = parse_number<double>(text);
      if (wide && *wide < 1) score = *wide < -1 ? log_zero : 0;  // Too far below 0 for a float, or too near.
    }
    if (!score || *score == INFINITY) fail('\'' + std::string(text) + "' is not a " + std::string(what));
    return std::isinf(*score) ? log_zero : *score;
  }

  NgramList read_unigrams() {
    struct Scores {
      float probability;
      float backoff;
    };
    Vocabulary listed;
    std::vector<Scores> scores;
    read_section(1, [&](float probability, float backoff) {
      if (listed.add(words_[0]) < scores.size()) return repeated_.note(lines_);
      scores.push_back({probability, backoff});
    });
    // Beside <unk>, <UNK> is an ordinary word.
    if (listed.find("<unk>") == no_id) unknown_spelling_ = "<UNK>";
    for (WordId id = 0; id < listed.size(); ++id) {
      if (listed.spell(id) != unknown_spelling_) vocabulary_.add(listed.spell(id));
    }
    NgramList unigrams = unigram_list(vocabulary_.size());
    unigrams[unigram_id(unknown_word)].probability = missing_unknown_score;
    unigrams[unigram_id(sentence_begin)].probability = log_zero;
    for (WordId id = 0; id < listed.size(); ++id) {
      Ngram& unigram = unigrams[unigram_id(id_of(listed.spell(id)))];
      unigram.probability = scores[id].probability;
      unigram.backoff = scores[id].backoff;
    }
    if (listed.find(unknown_spelling_) == no_id) {
      reporter_.warn(lines_.name() + ": there is no <unk>; unknown words get the log probability -100");
    }
    if (listed.find("</s>") == no_id) {
      reporter_.warn(lines_.name() + ": there is no </s>; ending a sentence gets the log probability 0");
    }
    return unigrams;
  }

  WordId id_of(std::string_view word) const {
    const WordId id = vocabulary_.find(word);
    if (id != no_id) return id;
    if (word != unknown_spelling_) fail("the word '" + std::string(word) + "' is not among the 1-grams");
    return unknown_word;
  }

  LineReader& lines_;
  const Reporter& reporter_;
  std::string_view line_;
  std::vector<std::string_view> words_;
  std::vector<std::size_t> counts_;
  Vocabulary vocabulary_ = reserved_vocabulary();
  std::string_view unknown_spelling_ = "<unk>";
  Blemish positive_;
  Blemish repeated_;
};

}  // namespace detail

/// The whole file as a model. Throws DataError.
inline NgramModel read_arpa(LineReader& lines, const Reporter& reporter = {}) {
  return detail::ArpaReader(lines, reporter).read();
}

}  // namespace graft

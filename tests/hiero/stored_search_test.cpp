// What training chooses by its corpus: the search to store, and the rules that it can spare.
#include "graft/systems/hiero/decoder.hpp"
#include "graft/systems/hiero/detail/rule_shares.hpp"
#include "graft/systems/hiero/train.hpp"
#include "support/catch.hpp"

namespace graft::hiero::stored_search_tests {

Corpus<Tokens> corpus_of(std::size_t pairs, bool is_reversed) {
  const Tokens words{"a", "b"};
  Corpus<Tokens> corpus;
  while (corpus.size() < pairs)
    corpus.add(words, words, is_reversed ? Links{{0, 1}, {1, 0}} : Links{{0, 0}, {1, 1}});
  return corpus;
}

DecodeOptions search_for(std::size_t pairs, bool is_reversed) {
  return stored_options<DecodeOptions>(
      train(corpus_of(pairs, is_reversed), {.extraction = {.max_phrase = 3}, .span_words = 0}));
}

TEST_CASE("a corpus reorders long sentences only if it is long, reordered and large enough to tell") {
  const auto verdict = [](std::size_t pairs, std::size_t length, bool is_reversed) {
    Bitext bitext;
    while (bitext.size() < pairs) bitext.add(Tokens(length, "word"), Tokens(length, "word"));
    return reorders_long_sentences(bitext, corpus_of(pairs, is_reversed).links);
  };
  CHECK(verdict(1000, 21, true));
  CHECK_FALSE(verdict(1000, 20, true));
  CHECK_FALSE(verdict(1000, 21, false));
  CHECK_FALSE(verdict(999, 21, true));
}

TEST_CASE("only a model of a corpus that reorders can swap two phrases by a rule without words") {
  const bool is_reversed = GENERATE(true, false);
  const auto decoder =
      make_decoder(train(corpus_of(1000, is_reversed)), {.search = SearchOptions::unpruned(), .min_unit = 0});
  const auto found = decoder.translate(split_tokens("unknown words"), {.size = 100});
  CHECK(std::ranges::count(found, Tokens{"words", "unknown"}, &Translation::words) == (is_reversed ? 1 : 0));
}

TEST_CASE("hiero stores longer spans and a wider beam only for a corpus that is seen to reorder") {
  const DecodeOptions wide = search_for(1000, true);
  CHECK(wide.chart.max_span == 6);
  CHECK(wide.search.beam > DecodeOptions{}.search.beam);
  CHECK(to_settings(search_for(999, true)) == to_settings(DecodeOptions{}));
}

TEST_CASE("hiero stores a narrow search only if at most one pair of links in 25 crosses") {
  const auto search_with = [](std::size_t reversed, std::size_t max_phrase) {
    Corpus<Tokens> corpus = corpus_of(1000, false);
    std::fill_n(corpus.links.begin(), reversed, Links{{0, 1}, {1, 0}});
    return stored_options<DecodeOptions>(
        train(corpus, {.extraction = {.max_phrase = max_phrase}, .span_words = 0}));
  };
  CHECK(search_with(40, 10).search.beam < DecodeOptions{}.search.beam);
  CHECK(search_with(40, 10).chart.max_span == 7);
  CHECK(search_with(40, 12).chart.max_span == 0);
  CHECK(to_settings(search_with(41, 10)) == to_settings(DecodeOptions{}));
}

TEST_CASE("a huge corpus spares the once-seen rules that are loose, poor or made of common words") {
  const auto is_spared = [](const std::vector<Symbol>& source, std::size_t rarest, float loose,
                            float direct) {
    detail::Scores scores{};
    scores[detail::loose] = loose;
    scores[detail::direct] = direct;
    return detail::is_needless_singleton({source, {}, 1, 1, rarest}, scores, -1);
  };
  const Symbol word = Symbol::word(0);
  CHECK_FALSE(is_spared({word}, 100, 1, -9));
  CHECK_FALSE(is_spared({word, word}, 100, 0, -3));
  CHECK(is_spared({word, word}, 1, 1, -1));
  CHECK(is_spared({word, word}, 1, 0, -5));
  CHECK(is_spared({word, word, word}, 100, 0, -1));
  CHECK_FALSE(is_spared({word, word, word}, 5, 0, -1));
  CHECK_FALSE(is_spared({word, Symbol::variable(0), word}, 100, 0, -1));
}

}  // namespace graft::hiero::stored_search_tests

#include <map>
#include <random>
#include <set>

#include "graft/io/links.hpp"
#include "graft/systems/hiero/detail/rule_shares.hpp"
#include "graft/systems/hiero/train.hpp"
#include "hiero/imported.hpp"
#include "support/catch.hpp"

namespace hiero_test {

using Counts = std::map<std::pair<std::string, std::string>, float>;
constexpr HierarchicalOptions chiang{.loose = LooseEdges::none, .glosses = false};

std::string spell(std::span<const Symbol> side, const Vocabulary& words, bool numbers_gaps) {
  Tokens items;
  for (const Symbol symbol : side)
    items.emplace_back(symbol.is_word() ? words.spell(symbol.id())
                       : numbers_gaps   ? "X" + std::to_string(symbol.id() + 1)
                                        : "X");
  return join_tokens(items);
}

Counts extract_all(const Corpus<Tokens>& corpus, const HierarchicalOptions& options) {
  const Bitext bitext = make_bitext(corpus);
  const HierarchicalExtractor extractor(bitext, corpus.links, options);
  Counts counts;
  for (WordId word = 0; word < bitext.source_words.size(); ++word) {
    extractor.extract(word, [&](const ExtractedSide& side) {
      for (const ExtractedRule& rule : side.rules) {
        const std::pair sides(spell(side.source, bitext.source_words, false),
                              spell(rule.target, bitext.target_words, true));
        REQUIRE(counts.emplace(sides, rule.count).second);
      }
    });
  }
  return counts;
}

Tokens words_of(std::string_view text) {
  const auto views = split_tokens(text);
  return {views.begin(), views.end()};
}

struct Box {
  int begin, end, first, last;
  bool has(Link link) const { return link.source >= begin && link.source < end; }
};

std::vector<Box> tight_pairs(int size, const Links& links, int most) {
  std::vector<Box> boxes;
  for (int begin = 0; begin < size; ++begin) {
    for (int end = begin + 1; end <= std::min(size, begin + most); ++end) {
      Box box{begin, end, 99, -1};
      for (const Link link : links) {
        if (box.has(link))
          box = {begin, end, std::min<int>(box.first, link.target), std::max<int>(box.last, link.target)};
      }
      const auto crosses = [&](Link link) {
        return !box.has(link) && link.target >= box.first && link.target <= box.last;
      };
      if (std::ranges::count(links, begin, &Link::source) > 0 &&
          std::ranges::count(links, end - 1, &Link::source) > 0 && box.last - box.first < most &&
          std::ranges::none_of(links, crosses))
        boxes.push_back(box);
    }
  }
  return boxes;
}

/// Chiang's definition, by trying every phrase pair with every one or two inside it.
void add_by_definition(const Tokens& source, const Tokens& target, const Links& links, int most,
                       Counts& counts) {
  const auto boxes = tight_pairs(std::ssize(source), links, most);
  const auto add = [&](const Box& whole, const std::vector<Box>& gaps) {
    Tokens from(source.begin() + whole.begin, source.begin() + whole.end);
    Tokens to(target.begin() + whole.first, target.begin() + whole.last + 1);
    for (std::size_t i = 0; i < gaps.size(); ++i) {
      if (gaps[i].begin < whole.begin || gaps[i].end > whole.end) return;
      for (int at = gaps[i].begin; at < gaps[i].end; ++at)
        from[at - whole.begin] = at == gaps[i].begin ? "X" : "";
      for (int at = gaps[i].first; at <= gaps[i].last; ++at)
        to[at - whole.first] = at == gaps[i].first ? "X" + std::to_string(i + 1) : "";
    }
    std::erase(from, "");
    std::erase(to, "");
    const auto is_own = [&](Link link) {
      return whole.has(link) && std::ranges::none_of(gaps, [&](const Box& gap) { return gap.has(link); });
    };
    if (from.size() <= 5 && std::ranges::any_of(links, is_own))
      ++counts[{join_tokens(from), join_tokens(to)}];
  };
  for (const Box& whole : boxes) {
    add(whole, {});
    for (const Box& first : boxes) {
      add(whole, {first});
      for (const Box& second : boxes) {
        if (second.begin > first.end) add(whole, {first, second});
      }
    }
  }
}

TEST_CASE("extraction gives the rules of Chiang's definition, on random pairs") {
  std::mt19937 random(3);
  std::size_t with_two_gaps = 0;
  for (int trial = 0; trial < 40; ++trial) {
    HierarchicalOptions options = chiang;
    options.max_phrase = 4 + trial % 5;
    Corpus<Tokens> corpus;
    Counts expected;
    while (corpus.size() < 3) {
      Tokens source(1 + random() % 9);
      Tokens target(source.size() + 1);
      std::set<Link> links;
      for (std::string& word : source) word = std::string(1, 'a' + random() % 3);
      for (std::string& word : target) word = std::string(1, 'p' + random() % 3);
      const auto size = static_cast<std::uint16_t>(source.size());
      for (std::uint16_t at = 0; at < size; ++at) {
        if (random() % 6 > 0)
          links.insert({at, static_cast<std::uint16_t>(random() % 4 > 0 ? at : random() % target.size())});
      }
      corpus.add(source, target, {links.begin(), links.end()});
      add_by_definition(source, target, corpus.links.back(), options.max_phrase, expected);
    }
    const Counts found = extract_all(corpus, options);
    for (const auto& [sides, count] : found) REQUIRE(expected[sides] >= count);
    for (const auto& [sides, count] : expected) {
      INFO(sides.first << " -> " << sides.second);
      // Of the extents that a gap at an edge can have, only the smallest is read.
      if (sides.first.starts_with('X') || sides.first.ends_with('X')) {
        REQUIRE(found.lower_bound({sides.first, ""})->first.first == sides.first);
      } else {
        REQUIRE(found.at(sides) == count);
      }
      with_two_gaps += std::ranges::count(sides.first, 'X') / 2;
    }
  }
  CHECK(with_two_gaps > 100);
}

TEST_CASE("Chiang's example gives his three hierarchical rules") {
  Corpus<Tokens> corpus;
  corpus.add(
      words_of("Aozhou shi yu Beihan you bangjiao de shaoshu guojia zhiyi"),
      words_of("Australia is one of the few countries that have diplomatic relations with North Korea"),
      parse_links("0-0 1-1 2-11 3-12 3-13 4-8 5-9 5-10 6-4 6-7 7-5 8-6 9-2 9-3"));
  HierarchicalOptions options = chiang;
  options.max_phrase = 14;
  const Counts rules = extract_all(corpus, options);
  CHECK(rules.contains({"yu X you X", "have X2 with X1"}));
  CHECK(rules.contains({"X de X", "the X2 that X1"}));
  CHECK(rules.contains({"X zhiyi", "one of X1"}));
  // Its smallest phrase pair has the six words "one of the few countries that".
  options.max_phrase = 5;
  CHECK_FALSE(extract_all(corpus, options).contains({"X zhiyi", "one of X1"}));
}

TEST_CASE("rare sides go, loose edges share a count, and a word that is no phrase gets its links") {
  Corpus<Tokens> corpus;
  corpus.add(words_of("a b c"), words_of("p q r"), parse_links("0-0 1-1 2-2"));
  corpus.add(words_of("a b d"), words_of("p q of s"), parse_links("0-0 1-1 2-3"));
  corpus.add(words_of("e f"), words_of("t"), parse_links("0-0 1-0"));
  const Counts rules = extract_all(corpus, {.min_count = 2, .singleton_size = 2});
  CHECK(rules.at({"a X", "p X1"}) == 2);
  CHECK(rules.at({"b c", "q r"}) == 1);
  CHECK_FALSE(rules.contains({"a b c", "p q r"}));
  CHECK_FALSE(rules.contains({"a X c", "p X1 r"}));
  CHECK(rules.at({"d", "of s"}) == 0.5);
  CHECK(rules.at({"e", "t"}) == 0.5);
  CHECK(extract_all(corpus, {.sample = 1}).at({"a", "p"}) == 1);
  CHECK_THROWS_AS(extract_all(corpus, {.max_gaps = 3}), UsageError);
}

/// The target word "wN" gets the id N. hash_bytes() then gives "w1" and "w13 w0" the same hash.
Corpus<Tokens> corpus_of_numbered_words() {
  Tokens source;
  Tokens target;
  Links links;
  for (std::uint16_t i = 0; i < 16; ++i) {
    source.push_back('s' + std::to_string(i));
    target.push_back('w' + std::to_string(i));
    links.push_back({i, i});
  }
  Corpus<Tokens> corpus;
  corpus.add(source, target, links);
  corpus.add({"x"}, {"w1"}, parse_links("0-0"));
  return corpus;
}

TEST_CASE("target sides that hash alike are counted apart") {
  Corpus<Tokens> corpus = corpus_of_numbered_words();
  for (int i = 0; i < 3; ++i) corpus.add({"x"}, {"w13", "w0"}, parse_links("0-0 0-1"));
  REQUIRE(make_bitext(corpus).target_words.find("w13") == (1 ^ 12));
  const Counts rules = extract_all(corpus, chiang);
  CHECK(rules.at({"x", "w1"}) == 1);
  CHECK(rules.at({"x", "w13 w0"}) == 3);
}

TEST_CASE("an inverse probability does not count another target side that hashes alike") {
  const auto inverse_beside = [](const std::string& word) {
    Corpus<Tokens> corpus = corpus_of_numbered_words();
    for (int i = 0; i < 3; ++i) corpus.add({"y"}, {word, "w0"}, parse_links("0-0 0-1"));
    const auto model = hiero::train(corpus, {.span_words = 0, .context = {.passes = 0}}, {.threads = 1});
    const Translation best = hiero::make_decoder(model).translate(Tokens{"x"}).at(0);
    REQUIRE(best.words == Tokens{"w1"});
    return best.features[hiero::detail::inverse];
  };
  CHECK(inverse_beside("w13") == inverse_beside("w14"));
}

TEST_CASE("packed rules read back exactly, or within their rounding") {
  std::mt19937 random(5);
  const Precision precision = GENERATE(Precision::exact, Precision::rounded);
  PackedRules table({"a", "b", "c", "d"});
  Arena arena;
  for (std::uint32_t bundle = 0; bundle < 300; ++bundle) {
    const std::array target{Symbol::variable(1), Symbol::word(random() >> (1 + bundle % 31)),
                            Symbol::variable(0)};
    const std::array scores{static_cast<float>(bundle % 20),
                            std::uniform_real_distribution<float>(-60, 0)(random),
                            std::uniform_real_distribution<float>(-0.1, 1.1)(random), 0.0F};
    const std::array links{
        Link{static_cast<std::uint16_t>(bundle % 17), static_cast<std::uint16_t>(bundle % 18)}};
    table.add_rule({}, precision);
    table.add_rule({target, scores, links}, precision);
    const auto rules = table.bundle(table.close_bundle(), arena);
    REQUIRE(rules.size() == 2);
    CHECK(rules[0].target().empty());
    CHECK(std::ranges::equal(rules[1].target(), target));
    CHECK(std::ranges::equal(rules[1].links(), links));
    for (std::size_t i = 0; i < scores.size(); ++i) {
      const float room = precision == Precision::exact || i == 0 ? 0
                         : scores[i] > 0                         ? 0.02
                                                                 : std::sqrt(-scores[i]) / 30 + 3e-4;
      REQUIRE(std::abs((i < rules[1].scores().size() ? rules[1].scores()[i] : 0) - scores[i]) <= room);
    }
  }
}

}  // namespace hiero_test

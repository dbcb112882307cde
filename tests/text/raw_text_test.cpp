#include "graft/text/raw_text.hpp"

#include <random>

#include "graft/io/conllu.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace raw_text_test {
using namespace graft;

std::string tokenised(std::string_view text) { return join_tokens(texts_of(tokenize(text))); }

TEST_CASE("marks are split off, and numbers, addresses and identifiers stay whole") {
  CHECK(tokenised("\"Yes,\" he said (twice)... ¿qué?") == "\" Yes , \" he said ( twice ) ... ¿ qué ?");
  for (const std::string whole :
       {"3.14", "1,000.5", "12:30", "-1", "os.path", "__init__", "f.__name__", "utf-8", "I/O", "--help",
        "foo-1.0.tar.gz", "a.b+c@example.org", "https://example.org/a_(b)?c=1&d=%20#e", "www.example.org/x"})
    CHECK(
        tokenised(("see (" + whole).append("), ").append(whole).append(".")).ends_with(" , " + whole + " ."));
  CHECK(tokenised("l'homme qu’il jusqu'à dog's don't Ankara'ya 'quoted'") ==
        "l' homme qu’ il jusqu' à dog 's don 't Ankara 'ya ' quoted '");
}

TEST_CASE("scripts without spaces are split by dictionary") {
  CHECK(tokenised("私は学生です。") == "私 は 学生 です 。");
  CHECK(tokenised("我们今天去公园") == "我们 今天 去 公园");
  CHECK(tokenize("ฉันรักภาษาไทย").size() >= 3);
}

TEST_CASE("tokenising loses nothing but white space, on any text") {
  std::mt19937 random(1);
  const std::array<std::string, 24> likely{
      " ", "\u00A0", "\t", "\u3000", "'", "’", ".",      "-",      "@",  "://", "www.", "(",
      ")", "_",      "a",  "E",      "7", "é", "\u0301", "\u200D", "学", "ก",   "\xFF", "\U0001F600"};
  for (int trial = 0; trial < 3000; ++trial) {
    std::string text;
    std::string expected;
    for (auto left = random() % 14; left > 0; --left) {
      std::string piece = likely[random() % likely.size()];
      if (random() % 4 == 0)
        detail::append_utf8(piece = "", 1 + random() % (random() % 2 == 0 ? 0x3000 : 0x10FFFF));
      text += piece;
      if (u_isUWhiteSpace(detail::first_character(piece)) == 0) expected += piece;
    }
    std::string joined;
    CAPTURE(text);
    for (const SpacedToken& token : tokenize(text)) {
      REQUIRE(split_tokens(token.text) == std::vector<std::string_view>{token.text});
      joined += token.text;
    }
    REQUIRE(joined == expected);
  }
}

RawText trained_on(const std::vector<std::pair<std::string, std::string>>& pairs,
                   const RawOptions& options = {}) {
  RawTextTrainer trainer(options);
  for (int copy = 0; copy < 5; ++copy) {
    for (const auto& [source, target] : pairs) trainer.add(source, target);
  }
  return trainer.train();
}

std::string finished(const RawText& raw, const std::string& source, const std::string& target) {
  return raw.finish(raw.target_words(target), raw.source_tokens(source));
}

TEST_CASE("spacing is that of the language") {
  const RawText french = trained_on({{"A", "L'eau est là\u00A0?"},
                                     {"A", "Il dit \"oui\", et \"non\"."},
                                     {"A", "Un mot (deux) ici."},
                                     {"A", "Il crie \"halte\" au chien."}});
  for (const std::string line :
       {"Il voit l'homme (encore)\u00A0?", "Elle lit \"ceci\" et \"cela\", puis dort."})
    CHECK(finished(french, "A", line) == line);
  CHECK(finished(trained_on({{"A", "Dime, ¿dónde vas?"}}), "A", "Pues, ¿qué?") == "Pues, ¿qué?");
  CHECK(finished(trained_on({{"A", "私は学生です。"}, {"A", "彼女が本を読む。"}}), "A", "彼は先生です。") ==
        "彼は先生です。");
}

TEST_CASE("case is the word's usual one, or the source's where the word is new") {
  const RawText raw = trained_on({{"The dog sleeps.", "Der Hund schläft."},
                                  {"The cat sees the dog.", "Die Katze sieht den Hund."},
                                  {"The dog and the cat.", "Der Hund und die Katze."},
                                  {"He has the iPhone.", "Er hat das iPhone."}});
  for (const std::string line : {"Das iPhone sieht die Katze.", "os.Path sieht McGregor und NATO."})
    CHECK(finished(raw, "The os.Path, McGregor, NATO", line) == line);
}

TEST_CASE("Turkish has two letters I when the language is given") {
  const RawText turkish =
      trained_on({{"Yes", "Bu ırmak iyi."}, {"No", "Şu ırmak da iyi."}}, {.target_language = "tr"});
  CHECK(turkish.target_words("IRMAK İYİ") == RawText::Words{"ırmak", "iyi"});
  CHECK(finished(turkish, "Good", "iyi ırmak.") == "İyi ırmak.");
  CHECK(Language().lower("IRMAK") == "irmak");
}

double share_restored(std::span<const std::string> training, std::span<const std::string> test) {
  Packed<std::vector<SpacedToken>> text;
  for (const std::string& line : training) text.push_back(tokenize(line));
  const Spacing spacing(text);
  const auto restored = std::ranges::count_if(test, [&](const std::string& line) {
    auto tokens = tokenize(line);
    spacing.apply(tokens);
    return written_text(tokens) == line;
  });
  return static_cast<double>(restored) / static_cast<double>(test.size());
}

TEST_CASE("spacing learnt from other lines restores most of French PUD") {
  const auto path = testing::corpus_file("data/wild/fr_pud-ud-test.conllu");
  if (!path) return;
  std::vector<std::string> lines;
  for (LineReader reader(*path); const auto line = reader.next();) {
    if (line->starts_with("# text = ")) lines.emplace_back(line->substr(9));
  }
  const std::span<const std::string> all(lines);
  CHECK(share_restored(all.first(800), all.subspan(800)) >= 0.93);
}

}  // namespace raw_text_test

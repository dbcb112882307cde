#include "support/files.hpp"

#include "graft/core/id_map.hpp"
#include "graft/io/line_reader.hpp"
#include "graft/model/binary_file.hpp"
#include "support/catch.hpp"

using namespace graft;
using namespace std::string_literals;

namespace {

std::vector<std::string> lines_by_the_byte(const std::string& text) {
  LineReader reader([source = text_source(text)](std::span<char> buffer) { return source(buffer.first(1)); },
                    "in");
  return read_lines(reader);
}

template <std::uint32_t Version>
struct Stored {
  static constexpr std::string_view file_kind = "stored";
  static constexpr std::uint32_t file_version = Version;
  Vocabulary words;
  IdMap<float> scores;
  std::vector<std::string> names;
  void serialize(auto& archive) { archive(words, scores, names); }
};

struct LargeArray {
  static constexpr std::string_view file_kind = "large";
  static constexpr std::uint32_t file_version = 1;
  FlatArray<std::uint32_t> items;
  void serialize(auto& archive) { archive(items); }
};

}  // namespace

TEST_CASE("a large file opens unread, and damage is caught where it is read") {
  const testing::ScratchFolder folder;
  save_binary(LargeArray{FlatArray<std::uint32_t>(std::vector<std::uint32_t>(3'000'000, 7))},
              folder / "large");
  std::string bytes = testing::read_file(folder / "large");
  bytes[6'000'000] = 9;
  const auto damaged = open_binary<LargeArray>(folder.write("damaged", bytes));
  CHECK(damaged.items[0] == 7);
  CHECK(damaged.items.slice(2'000'000, 3'000'000).back() == 7);
  const auto is_named = mentions("damaged: the file is truncated or corrupt");
  CHECK_THROWS_WITH(damaged.items[1'499'980], is_named);
  CHECK_THROWS_WITH(damaged.items.slice(1'000'000, 2'000'000), is_named);
  CHECK_THROWS_WITH(damaged.items.data(), is_named);
  CHECK(std::ranges::count(open_binary<LargeArray>(folder / "large").items, 7) == 3'000'000);
}

TEST_CASE("line ends, marks and UTF-16 change nothing") {
  const std::vector<std::string> expected{"é", "", "\U0001F600\u2028b"};
  CHECK(lines_by_the_byte("é\n\n\U0001F600\u2028b\n") == expected);
  CHECK(lines_by_the_byte("\uFEFFé \r\n\r\n\uFEFF\U0001F600\u2028b") == expected);
  CHECK(lines_by_the_byte("\xFF\xFE\xE9\0\n\0\n\0\x3D\xD8\0\xDE\x28\x20\x62\0"s) == expected);
  CHECK(lines_by_the_byte("\xFE\xFF\0\xE9\0\n\0\n\xD8\x3D\xDE\0\x20\x28\0\x62"s) == expected);
}

TEST_CASE("a bad line is named, and reading goes on after it") {
  auto reader = LineReader::from_text("caf\xE9\n" + std::string(3 * max_line_bytes, 'a') + "\nfine\n", "in");
  CHECK_THROWS_WITH(reader.next(), mentions("in:1: byte 4 is not UTF-8"));
  CHECK_THROWS_WITH(reader.next(), mentions("in:2: the line is longer"));
  CHECK(*reader.next() == "fine");
  reader.put_back();
  CHECK(*reader.next() == "fine");
  CHECK(reader.line_number() == 3);
  CHECK(!reader.next());
}

TEST_CASE("an output file replaces the old one only on commit") {
  const testing::ScratchFolder folder;
  const auto path = folder.write("out", "old");
  OutputFile(path).write("lost");
  CHECK(testing::read_file(path) == "old");
  OutputFile file(path);
  file.write("new");
  file.commit();
  CHECK(testing::read_file(path) == "new");
  CHECK(std::distance(std::filesystem::directory_iterator(folder.path()), {}) == 1);
}

TEST_CASE("a binary file opens as it was saved, or is refused by name") {
  const testing::ScratchFolder folder;
  Stored<2> saved;
  saved.words.add("chat");
  saved.scores[7] = 0.5F;
  saved.names = {"lm", "words"};
  save_binary(saved, folder / "good");

  auto opened = open_binary<Stored<3>>(folder / "good");
  CHECK(opened.words.find("chat") == 0);
  CHECK(opened.words.add("chien") == 1);
  CHECK(opened.scores.get(7, 0) == 0.5F);
  CHECK(opened.names == saved.names);
  CHECK_THROWS_WITH(open_binary<Stored<1>>(folder / "good"), mentions("upgrade graft"));

  const std::string bytes = testing::read_file(folder / "good");
  for (std::size_t at = 0; at < bytes.size(); at += 3) {
    std::string flipped = bytes;
    flipped[at] ^= 4;
    REQUIRE_THROWS_WITH(open_binary<Stored<2>>(folder.write("flipped", flipped)), mentions("flipped: "));
    REQUIRE_THROWS_WITH(open_binary<Stored<2>>(folder.write("cut", bytes.substr(0, at))), mentions("cut: "));
  }
}

TEST_CASE("an output file keeps writes of any size in order") {
  const graft::testing::ScratchFolder folder;
  std::string expected;
  graft::OutputFile file(folder / "out");
  char letter = 'a';
  for (const std::size_t size : {5, (1 << 21) - 5, 0, 1, 5'000'000, 3}) {
    const std::string part(size, letter++);
    file.write(part);
    expected += part;
  }
  file.commit();
  const bool same = graft::testing::read_file(folder / "out") == expected;
  CHECK(same);
}

TEST_CASE("a library reader given gzip says so") {
  auto reader = graft::LineReader::from_text(std::string("\x1F\x8B\x08\0\xE9", 5), "corpus.gz");
  CHECK_THROWS_WITH(reader.next(), mentions("corpus.gz: it is compressed with gzip") && !mentions("iconv"));
}

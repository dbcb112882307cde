#include "graft/io/links.hpp"

#include "support/catch.hpp"

namespace links_test {
using namespace graft;

std::vector<Links> read(const std::string& text, const std::vector<PairLengths>& lengths) {
  auto reader = LineReader::from_text(text, "links");
  return read_links(reader, lengths);
}

TEST_CASE("a line of links comes back sorted and without repeats") {
  CHECK(format_links(parse_links(" 2-1\t0-10  2-1 0-3")) == "0-3 0-10 2-1");
  CHECK(parse_links("").empty());
  for (const std::string token : {"3", "3-", "-3", "1-2-3", "a-1", "1--2", "65536-0"}) {
    CHECK_THROWS_WITH(parse_links("0-0 " + token, "f", 7), mentions("f:7: '" + token + "' is not a link"));
  }
}

TEST_CASE("a links file is checked against its corpus") {
  const auto links = read("0-1\r\n\n5-5", {{1, 2}, {3, 3}, {0, 6}});
  CHECK(links == std::vector<Links>{{{0, 1}}, {}, {}});
  CHECK_THROWS_WITH(read("0-0\n", {{1, 1}, {1, 1}}), mentions("1 lines of links for 2 sentence pairs"));
  CHECK_THROWS_WITH(read("0-0\n0-2\n", {{1, 1}, {2, 2}}),
                    mentions("links:2: the link 0-2 is outside") && !mentions("swapped"));
  CHECK_THROWS_WITH(read("0-0 2-0\n0-3\n", {{1, 3}, {4, 2}}), mentions("links:1") && mentions("swapped"));
  CHECK_THROWS_WITH(read("1-1 2-2\n", {{2, 2}}), mentions("count from 1"));
}

}  // namespace links_test

#include "graft/core/numbers.hpp"

#include "support/catch.hpp"

TEST_CASE("numbers are read alike with and without the library's from_chars") {
  const std::string text = GENERATE("1", "-0.25", "1e-3", "2E+2", ".5", "5.", "inf", "-Infinity", "nan", "",
                                    "-", "--1", " 1", "1 ", "1e", "0x10", "1,5", "1e999", "e5", "1.2.3");
  INFO(text);
  CHECK(graft::detail::parse_by_stream<double>(text) == graft::parse_number<double>(text));
}

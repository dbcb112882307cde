#include "graft/io/nbest_format.hpp"

#include <random>

#include "graft/core/numbers.hpp"
#include "graft/core/tokens.hpp"
#include "support/catch.hpp"

namespace graft::nbest_format_tests {

std::string line_of(std::vector<std::string> words, double value, double score) {
  const Translation translation{std::move(words), score, Eigen::VectorXd::Constant(1, value), {}, {}};
  std::string line = "before\n";
  append_nbest_line(line, 7, translation, std::vector<std::string>{"lm"});
  return line.substr(7);
}

TEST_CASE("an n-best line escapes bars, and writes no needless digit") {
  CHECK(line_of({"a|b", "||"}, -12.5, 0) == "7 ||| a&#124;b &#124;&#124; ||| lm= -12.5 ||| 0\n");
  CHECK(line_of({}, 10, -0.25) == "7 |||  ||| lm= 10 ||| -0.25\n");
  CHECK(line_of({"a"}, 9.9999999, 1e-9) == "7 ||| a ||| lm= 10 ||| 1e-09\n");
  CHECK(line_of({"a"}, 3.000001, -1234.5) == "7 ||| a ||| lm= 3.000001 ||| -1234.5\n");
}

TEST_CASE("an n-best line keeps six significant digits of any number") {
  std::mt19937 random(1);
  for (int turn = 0; turn < 5000; ++turn) {
    const double value = std::uniform_real_distribution(-1.0, 1.0)(random) * std::pow(10.0, turn % 8 - 3);
    const std::string line = line_of({"a"}, value, 0);
    REQUIRE(parse_number<double>(split_tokens(line).at(5)).value() == Approx(value).epsilon(5.1e-6).scale(0));
  }
}

}  // namespace graft::nbest_format_tests

#include "graft/core/detail/recent_answers.hpp"

#include <string>

#include "support/catch.hpp"

TEST_CASE("a recent answer is worked out once, and is never given for another question") {
  graft::detail::RecentAnswers<std::string> answers;
  int work = 0;
  const auto ask = [&](const std::string& question) {
    return answers.recall(question, [&] {
      ++work;
      return question + '!';
    });
  };
  for (int number = 0; number < 1000; ++number) {
    const std::string question = std::to_string(number);
    REQUIRE(ask(question) == question + '!');
    REQUIRE(ask(question) == question + '!');
  }
  CHECK(work == 1000);
  CHECK(answers.recall("outer", [&] { return ask("inner"); }) == "inner!");

  answers = {};
  CHECK(answers.recall("outer", [] { return std::string("anew"); }) == "anew");
}

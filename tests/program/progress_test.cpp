// What a long job says of its progress.
#include "../../examples/graft/progress.hpp"
#include "support/every_system.hpp"

namespace progress_reports {

using namespace graft::testing;
using graft::program::Progress;

TEST_CASE("progress names each step once, and estimates the time left from the rate so far") {
  Progress progress;
  const auto status = [&](const std::string& task, std::size_t done, std::size_t total, double now) {
    const std::string logged = progress.note(task, done, Progress::Seconds(now)).value_or("");
    return logged + '|' + progress.status(task, done, total, Progress::Seconds(now));
  };
  CHECK(status("reading", 5, 0, 0.5) == "[0:00] reading|reading: 5");
  CHECK(status("parsing", 100, 1000, 65) == "[1:05] parsing|parsing: 100 of 1000");
  CHECK(status("parsing", 110, 1000, 66) == "|parsing: 110 of 1000");
  CHECK(status("parsing", 200, 1000, 75) == "|parsing: 200 of 1000, about 1:20 left");
  CHECK(status("parsing", 0, 1000, 100) == "|parsing: 0 of 1000");
  CHECK(status("parsing", 1, 1000, 110) == "|parsing: 1 of 1000, about 2:46:30 left");
  CHECK(status("writing", 0, 1, 3727) == "[1:02:07] writing|writing");
}

TEST_CASE("train writes a line for each step when its messages go to a file") {
  const ScratchFolder folder;
  const std::string steps = output_of(folder, any_system(), R"(
    graft train --system $S --source $SOURCE --target $TARGET --model m 2>log
    sed -n 's/^\[[0-9]*:[0-9][0-9]\] //p' log >steps
    sort steps | uniq -d | diff - /dev/null
    cat steps)");
  CHECK(steps.starts_with("reading "));
  CHECK_THAT(steps, mentions("\naligning words\n") && mentions("language model"));
  CHECK(steps.ends_with("\nwriting the model\n"));
}

}  // namespace progress_reports

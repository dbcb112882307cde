// Runs the program on each system in turn.
#pragma once

#include <array>
#include <numeric>
#include <string>

#include "support/catch.hpp"
#include "support/program.hpp"

namespace graft::testing {

inline std::string every_system() {
  return GENERATE("treelet", "template", "tree-to-string", "labeling", "transfer", "hiero");
}

/// Every system too, but under the sanitizers, which make the program fifty times as slow. There each test
/// gets the one system that its name picks, unless GRAFT_SLOW_TESTS is set.
inline std::string any_system() {
  if (!sanitized || std::getenv("GRAFT_SLOW_TESTS") != nullptr) return every_system();
  std::cout << "skipped: five of the six systems in most tests of the program, without GRAFT_SLOW_TESTS\n";
  const std::array systems{"treelet", "template", "tree-to-string", "labeling", "transfer", "hiero"};
  const std::string test = Catch::getResultCapture().getCurrentTestName();
  return systems[std::accumulate(test.begin(), test.end(), std::size_t{0}) % systems.size()];
}

/// Runs with $S the system, $M its stored model, $TEST the sample's test trees, and `train FOLDER [OPTIONS]`,
/// which trains on the sample corpus or on $SOURCE, $TARGET and $LINKS. `forget_dev_names FOLDER...` makes
/// models comparable that were tuned on files of different names.
inline Outcome with_model(const ScratchFolder& folder, const std::string& system, const std::string& script) {
  return shell(folder,
               "set -e -o pipefail; S=" + system + "; M='" GRAFT_SOURCE_DIR "'/tests/models/v1/$S" + R"(
    TEST=$SAMPLE/test.en.conllu SOURCE=$SAMPLE/train.en.conllu TARGET=$SAMPLE/train.fr.conllu LINKS=$SAMPLE/train.align
    train() { graft train --system $S --source "$SOURCE" --target "$TARGET" --align "$LINKS" --model "$@"; }
    forget_dev_names() { for model; do sed -i '/"references": \[/,/]/d; /"source": "/d' $model/weights.json; done; }
  )" + script);
}

inline Outcome succeeding(const ScratchFolder& folder, const std::string& system, const std::string& script) {
  Outcome outcome = with_model(folder, system, script);
  INFO(system << ": " << script << '\n' << outcome.out << outcome.err);
  REQUIRE(outcome.status == 0);
  return outcome;
}

inline std::string output_of(const ScratchFolder& folder, const std::string& system,
                             const std::string& script) {
  return succeeding(folder, system, script).out;
}

/// What the script says as it fails with this status.
inline std::string refusal_of(const ScratchFolder& folder, const std::string& system,
                              const std::string& script, int status = 1) {
  const Outcome outcome = with_model(folder, system, script);
  INFO(system << ": " << script << '\n' << outcome.out << outcome.err);
  CHECK(outcome.status == status);
  return outcome.err;
}

inline std::string word_line(std::size_t id, const std::string& form, std::size_t head) {
  return std::to_string(id) + '\t' + form + "\t_\tNOUN\tNN\t_\t" + std::to_string(head) + "\tdep\t_\t_\n";
}

}  // namespace graft::testing

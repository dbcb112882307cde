// Runs the built programs as a user would. For suites whose folder name starts with "program".
#pragma once

#include <sys/wait.h>

#include <cstdlib>
#include <string>

#include "support/files.hpp"

namespace graft::testing {

#ifdef GRAFT_SANITIZED
inline constexpr bool sanitized = true;
#else
inline constexpr bool sanitized = false;
#endif

struct Outcome {
  int status;
  std::string out;
  std::string err;
};

/// Runs a shell command in `folder`, with `graft` and the examples on the PATH and $SAMPLE the sample corpus.
inline Outcome shell(const ScratchFolder& folder, const std::string& command) {
  const ScratchFolder capture;
  const auto script =
      capture.write("script", "export PATH='" GRAFT_BIN_DIR "':\"$PATH\" SAMPLE='" GRAFT_SOURCE_DIR
                              "/examples/sample'\ncd '" +
                                  folder.path().string() + "'\n" + command + '\n');
  const int status = std::system(("bash '" + script.string() + "' </dev/null >'" +
                                  (capture / "out").string() + "' 2>'" + (capture / "err").string() + "'")
                                     .c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read_file(capture / "out"),
          read_file(capture / "err")};
}

}  // namespace graft::testing

#!/usr/bin/env bash
# The tests under Clang's sanitizers. `address` runs the suites with the undefined-behaviour sanitizer too;
# `thread` runs them with the thread sanitizer. Further arguments go to CMake.
set -euo pipefail
cd "$(dirname "$0")/.."

case ${1:-} in
  address) sanitizers=address,undefined ;;
  thread) sanitizers=thread ;;
  *) echo "usage: $0 address|thread" >&2; exit 2 ;;
esac
bash .ci/install catch2 clang-19 libclang-rt-19-dev ninja-build
build=build/sanitize-$1
flags="-gline-tables-only -fsanitize=$sanitizers -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS -DGRAFT_SANITIZED"
# To find uses of a function's variables after it has returned, every call must allocate its frame. Without optimisation
# that is the larger part of the time.
[[ -n ${GRAFT_SLOW_TESTS:-} || $1 != address ]] || flags+=" -fsanitize-address-use-after-return=never"
# The tests start the program thousands of times, and it starts sooner if it need not be relocated.
# Open MPI is not built with them, so it is left out. The tests of core/ run the code for ranks without it.
cmake -S . -B "$build" -G Ninja -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_COMPILER=clang++-19 -DGRAFT_INSTALL=OFF -DGRAFT_WITH_MPI=OFF \
  -DCMAKE_CXX_FLAGS="$flags" -DCMAKE_EXE_LINKER_FLAGS=-no-pie \
  "${@:2}"
cmake --build "$build" --parallel "$(nproc)" --target test-{systems,parts,program}
# A finding must not pass for the exit status 1 that many tests expect.
export {ASAN,UBSAN,TSAN}_OPTIONS=exitcode=99:halt_on_error=1
ctest --test-dir "$build" --parallel "$(nproc)" -R '^(systems|parts|program-.*)$' --output-on-failure --no-tests=error
grep -h '^skipped: ' "$build/Testing/Temporary/LastTest.log" | grep -v GRAFT_DATA | sort -u || true

#!/usr/bin/env bash
# Installs what is missing, builds the program and the tests, and runs those. Arguments go to CMake.
set -euo pipefail
cd "$(dirname "$0")/.."

bash .ci/install catch2 ninja-build git dpkg-dev file libopenmpi-dev openmpi-bin xz-utils bzip2 zstd python3 \
  python3-dev python3-pytest python3-venv pybind11-dev
# Debian's pytest serves only Debian's Python, which need not be the first on the PATH.
python=$(python3 -c 'import pytest, sys; print(sys.executable)' 2>/dev/null || echo /usr/bin/python3)
# Ninja compiles a target's files before the libraries that it links to are ready, which keeps every core busy. CMake
# ignores this choice for a folder that it has configured before.
CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja} cmake -S . -B build -DCMAKE_BUILD_TYPE=Release -DGRAFT_BUILD_TESTS=ON \
  -DGRAFT_BUILD_PYTHON=ON "-DPython_EXECUTABLE=$python" "$@"
cmake --build build --parallel "$(nproc)" --target graft-tests
ctest --test-dir build --parallel "$(nproc)" --output-on-failure --no-tests=error
# CTest hides the output of tests that pass, and with it their notes of what they left out.
grep -h '^skipped: ' build/Testing/Temporary/LastTest.log | sort -u || true

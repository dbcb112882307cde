#!/usr/bin/env bash
# Installs what is missing, builds the program, trains on the sample corpus and prints translations.
set -euo pipefail
cd "$(dirname "$0")/.."

bash .ci/install
cmake -S . -B build -DCMAKE_BUILD_TYPE=Release -DGRAFT_BUILD_TESTS=OFF >&2
cmake --build build --target graft-cli --parallel "$(nproc)" >&2

sample=examples/sample
build/bin/graft train --system treelet --source $sample/train.en.conllu --target $sample/train.fr.txt \
  --align $sample/train.align --model build/sample-model
build/bin/graft translate --model build/sample-model --input $sample/test.en.conllu

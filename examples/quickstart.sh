#!/usr/bin/env bash
# Installs what is missing, builds the program, trains on the sample corpus and translates: its arguments, or else
# the sample's test set and then what is typed.
set -euo pipefail
cd "$(dirname "$0")/.."

bash .ci/install
cmake -S . -B build -DCMAKE_BUILD_TYPE=Release -DGRAFT_BUILD_TESTS=OFF >&2
cmake --build build --target graft-cli --parallel "$(nproc)" >&2

sample=examples/sample
build/bin/graft train --system hiero --raw --source $sample/train.en --target $sample/train.fr --model build/sample-model
translate() { build/bin/graft translate --model build/sample-model "$@"; }
if (($# > 0)); then
  translate <<<"$*"
  exit
fi
translate --input $sample/test.en
if [[ -t 0 ]]; then
  echo "Type a sentence in the words of $sample/train.en, or Ctrl-D to end." >&2
  translate
fi

#!/usr/bin/env bash
# Installs what is missing and builds the program. It trains a parser on the sample's trees and the treelet system on the
# sample's text, and translates: its arguments, or else the sample's test set and then what is typed.
set -euo pipefail
cd "$(dirname "$0")/.."

bash .ci/install
cmake -S . -B build -DCMAKE_BUILD_TYPE=Release -DGRAFT_BUILD_TESTS=OFF >&2
cmake --build build --target graft-cli --parallel "$(nproc)" >&2

sample=examples/sample
build/bin/graft parser train --treebank $sample/train.en.conllu --dev $sample/dev.en.conllu --output build/sample-parser
build/bin/graft train --system treelet --raw --parser build/sample-parser --source $sample/train.en --target $sample/train.fr \
  --model build/sample-model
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

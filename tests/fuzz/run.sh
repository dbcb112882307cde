#!/usr/bin/env bash
# Runs libFuzzer with the address and undefined-behaviour sanitizers on the targets named, or on all.
# FUZZ_SECONDS is the time for each. A finding lands in build/fuzz/findings/TARGET; once it is mended, move it to
# tests/fuzz/findings/TARGET, where the tests replay it.
set -euo pipefail
cd "$(dirname "$0")/../.."

bash .ci/install clang-19 libclang-rt-19-dev xz-utils bzip2 zstd
mkdir -p build/fuzz
fuzzer=build/fuzz/fuzzer
if [[ ! -x $fuzzer || -n $(find include examples/graft tests/fuzz -name '*.?pp' -newer $fuzzer) ]]; then
  clang++-19 -std=c++20 -O1 -gline-tables-only -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
    -D_GLIBCXX_ASSERTIONS -DGRAFT_SOURCE_DIR="\"$PWD\"" -Iinclude -Itests -Iexamples/graft -isystem /usr/include/eigen3 \
    tests/fuzz/fuzzer.cpp examples/graft/{input,unpacking}.cpp -lz -larchive -lexpat -licuuc -o $fuzzer
fi

run() {
  local target=$1 corpus=build/fuzz/corpus/$1 length=1000
  mkdir -p "$corpus" "build/fuzz/findings/$target"
  find tests/fuzz -type f -path "*/$target/*" -exec cp {} "$corpus" \;
  case $target in
    text)
      for seed in tests/fuzz/seeds/{text,conllu,brackets}/*; do
        for packer in gzip xz bzip2 zstd; do $packer <"$seed" >"$corpus/${seed##*/}.$packer"; done
        cat "$corpus/${seed##*/}".{bzip2,gzip,bzip2} >"$corpus/${seed##*/}.joined"
        iconv -f utf-8 -t utf-16 "$seed" >"$corpus/${seed##*/}.utf16"
      done ;;
    folder) cp tests/models/v1/tree-to-string/* "$corpus" && length=40000 ;;
    model | parser) length=49 ;;
  esac
  if GRAFT_FUZZ_TARGET=$target $fuzzer -max_total_time="${FUZZ_SECONDS:-600}" -max_len=$length -len_control=0 -timeout=20 \
    -artifact_prefix="build/fuzz/findings/$target/" "$corpus" 2>"build/fuzz/$target.log"; then
    echo "$target: $(tail -n 1 "build/fuzz/$target.log")"
  else
    echo "$target: FAILED; see build/fuzz/$target.log"
    return 1
  fi
}

(($# > 0)) || set -- text markup corpus conllu brackets links arpa travatar grammar config plf forest nbest folder model parser
export fuzzer ASAN_OPTIONS=quarantine_size_mb=32
export -f run
printf '%s\n' "$@" | xargs -P "$(nproc)" -I TARGET bash -c 'run TARGET'

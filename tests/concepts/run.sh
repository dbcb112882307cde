#!/usr/bin/env bash
# A type that lacks a requirement must fail to compile at the named concept. Arguments: a compiler and its flags.
set -euo pipefail
compile=(env LC_ALL=C "$@" -std=c++20 -fsyntax-only "$(dirname "$0")/mistakes.cpp")

"${compile[@]}"
for concept in Tree Rule HasFeatureNames Feature; do
  if errors=$("${compile[@]}" "-DNOT_A_$concept" 2>&1); then
    echo "a type that is no $concept compiled" >&2
    exit 1
  fi
  if ! grep -qE "(satisfaction of|satisfy|because|expression) '(\(\.\.\. && )?$concept[<']" <<<"$errors"; then
    printf '%s\nthe errors above do not name the concept %s\n' "$errors" "$concept" >&2
    exit 1
  fi
done

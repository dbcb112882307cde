#!/usr/bin/env bash
# A type that lacks a requirement must fail to compile at the named concept, and a slip in a feature with a sentence
# that says what is wrong. Arguments: a compiler and its flags.
set -euo pipefail
compile=(env LC_ALL=C "$@" -std=c++20 -fsyntax-only "$(dirname "$0")/mistakes.cpp")

"${compile[@]}"
for concept in Tree Rule; do
  if errors=$("${compile[@]}" "-DNOT_A_$concept" 2>&1); then
    echo "a type that is no $concept compiled" >&2
    exit 1
  fi
  if ! grep -qE "(satisfaction of|satisfy|because|expression) '(\(\.\.\. && )?$concept[<']" <<<"$errors"; then
    printf '%s\nthe errors above do not name the concept %s\n' "$errors" "$concept" >&2
    exit 1
  fi
done

slips=$(dirname "$0")/slips.cpp
env LC_ALL=C "$@" -std=c++20 -fsyntax-only "$slips"
errors=$(env LC_ALL=C "$@" -std=c++20 -fsyntax-only -DSLIPS "$slips" 2>&1 | grep -E '(error|warning):' || true)
sed -n 's|^ *// says: ||p' "$slips" | while read -r sentence; do
  if ! grep -qF -- "$sentence" <<<"$errors"; then
    printf '%s\nthe errors above do not say: %s\n' "$errors" "$sentence" >&2
    exit 1
  fi
done

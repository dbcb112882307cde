#!/usr/bin/env python3
"""Adds `charlm`, the log probability of a translation's characters, to n-best lines: add_score.py TEXT <LIST."""
import collections
import math
import sys

ORDER = 6


def ngrams(text: str) -> list[str]:
    padded = "\n" * (ORDER - 1) + text + "\n"
    return [padded[start:start + ORDER] for start in range(len(text) + 1)]


with open(sys.argv[1], encoding="utf-8") as corpus:
    counts = collections.Counter(ngram for line in corpus for ngram in ngrams(line.strip()))
contexts: collections.Counter[str] = collections.Counter()
for ngram, count in counts.items():
    contexts[ngram[:-1]] += count

for line in sys.stdin:
    fields = line.split(" ||| ")
    score = sum(math.log((counts[ngram] + 0.1) / (contexts[ngram[:-1]] + 3)) for ngram in ngrams(fields[1]))
    fields[2] += f" charlm= {score:.4f}"
    sys.stdout.write(" ||| ".join(fields))

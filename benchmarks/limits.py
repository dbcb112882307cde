#!/usr/bin/env python3
"""Time and memory of one sentence as it grows to the longest that graft takes, and of one n-best list as k grows.

    GRAFT_DATA=corpora benchmarks/limits.py build/bin/graft en-fr MODEL...

A long sentence is test trees joined end to end, each root under the one before. Cells are CPU seconds and peak MB on
one thread, less what the model takes with no input.
"""
import pathlib
import sys
import tempfile

from support.measure import Argument, data_root, run, table_head, table_row

LENGTHS = (100, 300, 1000)
LIST_SIZES = (1000, 100_000, 1_000_000)
LIST_WORDS = 30


def joined_tree(trees: list[str], most_words: int) -> str:
    rows: list[str] = []
    root = 0
    for tree in trees:
        words = [line.split("\t") for line in tree.splitlines() if line.split("\t")[0].isdigit()]
        start, above = len(rows), root
        if start + len(words) > most_words:
            continue
        for word in words:
            word[0] = str(start + int(word[0]))
            if word[6] == "0":
                root = int(word[0])
            word[6] = str(above if word[6] == "0" else start + int(word[6]))
            rows.append("\t".join(word) + "\n")
    return "".join(rows)


def main() -> None:
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    program, pair, *models = sys.argv[1:]
    trees = (data_root() / "data" / pair / "test.en.conllu").read_text(encoding="utf-8").strip().split("\n\n")
    cases = [(words, 1) for words in LENGTHS] + [(LIST_WORDS, size) for size in LIST_SIZES]
    print(table_head(["model", *(f"{words:,} words" if size == 1 else f"k = {size:,}" for words, size in cases)]))
    with tempfile.TemporaryDirectory() as scratch:
        source = pathlib.Path(scratch, "source")
        for model in models:
            command: list[Argument] = [program, "translate", "--model", model, "--threads", 1]
            idle = run(command)
            cells = [pathlib.Path(model).name]
            for words, size in cases:
                source.write_text(joined_tree(trees, words), encoding="utf-8")
                busy = run([*command, "--input", source, "--nbest", size], keep_output=False)
                cells.append(f"{max(busy.seconds - idle.seconds, 0):.2f} s, {busy.megabytes - idle.megabytes:,.0f} MB")
            print(table_row(cells), flush=True)


if __name__ == "__main__":
    main()

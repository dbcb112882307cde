#!/usr/bin/env python3
"""Speed, parse failures, and time and memory against sentence length of a transfer model, on one thread.

    GRAFT_DATA=corpora benchmarks/transfer.py build/bin/graft MODEL en-tr [options of graft translate]

Times are CPU seconds of the whole process. Long sentences are test sentences joined end to end.
"""
import json
import sys
import tempfile

from support import measure

LENGTHS = (5, 10, 20, 40, 60, 80, 100)
SENTENCES_PER_LENGTH = 5


def run(command: list[str], sentences: list[str]) -> tuple[list[bytes], float, float]:
    """Returns the output lines, the CPU seconds and the peak memory in MB."""
    with tempfile.NamedTemporaryFile() as source:
        source.write("".join(sentence + "\n" for sentence in sentences).encode())
        source.flush()
        result = measure.run([*command, "--input", source.name])
    lines = result.output.splitlines()
    if len(lines) != len(sentences) or not all(lines):
        sys.exit("graft translate lost a sentence")
    return lines, result.seconds, result.megabytes


def main() -> None:
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    program, model, pair, *options = sys.argv[1:]
    command = [program, "translate", "--model", model, "--threads", "1", *options]
    test = measure.data_root() / "data" / pair / f"test.{pair.split('-')[0]}.txt"
    sentences = test.read_text(encoding="utf-8").rstrip("\n").split("\n")

    _, loading, memory = run(command, [])
    print(f"loading: {loading:.2f} s, {memory:.0f} MB")
    _, seconds, memory = run(command, sentences)
    print(f"test set: {len(sentences) / seconds:.0f} sentences/s, {memory:.0f} MB")

    print("words  mean s  worst s  worst MB")
    words = " ".join(sentences).split()
    for length in LENGTHS:
        starts = range(0, length * SENTENCES_PER_LENGTH, length)
        _, times, peaks = zip(*(run(command, [" ".join(words[at : at + length])]) for at in starts))
        print(f"{length:5}  {sum(times) / len(times):6.3f}  {max(times):7.3f}  {max(peaks):8.0f}")

    best = [json.loads(line)["translations"][0] for line in run(command + ["--json"], sentences)[0]]
    for name, holds in (
        ("no parse covers the input", lambda t: t["parse_failed"]),
        ("translated in pieces", lambda t: t["pieces"] > 1),
        ("with a label mismatch", lambda t: t["features"]["sourcemismatch"] + t["features"]["targetmismatch"] > 0),
    ):
        count = sum(map(holds, best))
        print(f"{name}: {count} of {len(best)} ({100 * count / len(best):.1f}%)")


if __name__ == "__main__":
    main()

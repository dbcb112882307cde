#!/usr/bin/env python3
"""Measures what parses are worth from English to Japanese: each system on the best parse and on a forest.

    GRAFT_DATA=corpora benchmarks/syntax.py build/bin/graft --seventh hiero treelet tree-to-string

It trains on the raw text of the Kyoto task, tunes from the default weights with each seed, and gives the mean BLEU by
characters. The time of a forest, which includes making it, is given over that of translating trees that are already parsed.
"""
import argparse
import json
import pathlib
import shlex
import statistics
import tempfile

from support.kyoto_files import LANGUAGES, kyoto_file, train_english_parser, write_seventh
from support.measure import Argument, Task, run, table_head, table_row

COLUMNS = ["system", "parses", "dev BLEU", "test BLEU", "its range", "time over one tree's"]
FOREST_SYSTEMS = ["treelet", "template", "tree-to-string"]


def tuned_bleu(task: Task, parses: str, seed: int) -> tuple[float, float, float]:
    """Returns the BLEU on dev and on test, and the time for test over that for its best trees."""
    weights: list[Argument] = ["--weights", task.model.with_name(f"{task.system}.{parses}.{seed}.json")]
    tuned = task.call("tune", "--source", kyoto_file("dev", "en"), "--reference", kyoto_file("dev", "ja"), "--seed", seed,
                      *weights, *(["--parses", "forest"] if parses == "forest" else []))
    translated = task.call("translate", "--input", kyoto_file("test", "en"), *weights)
    output = task.model.with_name(f"{task.system}.{parses}.{seed}.out")
    output.write_bytes(translated.output)
    scored = run([task.program, "score", output, "--json", "--reference", kyoto_file("test", "ja"), "--tokenize", "char"])
    one_tree = translated
    if parses == "forest":
        one_tree = task.call("translate", "--input", task.model.with_name("test.conllu"), *weights, "--parses", "best")
    return float(tuned.notes.split()[-1]), json.loads(scored.output)["bleu"], translated.seconds / one_tree.seconds


def report(task: Task, seeds: int) -> None:
    for parses in ["none"] if task.system == "hiero" else ["best", "forest"] if task.system in FOREST_SYSTEMS else ["best"]:
        dev, test, times = zip(*(tuned_bleu(task, parses, seed) for seed in range(1, seeds + 1)))
        print(table_row([f"`{task.system}`", parses, f"{statistics.mean(dev):.2f}", f"{statistics.mean(test):.2f}",
                         f"{min(test):.2f} to {max(test):.2f}",
                         f"{statistics.median(times):.1f}" if parses == "forest" else ""]), flush=True)


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    options.add_argument("program")
    options.add_argument("systems", nargs="+", choices=["hiero", "labeling", *FOREST_SYSTEMS])
    options.add_argument("--seventh", action="store_true", help="train on a seventh of the corpus")
    options.add_argument("--seeds", type=int, default=3, help="how many times each system is tuned")
    options.add_argument("--parser", type=pathlib.Path, help="a parser of English; by default one is trained on EWT")
    options.add_argument("--training", default="", help="more options for train, as in --training='--tree-order off'")
    options.add_argument("--keep", type=pathlib.Path, help="a new folder in which to leave the models and their output")
    given = options.parse_intermixed_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = given.keep or pathlib.Path(scratch)
        folder.mkdir(parents=True, exist_ok=not given.keep)
        corpus = write_seventh(folder) if given.seventh else {side: kyoto_file("train", side) for side in LANGUAGES}
        parser = given.parser or train_english_parser(given.program, folder)
        parsed = run([given.program, "parse", "--parser", parser, "--raw", "--input", kyoto_file("test", "en")])
        (folder / "test.conllu").write_bytes(parsed.output)
        print(table_head(COLUMNS), flush=True)
        for system in given.systems:
            task = Task(given.program, system, "en-ja", folder / system)
            task.call("train", "--system", system, "--raw", "--source", corpus["en"], "--target", corpus["ja"],
                      *([] if system == "hiero" else ["--parser", parser]), *shlex.split(given.training))
            report(task, given.seeds)


if __name__ == "__main__":
    main()

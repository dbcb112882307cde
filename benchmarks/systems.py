#!/usr/bin/env python3
"""Trains, tunes and tests systems with their default options, and prints a table of cost and quality.

    GRAFT_DATA=corpora benchmarks/systems.py build/bin/graft treelet:en-fr template:en-fr

Everything runs on one thread. Speed is of the tuned model on the test set, less the time to open the model, and
is also given as a ratio to the first row.
"""
import argparse
import pathlib
import shutil
import statistics
import sys
import tempfile

from support.measure import Argument, Task, run


def sentences_per_second(task: Task, sentences: int) -> float:
    opening = task.call("translate").seconds
    return sentences / (min(task.translate().seconds for _ in range(2)) - opening)


def own_links(task: Task, folder: pathlib.Path) -> tuple[list[Argument], float]:
    forward, reverse = folder / "forward", folder / "reverse"
    corpus: list[Argument] = ["--source", task.source("train"), "--target", task.target("train")]
    aligned = run([task.program, "align", "--threads", 1, *corpus, "--write-forward", forward, "--write-reverse", reverse])
    return ["--forward", forward, "--reverse", reverse], aligned.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program")
    parser.add_argument("runs", nargs="+", metavar="SYSTEM:PAIR")
    parser.add_argument("--seeds", type=int, default=1, help="tuning runs, each from the default weights")
    parser.add_argument("--own-links", action="store_true", help="align the words with graft")
    parser.add_argument("--keep", type=pathlib.Path, help="a folder to leave the tuned models in")
    arguments = parser.parse_args()

    print("| system | pair | align s | train s | train MB | tune s | untuned BLEU | tuned BLEU | sentences/s | ratio |")
    print("|" + " --- |" * 10)
    speeds: list[float] = []
    for name in arguments.runs:
        system, pair = name.split(":")
        with tempfile.TemporaryDirectory() as scratch:
            folder = pathlib.Path(scratch)
            task = Task(arguments.program, system, pair, (arguments.keep or folder) / f"{system}.{pair}")
            links, aligning = own_links(task, folder) if arguments.own_links else (task.given_links(), None)
            trained = task.train(*links)
            untuned = task.translate()
            if task.translate(threads=2).output != untuned.output:
                sys.exit(f"{name} translates differently on two threads")
            shutil.copy(task.model / "weights.json", folder)
            tunings, scores = [], []
            for seed in range(1, arguments.seeds + 1):
                shutil.copy(folder / "weights.json", task.model)
                tunings.append(task.tune("--seed", seed).seconds)
                scores.append(task.bleu(task.translate()))
            speeds.append(sentences_per_second(task, untuned.output.count(b"\n")))
            cells = [
                system,
                pair,
                "" if aligning is None else f"{aligning:.1f}",
                f"{trained.seconds:.1f}",
                f"{trained.megabytes:.0f}",
                f"{statistics.mean(tunings):.1f}",
                f"{task.bleu(untuned):.2f}",
                ", ".join(f"{score:.2f}" for score in scores),
                f"{speeds[-1]:.0f}",
                f"{speeds[-1] / speeds[0]:.2f}",
            ]
            print("| " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()

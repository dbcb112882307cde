#!/usr/bin/env python3
"""Trains, tunes and tests systems with their default options, and prints a table of cost and quality.

    GRAFT_DATA=corpora benchmarks/systems.py build/bin/graft treelet:en-fr template:en-fr

Everything runs on one thread. Speed is of the tuned model on the test set, less the time to open the model; the
models take turns at the end, and the ratio is to the first row. BLEU is the mean over the tuning seeds, and p is of the
worst seed against the better peer.
"""
import argparse
import pathlib
import shutil
import statistics
import sys
import tempfile

from support.measure import Argument, Task, data_root, p_text, run, score, table_head, table_row, time_decoding

COLUMNS = ["pair", "system", "dev BLEU", "test BLEU", "range", "over peer", "p"]
COLUMNS += ["train s", "train MB", "tune s", "model MB"]


def against_peer(task: Task, output: bytes) -> tuple[float, str]:
    """The BLEU of the better peer's stored output, and the p-value of this output's difference from it."""
    reference = task.target("test").read_bytes()
    files = (data_root() / "reference" / task.pair).glob("test.*.txt")
    peers = [file for file in files if file.name.startswith(("test.moses", "test.travatar", "test.cdec"))]
    comparisons = [score(task.program, reference, output, file.read_bytes()) for file in peers]
    best = max(comparisons, key=lambda comparison: comparison["other"]["bleu"])
    return best["other"]["bleu"], p_text(best)


def own_links(task: Task, folder: pathlib.Path) -> tuple[list[Argument], float]:
    forward, reverse = folder / "forward", folder / "reverse"
    corpus: list[Argument] = ["--source", task.source("train"), "--target", task.target("train")]
    aligned = run([task.program, "align", "--threads", 1, *corpus, "--write-forward", forward, "--write-reverse", reverse])
    return ["--forward", forward, "--reverse", reverse], aligned.seconds


def train_and_test(task: Task, folder: pathlib.Path, arguments: argparse.Namespace) -> list[str]:
    links, aligning = own_links(task, folder) if arguments.own_links else (task.given_links(), None)
    trained = task.train(*links)
    shutil.copy(task.model / "weights.json", folder)
    tunings, tests = [], []
    for seed in range(1, arguments.seeds + 1):
        shutil.copy(folder / "weights.json", task.model)
        tunings.append(task.tune("--seed", seed))
        tests.append(task.translate())
    if task.translate(threads=2).output != tests[-1].output:
        sys.exit(f"{task.system}:{task.pair} translates differently on two threads")
    scores = [task.bleu(test) for test in tests]
    peer, p_value = against_peer(task, min(tests, key=task.bleu).output)
    return [
        task.pair,
        task.system,
        f"{statistics.mean(float(tuning.notes.split()[-1]) for tuning in tunings):.2f}",
        f"{statistics.mean(scores):.2f}",
        f"{min(scores):.2f} to {max(scores):.2f}",
        f"{statistics.mean(scores) - peer:+.2f}",
        p_value,
        f"{trained.seconds:.1f}",
        f"{trained.megabytes:.0f}",
        f"{statistics.mean(tuning.seconds for tuning in tunings):.1f}",
        f"{task.megabytes():.0f}",
        *([] if aligning is None else [f"{aligning:.1f}"]),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program")
    parser.add_argument("runs", nargs="+", metavar="SYSTEM:PAIR")
    parser.add_argument("--seeds", type=int, default=1, help="tuning runs, each from the default weights")
    parser.add_argument("--own-links", action="store_true", help="align the words with graft")
    parser.add_argument("--keep", type=pathlib.Path, help="a folder to leave the tuned models in")
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch:
        folder = pathlib.Path(scratch)
        tasks = [
            Task(arguments.program, system, pair, (arguments.keep or folder) / f"{system}.{pair}")
            for system, pair in (name.split(":") for name in arguments.runs)
        ]
        rows = [train_and_test(task, folder, arguments) for task in tasks]
        speeds = [speed for _, speed in time_decoding(tasks)]
    print(table_head(COLUMNS + ["align s"] * arguments.own_links + ["sentences/s", "ratio"]))
    for cells, speed in zip(rows, speeds):
        print(table_row([*cells, f"{speed:.0f}", f"{speed / speeds[0]:.2f}"]))


if __name__ == "__main__":
    main()

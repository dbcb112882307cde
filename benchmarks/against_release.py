#!/usr/bin/env python3
"""Trains, tunes and times two builds of graft in one run, each with its own defaults, on one thread.

    GRAFT_DATA=corpora benchmarks/against_release.py build/bin/graft OLD/bin/graft treelet:en-es transfer:en-fr

A cell has the other build's figure, then this one's. Speed leaves out opening the model.
"""
import argparse
import pathlib
import tempfile
from collections.abc import Sequence

from support.measure import Task, table_head, table_row, time_decoding


def both(values: Sequence[float], digits: int = 0) -> str:
    return " / ".join(f"{value:,.{digits}f}" for value in values)


def compare(tasks: list[Task]) -> list[str]:
    trained = [task.train(*task.given_links()) for task in tasks]
    tuned = [task.tune().seconds for task in tasks]
    old_speed, speed = (speed for _, speed in time_decoding(tasks))
    return [
        both([task.megabytes() for task in tasks]),
        both([one.megabytes for one in trained]),
        both([task.bleu(task.translate()) for task in tasks], 2),
        f"{tuned[0] / tuned[1]:.2f}",
        f"{speed / old_speed:.2f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program")
    parser.add_argument("other")
    parser.add_argument("runs", nargs="+", metavar="SYSTEM:PAIR")
    arguments = parser.parse_args()
    ratios = ["tunes, times as fast", "translates, likewise"]
    print(table_head(["pair", "system", "model MB", "train MB", "test BLEU", *ratios]))
    for system, pair in (name.split(":") for name in arguments.runs):
        with tempfile.TemporaryDirectory() as scratch:
            builds = {"other": arguments.other, "this": arguments.program}
            tasks = [Task(program, system, pair, pathlib.Path(scratch, name)) for name, program in builds.items()]
            print(table_row([pair, system, *compare(tasks)]), flush=True)


if __name__ == "__main__":
    main()

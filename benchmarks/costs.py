#!/usr/bin/env python3
"""Prints each model's size and speed, and its time as a multiple of what its language-model look-ups take alone.

    GRAFT_DATA=corpora benchmarks/costs.py build/bin MODEL...

A model is named SYSTEM.PAIR, as `systems.py --keep` leaves it. Times are of the test set on one thread.
"""
import pathlib
import sys

from support.measure import Task, run, table_head, table_row, time_decoding


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    programs, *models = map(pathlib.Path, sys.argv[1:])
    tasks = [Task(str(programs / "graft"), model.stem, model.suffix[1:], model) for model in models]
    print(table_head(["pair", "system", "model MB", "open s", "sentences/s", "look-ups a sentence", "times the limit"]))
    for task, (opening, speed) in zip(tasks, time_decoding(tasks)):
        replays = [run([programs / "bench-lookups", task.model, task.source("test")]).output.split() for _ in range(2)]
        limit = min(float(seconds) for _, seconds in replays)
        sentences = task.target("test").read_bytes().count(b"\n")
        print(table_row([task.pair, task.system, f"{task.megabytes():.0f}", f"{opening:.2f}", f"{speed:,.0f}",
                         f"{int(replays[0][0]):,}", f"{sentences / speed / limit:.1f}"]), flush=True)


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Trains systems on ever larger synthetic corpora, and prints what that costs, also as ratios to the first size.

    GRAFT_DATA=corpora benchmarks/scale.py build/bin WORK template treelet --times 1 10 25 --memory 2G

Corpora are made by bench-enlarge and left in WORK for the next run. Models are tested on the real test set, with their
default weights, on one thread. Opening is by the wall clock, and speed leaves it out; both are the best of five turns.
"""
import argparse
import dataclasses
import pathlib
import shutil
import statistics
import sys

from support.measure import Argument, Run, Task, data_root, run, table_head, table_row, time_decoding

COLUMNS = ["system", "times", "train s", "ratio", "wall s", "train MB", "model MB", "open s", "sentences/s", "ratio"]


def enlarged_corpus(arguments: argparse.Namespace, times: int) -> pathlib.Path:
    folder: pathlib.Path = arguments.work / f"{arguments.pair}.{times}"
    if not (folder / "train.reverse").exists():
        real = data_root() / "data" / arguments.pair
        made = run([arguments.bin / "bench-enlarge", real, arguments.pair.split("-")[1], times, folder])
        print(made.output.decode(), file=sys.stderr)
    return folder


def train_in_turns(tasks: list[Task], options: list[Argument], arguments: argparse.Namespace) -> list[Run]:
    """Each size's last run, with its mean times. A slow spell in one short run would skew every ratio, so the first
    size trains three times before and after each turn of the others."""
    first = [0] * 3
    runs: list[list[Run]] = [[] for _ in tasks]
    for size in [*first, *range(1, len(tasks))] * arguments.turns + first:
        runs[size].append(tasks[size].train(*tasks[size].given_links(), *options, threads=arguments.threads))
    return [
        dataclasses.replace(
            alike[-1],
            seconds=statistics.mean(one.seconds for one in alike),
            wall_seconds=statistics.mean(one.wall_seconds for one in alike),
        )
        for alike in runs
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("bin", type=pathlib.Path, help="the folder of graft and bench-enlarge")
    parser.add_argument("work", type=pathlib.Path)
    parser.add_argument("systems", nargs="+")
    parser.add_argument("--pair", default="en-fr")
    parser.add_argument("--times", type=int, nargs="+", default=[1, 10, 25])
    parser.add_argument("--turns", type=int, default=1, help="trainings of each larger size, to take the mean of")
    parser.add_argument("--threads", type=int, default=1, help="for training")
    parser.add_argument("--memory", help="for training, with its temporary files in WORK")
    parser.add_argument("--options", default="", help="more for training, as in --options='--max-size 7'")
    arguments = parser.parse_args()

    corpora = {times: enlarged_corpus(arguments, times) for times in arguments.times}
    options: list[Argument] = arguments.options.split()
    if arguments.memory:
        options += ["--memory", arguments.memory, "--temp-dir", arguments.work]
    print(table_head(COLUMNS))
    for system in arguments.systems:
        tasks = [
            Task(str(arguments.bin / "graft"), system, arguments.pair, arguments.work / f"{system}.{times}", corpus)
            for times, corpus in corpora.items()
        ]
        trainings = train_in_turns(tasks, options, arguments)
        decodings = time_decoding(tasks)
        for times, task, trained, (opening, speed) in zip(corpora, tasks, trainings, decodings):
            megabytes = task.megabytes()
            shutil.rmtree(task.model)
            cells = [system, times, f"{trained.seconds:.1f}", f"{trained.seconds / trainings[0].seconds:.1f}"]
            cells += [f"{trained.wall_seconds:.0f}", f"{trained.megabytes:,.0f}", f"{megabytes:,.0f}", f"{opening:.2f}"]
            print(table_row([*cells, f"{speed:,.0f}", f"{speed / decodings[0][1]:.2f}"]), flush=True)


if __name__ == "__main__":
    main()

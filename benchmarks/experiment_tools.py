#!/usr/bin/env python3
"""Measures the tools for experiments on a tuned model of benchmarks/systems.py.

    GRAFT_DATA=corpora PYTHONPATH=build/python benchmarks/experiment_tools.py build/bin/graft MODELS/template.en-es

It gives the speed of the Python module over the program's, on one thread and with the model's opening. It then tunes the
model afresh many times, and tells how often three of those runs differ significantly from three others.
"""
import argparse
import pathlib
import random
import statistics
import tempfile
import time

import graft
from support.measure import Task

TURNS = 5
TUNINGS = 24
COMPARISONS = 400


def module_speed(task: Task) -> list[float]:
    text = task.source("test").read_text(encoding="utf-8")
    sentences = text.strip().split("\n\n") if task.source("test").suffix == ".conllu" else text.splitlines()
    ratios = []
    for _ in range(TURNS):
        by_program = task.translate()
        start = time.process_time()
        output = graft.Model(task.model, threads=1).translate(sentences)
        ratios.append(by_program.seconds / (time.process_time() - start))
        if output != by_program.output.decode().splitlines():
            raise SystemExit("the module and the program translate differently")
    return ratios


def share_significant(task: Task, folder: pathlib.Path) -> float:
    runs = [folder / f"{seed}.out" for seed in range(TUNINGS)]
    for seed, output in enumerate(runs):
        task.tune("--fresh", "--seed", seed, "--weights", output.with_suffix(".json"))
        output.write_bytes(task.translate("--weights", output.with_suffix(".json")).output)
    draws = random.Random(1)
    significant = 0
    for _ in range(COMPARISONS):
        chosen = draws.sample(runs, 6)
        table = graft.compare({"first": chosen[:3], "second": chosen[3:]}, task.target("test"), samples=200, threads=1)
        significant += table["systems"][1]["bleu"]["p_value"] < 0.05
    return significant / COMPARISONS


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    options.add_argument("program")
    options.add_argument("model", type=pathlib.Path, help="a folder whose name is SYSTEM.PAIR")
    given = options.parse_args()
    system, pair = given.model.name.split(".")
    task = Task(given.program, system, pair, given.model)
    ratios = module_speed(task)
    print(f"the module is {statistics.median(ratios):.2f} times as fast as the program "
          f"({min(ratios):.2f} to {max(ratios):.2f})", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        print(f"equal systems have a p under 0.05 in {share_significant(task, pathlib.Path(scratch)):.1%} of comparisons")


if __name__ == "__main__":
    main()

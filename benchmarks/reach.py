#!/usr/bin/env python3
"""Checks --force and --constraints on a test set, and prints what each model can reach.

    GRAFT_DATA=corpora benchmarks/reach.py build/bin/graft en-fr MODEL...

Each model is forced to give every string of its own 5-best lists, and then the references. For the constraints, a
sentence requires the first two words of its reference that its best translation lacks, and forbids the first word of
that translation that the reference lacks. The run fails if an own string is missed or a constraint is broken.
"""
import argparse
import json
import pathlib
import sys
import tempfile

from support.measure import Run, Task, table_head, table_row

LIST_SIZE = 5


def ask(task: Task, flag: str, lines: list[str]) -> tuple[list[str], Run]:
    with tempfile.NamedTemporaryFile("w", encoding="utf-8") as file:
        file.writelines(line + "\n" for line in lines)
        file.flush()
        done = task.translate(flag, file.name)
    return done.output.decode().split("\n")[:-1], done


def own_lists(task: Task) -> list[list[str]]:
    lines = task.translate("--json", "--nbest", LIST_SIZE).output.decode().split("\n")[:-1]
    return [[entry["text"] for entry in json.loads(line)["translations"]] or [""] for line in lines]


def require_own_strings(task: Task, lists: list[list[str]]) -> None:
    for rank in range(LIST_SIZE):
        targets = [strings[min(rank, len(strings) - 1)] for strings in lists]
        if ask(task, "--force", targets)[0] != targets:
            sys.exit(f"{task.system} misses one of its own strings of rank {rank + 1}")


def corrections(best: list[str], reference: list[str]) -> dict[str, list[str]]:
    return {
        "require": [word for word in reference if word not in best][:2],
        "forbid": [word for word in best if word not in reference][:1],
    }


def measure(task: Task) -> list[str]:
    lists = own_lists(task)
    require_own_strings(task, lists)
    references = task.target("test").read_text(encoding="utf-8").split("\n")[:-1]
    forced, forcing = ask(task, "--force", references)
    demands = [corrections(strings[0].split(" "), line.split(" ")) for strings, line in zip(lists, references)]
    outputs, constraining = ask(task, "--constraints", [json.dumps(demand) for demand in demands])
    for output, demand in zip(outputs, demands):
        words = set(output.split(" "))
        if output and (not words >= set(demand["require"]) or words & set(demand["forbid"])):
            sys.exit(f"{task.system} breaks {demand} with: {output}")
    plain = task.translate().seconds
    return [
        task.system,
        str(sum(map(len, lists))),
        f"{100 * sum(map(bool, forced)) / len(forced):.1f}%",
        f"{forcing.seconds / plain:.1f}",
        f"{100 * sum(map(bool, outputs)) / len(outputs):.1f}%",
        f"{constraining.seconds / plain:.1f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program")
    parser.add_argument("pair")
    parser.add_argument("models", nargs="+", type=pathlib.Path)
    arguments = parser.parse_args()
    print(table_head(["system", "own strings", "references reached", "time", "constraints met", "time"]))
    for model in arguments.models:
        system = json.loads((model / "model.json").read_text(encoding="utf-8"))["system"]
        print(table_row(measure(Task(arguments.program, system, arguments.pair, model))), flush=True)


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Prints the BLEU of consensus over the n-best lists of tuned models.

    GRAFT_DATA=corpora benchmarks/consensus.py build/bin/graft en-fr MODEL...

The system weights are tuned on dev.
"""
import argparse
import json
import pathlib
import tempfile

from support.measure import Argument, Task, run, score, table_head, table_row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program")
    parser.add_argument("pair")
    parser.add_argument("models", nargs="+", type=pathlib.Path)
    parser.add_argument("--nbest", type=int, default=100)
    arguments = parser.parse_args()
    tasks = [
        Task(arguments.program, json.loads((model / "model.json").read_bytes())["system"], arguments.pair, model)
        for model in arguments.models
    ]
    with tempfile.TemporaryDirectory() as scratch:
        commands: dict[str, list[Argument]] = {}
        for part in ("dev", "test"):
            commands[part] = [arguments.program, "rerank", "--consensus", "--threads", 1]
            for number, task in enumerate(tasks):
                lists = pathlib.Path(scratch, f"{part}.{number}")
                task.call("translate", "--input", task.source(part), "--nbest", arguments.nbest, "--output", lists)
                commands[part] += ["--nbest", lists]
        weights: list[Argument] = ["--weights", pathlib.Path(scratch, "weights.json")]
        run([*commands["dev"], "--reference", tasks[0].target("dev"), *weights])
        choices: list[list[Argument]] = [[], weights]
        scores = [
            score(arguments.program, tasks[0].target(part).read_bytes(), run([*command, *options]).output)["bleu"]
            for options in choices
            for part, command in commands.items()
        ]
    print(table_head(["pair", "systems", "dev BLEU", "test BLEU", "tuned, dev", "tuned, test"]))
    print(table_row([arguments.pair, len(tasks), *(f"{bleu:.2f}" for bleu in scores)]))


if __name__ == "__main__":
    main()

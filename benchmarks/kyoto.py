#!/usr/bin/env python3
"""Runs the Kyoto Free Translation Task from raw text: it trains, tunes on dev and scores on test, on one thread.

    GRAFT_DATA=corpora benchmarks/kyoto.py build/bin/graft hiero:ja-en treelet:en-ja

English output is scored with case by the tokenizer 13a, and Japanese output by characters. The tree systems translate
from English, with a parser that is trained on EWT unless one is given.
"""
import argparse
import json
import pathlib
import re
import tempfile

from support.kyoto_files import LANGUAGES, kyoto_file, train_english_parser, write_seventh
from support.measure import Argument, Task, run, table_head, table_row

COLUMNS = ["system", "direction", "BLEU", "in lower case", "lines with unpaired brackets", "training, CPU s", "peak MB",
           "model MB", "tuning, CPU s", "sentences/s"]


def has_unpaired_bracket(line: str) -> bool:
    brackets, removed = re.sub(r"[^][(){}（）]", "", line), 1
    while removed:
        brackets, removed = re.subn(r"\(\)|\[\]|\{\}|（）", "", brackets)
    return bool(brackets)


def measure(task: Task, training: list[Argument], folder: pathlib.Path) -> list[Argument]:
    source, target = task.pair.split("-")
    trained = task.call("train", "--system", task.system, "--raw", *training)
    tuned = task.call("tune", "--source", kyoto_file("dev", source), "--reference", kyoto_file("dev", target))
    translated = task.call("translate", "--input", kyoto_file("test", source))
    output = folder / f"{task.model.name}.out"
    output.write_bytes(translated.output)
    scoring: list[Argument] = [task.program, "score", output, "--json", "--reference", kyoto_file("test", target),
                               "--tokenize", "char" if target == "ja" else "13a"]
    cased, lower = (json.loads(run(command).output)["bleu"] for command in (scoring, [*scoring, "--lowercase"]))
    unpaired = sum(map(has_unpaired_bracket, translated.output.decode().split("\n")))
    costs = trained.seconds, trained.megabytes, task.megabytes(), tuned.seconds, task.sentences_per_second(translated)
    return [f"`{task.system}`", task.pair, f"{cased:.2f}", f"{lower:.2f}", unpaired, *(f"{cost:,.0f}" for cost in costs)]


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    options.add_argument("program")
    options.add_argument("tasks", nargs="*", default=["hiero:ja-en"], metavar="SYSTEM:DIRECTION")
    options.add_argument("--seventh", action="store_true", help="train on a seventh of the corpus")
    options.add_argument("--parser", type=pathlib.Path, help="a parser of English")
    options.add_argument("--memory", help="a limit for training, such as 4G")
    options.add_argument("--keep", type=pathlib.Path, help="a folder in which to leave the models and their output")
    given = options.parse_intermixed_args()
    for name in given.tasks:
        if not re.fullmatch(r"hiero:ja-en|(hiero|treelet|template|labeling|tree-to-string):en-ja", name):
            options.error(f"{name} is no task: hiero runs both ways, and the systems of source trees run en-ja")
    with tempfile.TemporaryDirectory() as scratch:
        folder = given.keep or pathlib.Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        corpus = write_seventh(folder) if given.seventh else {side: kyoto_file("train", side) for side in LANGUAGES}
        if not given.parser and any(not name.startswith("hiero:") for name in given.tasks):
            given.parser = train_english_parser(given.program, folder)
        print(table_head(COLUMNS), flush=True)
        for system, pair in (name.split(":") for name in given.tasks):
            training: list[Argument] = ["--source", corpus[pair[:2]], "--target", corpus[pair[3:]]]
            training += [] if system == "hiero" else ["--parser", given.parser]
            training += ["--memory", given.memory] if given.memory else []
            task = Task(given.program, system, pair, folder / f"{system}.{pair}")
            print(table_row(measure(task, training, folder)), flush=True)


if __name__ == "__main__":
    main()

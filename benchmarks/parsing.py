#!/usr/bin/env python3
"""Measures graft's parser: its accuracy on EWT, its speed beside UDPipe's, and the systems that run on its trees.

    GRAFT_DATA=corpora benchmarks/parsing.py build/bin/graft --udpipe path/to/udpipe

For speed, both programs tag and parse the tokens of the en-es development set on one thread, taking turns. Each figure is
the best of three runs, less the time to open the model. For BLEU, one en-es model is trained on the corpus's prepared
trees and one on its raw text, both with graft's aligner; raw output is split and lower-cased as in raw_text.py.
"""
import argparse
import pathlib
import statistics
import tempfile

from raw_text import split_like_corpus
from support.measure import Argument, Task, data_root, run, score, table_head, table_row

MEASURES = ("accuracy", "speed", "bleu", "transfer")


def trained_parser(program: str, treebank: pathlib.Path, output: pathlib.Path) -> pathlib.Path:
    training = run([program, "parser", "train", "--treebank", treebank, "--output", output, "--threads", 1])
    print(f"{treebank.parent.name}/{treebank.name}: trained in {training.seconds:.0f} CPU seconds and "
          f"{training.megabytes:.0f} MB, to a file of {output.stat().st_size / 1e6:.1f} MB", flush=True)
    return output


def print_speed(program: str, parser: pathlib.Path, udpipe: str) -> None:
    text = data_root() / "data" / "en-es" / "dev.en.txt"
    commands: dict[str, list[Argument]] = {
        "graft": [program, "parse", "--parser", parser, "--threads", 1, "--input"],
        "UDPipe": [udpipe, "--input", "horizontal", "--tag", "--parse", data_root() / "data/parser/en-lowercase.udpipe"]}
    turns = [{(name, file): run([*command, file]).seconds for name, command in commands.items()
              for file in (str(text), "/dev/null")} for _ in range(3)]
    least = {key: min(turn[key] for turn in turns) for key in turns[0]}
    words = len(text.read_bytes().split())
    speeds = {name: words / (least[name, str(text)] - least[name, "/dev/null"]) for name in commands}
    print(f"words a CPU second: graft {speeds['graft']:.0f}, UDPipe {speeds['UDPipe']:.0f}, "
          f"ratio {speeds['graft'] / speeds['UDPipe']:.1f}", flush=True)


def mean_bleu(task: Task, seeds: int, is_raw: bool) -> float:
    """Each tuning starts from the weights that training gave."""
    sources = {part: task.file(f"{part}.en.raw") if is_raw else task.source(part) for part in ("dev", "test")}
    reference = task.file("dev.es.raw") if is_raw else task.target("dev")
    scores = []
    for seed in range(1, seeds + 1):
        weights = task.model.with_name(f"{task.model.name}.{seed}.json")
        task.call("tune", "--source", sources["dev"], "--reference", reference, "--seed", seed, "--weights", weights)
        output = task.call("translate", "--input", sources["test"], "--weights", weights).output
        if is_raw:
            output = split_like_corpus(output).decode().lower().encode()
        scores.append(score(task.program, task.target("test").read_bytes(), output)["bleu"])
    return float(statistics.mean(scores))


def print_bleu(program: str, parser: pathlib.Path, systems: list[str], seeds: int, folder: pathlib.Path) -> None:
    print(table_head(["system", "prepared trees", "raw text and graft's parser"]))
    for system in systems:
        prepared, raw = (Task(program, system, "en-es", folder / f"{system}-{kind}") for kind in ("prepared", "raw"))
        prepared.train()
        raw.call("train", "--system", system, "--raw", "--parser", parser,
                 "--source", raw.file("train.en.raw.gz"), "--target", raw.file("train.es.raw.gz"))
        figures = mean_bleu(prepared, seeds, is_raw=False), mean_bleu(raw, seeds, is_raw=True)
        print(table_row([f"`{system}`", *(f"{figure:.2f}" for figure in figures)]), flush=True)


def print_transfer(program: str, folder: pathlib.Path) -> None:
    """The parsers learn from the trees of the same training sentences that they then parse."""
    gold, parsed = (Task(program, "transfer", "en-tr", folder / name) for name in ("gold", "parsed"))
    english, turkish = (trained_parser(program, gold.file(f"train.{side}.conllu.gz"), folder / side)
                        for side in ("en", "tr"))
    gold.train()
    parsed.call("train", "--system", "transfer", "--parser", english, "--target-parser", turkish,
                "--source", parsed.file("train.en.txt.gz"), "--target", parsed.file("train.tr.txt.gz"))
    for task, trees in ((gold, "the treebanks' trees"), (parsed, "text and two parsers")):
        task.tune()
        print(f"transfer on en-tr from {trees}: BLEU {task.bleu(task.translate()):.2f}", flush=True)


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    options.add_argument("program")
    options.add_argument("--udpipe", help="UDPipe's program; without it, speed is not measured")
    options.add_argument("--parser", type=pathlib.Path, help="a parser that has been trained on EWT already")
    options.add_argument("--measures", nargs="+", choices=MEASURES, default=MEASURES)
    options.add_argument("--systems", nargs="+", default=["treelet", "template", "labeling"])
    options.add_argument("--seeds", type=int, default=3, help="tunings of each model")
    given = options.parse_args()
    ewt = data_root() / "data" / "ewt"
    with tempfile.TemporaryDirectory() as scratch:
        folder = pathlib.Path(scratch)
        parser = given.parser or trained_parser(given.program, ewt / "train.conllu.gz", folder / "ewt")
        if "accuracy" in given.measures:
            scores = run([given.program, "parser", "score", "--parser", parser, "--treebank", ewt / "test.conllu.gz"])
            print(scores.output.decode(), end="", flush=True)
        if "speed" in given.measures and given.udpipe:
            print_speed(given.program, parser, given.udpipe)
        if "bleu" in given.measures:
            print_bleu(given.program, parser, given.systems, given.seeds, folder)
        if "transfer" in given.measures:
            print_transfer(given.program, folder)


if __name__ == "__main__":
    main()

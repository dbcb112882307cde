"""Runs the graft program on the corpora under GRAFT_DATA, and measures each run as a whole process."""
import dataclasses
import json
import os
import pathlib
import subprocess
import sys
from collections.abc import Sequence

Argument = str | int | pathlib.Path


@dataclasses.dataclass(frozen=True)
class Run:
    output: bytes
    seconds: float  # Of CPU, user and system.
    megabytes: float  # Peak resident memory, mapped files included.


def run(command: Sequence[Argument]) -> Run:
    words = [str(word) for word in command]
    with subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit("failed: " + " ".join(words))
    return Run(output, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def data_root() -> pathlib.Path:
    if "GRAFT_DATA" not in os.environ:
        sys.exit("set GRAFT_DATA to the folder that holds data/ and reference/")
    return pathlib.Path(os.environ["GRAFT_DATA"])


@dataclasses.dataclass(frozen=True)
class Task:
    """One system on one language pair, with a model folder of its own."""

    program: str
    system: str
    pair: str
    model: pathlib.Path

    def file(self, name: str) -> pathlib.Path:
        return data_root() / "data" / self.pair / name

    def source(self, part: str) -> pathlib.Path:
        kind = {"treelet": "conllu", "template": "conllu", "transfer": "txt"}.get(self.system, "ptb")
        if part == "train":
            return self.file(f"train.en.{'ptb' if kind == 'txt' else kind}.gz")
        return self.file(f"{part}.en.{kind}")

    def target(self, part: str) -> pathlib.Path:
        language = self.pair.split("-")[1]
        if part == "train":
            return self.file(f"train.{language}.{'ptb' if self.system == 'transfer' else 'txt'}.gz")
        return self.file(f"{part}.{language}.txt")

    def given_links(self) -> list[Argument]:
        if self.system == "transfer":
            return ["--forward", self.file("train.forward.gz"), "--reverse", self.file("train.reverse.gz")]
        return ["--align", self.file("train.align.gz")]

    def call(self, command: str, *options: Argument, threads: int = 1) -> Run:
        return run([self.program, command, "--model", self.model, "--threads", threads, *options])

    def train(self, *options: Argument) -> Run:
        corpus: list[Argument] = ["--source", self.source("train"), "--target", self.target("train")]
        return self.call("train", "--system", self.system, *corpus, *options)

    def tune(self, *options: Argument) -> Run:
        return self.call("tune", "--source", self.source("dev"), "--reference", self.target("dev"), *options)

    def translate(self, *options: Argument, threads: int = 1) -> Run:
        return self.call("translate", "--input", self.source("test"), *options, threads=threads)

    def bleu(self, translated: Run) -> float:
        command = [self.program, "score", "--json", "--tokenize", "none", "--reference", str(self.target("test"))]
        scores = subprocess.run(command, input=translated.output, stdout=subprocess.PIPE, check=True).stdout
        return float(json.loads(scores)["bleu"])

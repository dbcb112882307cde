"""Runs the graft program on the corpora under GRAFT_DATA, and measures each run as a whole process."""
import dataclasses
import json
import os
import pathlib
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from typing import Any

Argument = str | int | pathlib.Path


@dataclasses.dataclass(frozen=True)
class Run:
    output: bytes
    notes: str  # Its standard error.
    seconds: float  # Of CPU, user and system.
    megabytes: float  # Peak resident memory, mapped files included.
    wall_seconds: float


def run(command: Sequence[Argument], keep_output: bool = True) -> Run:
    """A child's peak memory starts at this process's, so do not keep a large output before measuring a small peak."""
    words = [str(word) for word in command]
    start = time.monotonic()
    with tempfile.TemporaryFile("w+", encoding="utf-8") as errors:
        with subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=errors) as process:
            assert process.stdout is not None
            output = process.stdout.read() if keep_output else b""
            while process.stdout.read(1 << 16):
                pass
            _, status, usage = os.wait4(process.pid, 0)
        errors.seek(0)
        notes = errors.read()
    if status != 0:
        sys.exit(notes + "failed: " + " ".join(words))
    return Run(output, notes, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, time.monotonic() - start)


def score(program: str, reference: bytes, output: bytes, other: bytes | None = None) -> dict[str, Any]:
    """What `graft score --json` says of the output, with its lead over `other` by paired bootstrap."""
    with tempfile.TemporaryDirectory() as scratch:
        files = [pathlib.Path(scratch, name) for name in ("reference", "output", "other")]
        for file, text in zip(files, (reference, output, other or b"")):
            file.write_bytes(text)
        comparing: list[Argument] = [] if other is None else ["--compare", files[2]]
        command: list[Argument] = [program, "score", "--json", "--tokenize", "none", "--threads", 1]
        return dict(json.loads(run([*command, "--reference", files[0], *comparing, files[1]]).output))


def p_text(comparison: dict[str, Any]) -> str:
    value = comparison["comparison"]["bleu"]["p_value"]
    return "<0.01" if value < 0.01 else f"{value:.2f}"


def table_row(cells: Sequence[Argument]) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def table_head(names: Sequence[str]) -> str:
    return table_row(names) + "\n" + table_row(["---"] * len(names))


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
    enlarged: pathlib.Path | None = None  # A folder of bench-enlarge's, to train on instead.

    def file(self, name: str) -> pathlib.Path:
        if self.enlarged and name.startswith("train."):
            return self.enlarged / name.removesuffix(".gz")
        return data_root() / "data" / self.pair / name

    def source(self, part: str) -> pathlib.Path:
        kind = {"treelet": "conllu", "template": "conllu", "transfer": "txt", "hiero": "txt"}.get(self.system, "ptb")
        if part == "train":
            return self.file(f"train.en.{'ptb' if self.system == 'transfer' else kind}.gz")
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

    def train(self, *options: Argument, threads: int = 1) -> Run:
        corpus: list[Argument] = ["--source", self.source("train"), "--target", self.target("train")]
        return self.call("train", "--system", self.system, *corpus, *options, threads=threads)

    def tune(self, *options: Argument) -> Run:
        return self.call("tune", "--source", self.source("dev"), "--reference", self.target("dev"), *options)

    def translate(self, *options: Argument, threads: int = 1) -> Run:
        return self.call("translate", "--input", self.source("test"), *options, threads=threads)

    def megabytes(self) -> float:
        return sum(file.stat().st_size for file in self.model.iterdir()) / 1e6

    def bleu(self, translated: Run) -> float:
        return float(score(self.program, self.target("test").read_bytes(), translated.output)["bleu"])

    def sentences_per_second(self, translated: Run, *options: Argument) -> float:
        """Of a run that has been made, less the time to open the model."""
        opening = min(self.call("translate", *options).seconds for _ in range(2))
        return translated.output.count(b"\n") / max(translated.seconds - opening, 1e-3)


def time_decoding(tasks: list[Task]) -> list[tuple[float, float]]:
    """Seconds to open, and sentences a second. The models take turns, so that a slow spell meets them all."""
    turns = [[(task.call("translate"), task.translate()) for task in tasks] for _ in range(5)]
    figures = []
    for runs in zip(*turns):
        idle, busy = zip(*runs)
        seconds = min(one.seconds for one in busy) - min(one.seconds for one in idle)
        figures.append((min(one.wall_seconds for one in idle), busy[0].output.count(b"\n") / seconds))
    return figures

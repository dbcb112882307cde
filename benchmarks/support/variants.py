"""Trains, tunes and tests a system with some options changed. A model is trained and tuned once, however often used."""
import dataclasses
import functools
import gzip
import pathlib
import shutil

from support.measure import Argument, Run, Task


@dataclasses.dataclass(frozen=True)
class Variant:
    system: str
    pair: str
    training: str = ""
    pairs: int | None = None  # Train on only the first so many sentence pairs.
    tuning: str | None = ""  # Decoding options to tune and test with; None keeps the weights that training gives.
    decoding: str = ""  # Decoding options for the test alone.

    def but(self, **changes: str | int | None) -> "Variant":
        return dataclasses.replace(self, **changes)  # type: ignore[arg-type]

    def options(self) -> list[str]:
        return f"{self.tuning or ''} {self.decoding}".split()


@dataclasses.dataclass(frozen=True)
class Result:
    output: bytes
    speed: float


class Laboratory:
    def __init__(self, program: str, folder: pathlib.Path, rounds: int) -> None:
        self.program = program
        self.folder = folder
        self.rounds = rounds
        self.models = 0

    @functools.cache
    def trained(self, system: str, pair: str, training: str, pairs: int | None) -> tuple[Task, Run]:
        task = self.new_task(system, pair)
        files: list[Argument] = ["--source", task.source("train"), "--target", task.target("train"), *task.given_links()]
        if pairs is not None:
            files = [self.head(file, pairs) if isinstance(file, pathlib.Path) else file for file in files]
        return task, task.call("train", "--system", system, *files, *training.split())

    def training_of(self, variant: Variant) -> tuple[Task, Run]:
        return self.trained(variant.system, variant.pair, variant.training, variant.pairs)

    def task(self, variant: Variant) -> Task:
        return self.tuned(variant.but(decoding=""))[0]

    def dev_bleu(self, variant: Variant) -> str:
        """Blank where tuning did not use the variant's own options."""
        return "" if variant.decoding else self.tuned(variant)[1]

    @functools.cache
    def tuned(self, variant: Variant) -> tuple[Task, str]:
        trained, _ = self.training_of(variant)
        if variant.tuning is None:
            return trained, ""
        task = self.new_task(variant.system, variant.pair)
        # Tuning replaces weights.json, and writes into no file, so the copy can share them all.
        shutil.copytree(trained.model, task.model, copy_function=lambda old, new: pathlib.Path(new).hardlink_to(old))
        return task, task.tune("--rounds", self.rounds, *variant.options()).notes.split()[-1]

    @functools.cache
    def test(self, variant: Variant) -> Result:
        task = self.task(variant)
        translated = task.translate(*variant.options())
        return Result(translated.output, task.sentences_per_second(translated, *variant.options()))

    def new_task(self, system: str, pair: str) -> Task:
        self.models += 1
        return Task(self.program, system, pair, self.folder / f"model{self.models}")

    def head(self, file: pathlib.Path, sentences: int) -> pathlib.Path:
        end = b"\n\n" if ".conllu" in file.suffixes else b"\n"
        part = self.folder / f"{file.parent.name}.{sentences}.{file.stem}"
        part.write_bytes(end.join(gzip.decompress(file.read_bytes()).split(end)[:sentences]) + end)
        return part

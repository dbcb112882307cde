"""Trains, tunes and tests a system with some options changed. A model is trained and tuned once, however often used."""
import dataclasses
import functools
import pathlib
import shutil

from support.measure import Task


@dataclasses.dataclass(frozen=True)
class Variant:
    system: str
    pair: str
    training: str = ""
    tuning: str | None = ""  # Decoding options to tune and test with; None keeps the weights that training gives.
    decoding: str = ""  # Decoding options for the test alone.

    def but(self, **changes: str | None) -> "Variant":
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
    def trained(self, system: str, pair: str, training: str) -> Task:
        task = self.new_task(system, pair)
        task.train(*task.given_links(), *training.split())
        return task

    def task(self, variant: Variant) -> Task:
        return self.tuned(variant.but(decoding=""))

    @functools.cache
    def tuned(self, variant: Variant) -> Task:
        trained = self.trained(variant.system, variant.pair, variant.training)
        if variant.tuning is None:
            return trained
        task = self.new_task(variant.system, variant.pair)
        # Tuning replaces weights.json, and writes into no file, so the copy can share them all.
        shutil.copytree(trained.model, task.model, copy_function=lambda old, new: pathlib.Path(new).hardlink_to(old))
        task.tune("--rounds", self.rounds, *variant.options())
        return task

    @functools.cache
    def test(self, variant: Variant) -> Result:
        task = self.task(variant)
        translated = task.translate(*variant.options())
        return Result(translated.output, task.sentences_per_second(translated, *variant.options()))

    def new_task(self, system: str, pair: str) -> Task:
        self.models += 1
        return Task(self.program, system, pair, self.folder / f"model{self.models}")

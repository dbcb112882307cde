"""CTest puts the built module on the path, and names its build folder in GRAFT_BUILD."""
import os
import pathlib
import subprocess

import graft
import pytest

CHECKOUT = pathlib.Path(__file__).resolve().parents[2]
SAMPLE = CHECKOUT / "examples/sample"
BUILD = pathlib.Path(os.environ.get("GRAFT_BUILD", CHECKOUT / "build"))


def lines(name):
    return (SAMPLE / name).read_text(encoding="utf-8").splitlines()


def program(*arguments, check=True):
    return subprocess.run([BUILD / "bin/graft", *map(str, arguments)], capture_output=True, encoding="utf-8", check=check)


@pytest.fixture(scope="session")
def parser(tmp_path_factory):
    path = tmp_path_factory.mktemp("parser") / "parser"
    graft.train_parser(path, treebank=SAMPLE / "train.en.conllu", width=32)
    return path


@pytest.fixture
def folder(tmp_path, parser):
    graft.train(tmp_path / "model", system="treelet", raw=True, parser=parser, source=lines("train.en"),
                target=lines("train.fr"))
    return tmp_path / "model"

"""The module as pip installs it, and its stubs."""
import ast
import subprocess
import sys

import graft
from conftest import BUILD, CHECKOUT, SAMPLE, lines


def test_the_installed_module_runs_the_example_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "environment"], check=True)
    python = tmp_path / "environment/bin/python"
    subprocess.run([python, "-I", "-m", "pip", "install", "--no-index", "--config-settings", f"build-dir={BUILD}",
                    CHECKOUT / "examples/python"], check=True)
    script = CHECKOUT / "examples/python/scorer.py"
    assert len(script.read_text().splitlines()) <= 25
    printed = subprocess.check_output([python, "-I", script, SAMPLE], cwd=tmp_path, encoding="utf-8").splitlines()
    assert len(printed) == len(lines("test.en")) + 1
    assert float(printed[-1].removeprefix("BLEU")) > 50
    assert list(tmp_path.glob("environment/lib/*/site-packages/graft-stubs/__init__.pyi"))


def test_every_name_has_a_stub_and_a_docstring():
    def check(scope, stub):
        declared = {node.name: node for node in stub.body if isinstance(node, (ast.ClassDef, ast.FunctionDef))}
        assert {name for name in vars(scope) if name[0] != "_"} == {name for name in declared if name[0] != "_"}
        for name, node in declared.items():
            assert getattr(scope, name).__doc__.rstrip().endswith(".")
            if isinstance(node, ast.ClassDef):
                check(getattr(scope, name), node)

    check(graft, ast.parse((CHECKOUT / "examples/python/graft.pyi").read_text()))

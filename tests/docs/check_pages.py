#!/usr/bin/env python3
"""Checks that the manual's links lead somewhere, and that its graft commands have the options that it gives them.

    tests/docs/check_pages.py build/bin/graft
"""
import functools
import pathlib
import re
import subprocess
import sys

ROOT = pathlib.Path(__file__).resolve().parents[2]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    titles = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def broken_links(page):
    for name, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", prose(page)):
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield f"the link {name}#{anchor} leads nowhere"


@functools.cache
def options_of(command):
    return set(re.findall(r"--[\w-]+", subprocess.check_output([sys.argv[1], *command.split(), "--help-all"], text=True)))


def unknown_options(page):
    commands = "align|detokenize|explain|import|lm \\w+|parse|parser \\w+|rerank|score|tokenize|train|translate|tune"
    text = page.read_text(encoding="utf-8").replace("\\\n", " ")
    for command, rest in re.findall(rf"graft ({commands})\b([^`|\n]*)", text):
        for option in set(re.findall(r"--[\w-]+", rest)) - options_of(command):
            yield f"graft {command} has no {option}"


faults = [f"{page.relative_to(ROOT)}: {fault}" for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
          for fault in [*broken_links(page), *unknown_options(page)]]
sys.exit("\n".join(faults) or 0)

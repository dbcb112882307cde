#!/usr/bin/env python3
"""Repeats the four papers' main tables with their presets, and measures what each of graft's additions gives.

    GRAFT_DATA=corpora benchmarks/papers.py build/bin/graft --svg docs/experiments.svg

docs/experiments.md has the method.
"""
import argparse
import pathlib
import re
import tempfile
from collections.abc import Callable, Mapping, Sequence

from support.line_plot import Panel, draw
from support.measure import data_root, p_text, score, table_head, table_row
from support.variants import Laboratory, Variant

PAPER = "--preset paper"


def preset(system: str, pair: str, training: str = "") -> Variant:
    return Variant(system, pair, f"{PAPER} {training}".strip())


class Report:
    def __init__(self, lab: Laboratory) -> None:
        self.lab = lab
        self.panels: list[Panel] = []

    def compared(self, variant: Variant, base: Variant) -> tuple[float, str]:
        reference = self.lab.task(base).target("test").read_bytes()
        scores = score(self.lab.program, reference, self.lab.test(variant).output, self.lab.test(base).output)
        return scores["bleu"], "base" if variant == base else p_text(scores)

    def table(self, rows: Mapping[str, Variant], **more: Callable[[Variant], str]) -> None:
        """Each row is tested against the first."""
        base = next(iter(rows.values()))
        print(table_head([f"`{base.pair}`", "test BLEU", "p", "sentences/s", *more]))
        for name, variant in rows.items():
            bleu, p_value = self.compared(variant, base)
            cells = [name, f"{bleu:.2f}", p_value, f"{self.lab.test(variant).speed:,.0f}"]
            print(table_row([*cells, *(column(variant) for column in more.values())]), flush=True)

    def curve(self, base: Variant, flag: str, values: Sequence[int]) -> None:
        task = self.lab.task(base)
        points = [(value, task.bleu(task.translate(flag, value))) for value in values]
        self.panels.append(Panel(f"{base.system}, {base.pair}: test BLEU", flag, points))


def treelet(report: Report) -> None:
    base = preset("treelet", "en-es")
    report.table({
        "the preset": base,
        "greedy ordering": base.but(tuning="--ordering greedy"),
        "monotone, with no order model": base.but(tuning="--ordering monotone"),
        "treelets of one word": preset("treelet", "en-es", "--max-size 1"),
        "treelets of two words": preset("treelet", "en-es", "--max-size 2"),
        "contiguous treelets only": preset("treelet", "en-es", "--contiguous-only on"),
    })
    report.curve(base, "--top-k", (1, 3, 5, 10, 20))
    report.curve(base, "--beam", (1, 5, 10, 20, 50))


def out_of_domain(lab: Laboratory, variant: Variant) -> str:
    """The PUD treebanks are parallel. A French range line such as `du` is the surface word, as in training."""
    words: list[list[str]] = []
    for sentence in (data_root() / "data/wild/fr_pud-ud-test.conllu").read_text(encoding="utf-8").strip().split("\n\n"):
        words.append([])
        covered = 0
        for number, form in re.findall(r"^([\d-]+)\t([^\t]+)", sentence, re.MULTILINE):
            if int(number.split("-")[0]) > covered:
                words[-1].append(form.lower().replace("’", "'").replace(" ", "\u00a0"))
                covered = int(number.split("-")[-1])
    reference = "".join(" ".join(sentence) + "\n" for sentence in words).encode()
    source = data_root() / "data/wild/en_pud-ud-test.conllu"
    output = lab.task(variant.but(pair="en-fr")).call("translate", "--lowercase", "--input", source).output
    return f"{score(lab.program, reference, output)['bleu']:.2f}"


def template(report: Report) -> None:
    base = preset("template", "en-es")
    rows = {
        "the template preset": base,
        "the treelet preset": preset("treelet", "en-es"),
        "templates with no order model": base.but(tuning="--order-model off"),
        "with templates seen once": preset("template", "en-es", "--template-min-count 1"),
    }
    report.table(rows, PUD=lambda variant: out_of_domain(report.lab, variant))
    report.curve(base, "--beam", (1, 5, 20, 100))


def transfer(report: Report) -> None:
    base = preset("transfer", "en-tr").but(tuning=None)
    no_phrases = preset("transfer", "en-tr", "--flat-phrases off")
    report.table({
        "the preset, with uniform weights": base,
        "no flat phrases": no_phrases.but(tuning=None),
        "labels counted by phrase pairs": preset("transfer", "en-tr", "--label-counts pairs").but(tuning=None),
        "tuned": base.but(tuning=""),
        "tuned, no flat phrases": no_phrases,
    })
    report.curve(base, "--beam", (1, 2, 5, 20, 100))


def labeling(report: Report) -> None:
    base = preset("labeling", "en-de").but(tuning=None)
    report.table({
        "the preset": base,
        "the greedy story": base.but(decoding="--budget 1"),
        "decision trees": preset("labeling", "en-de", "--classifier tree").but(tuning=None),
        "widening branch and bound": base.but(decoding="--search branch-and-bound"),
        "beam search, on the same model": base.but(decoding="--search beam"),
    })
    report.curve(base, "--budget", (1, 100, 1000, 5000, 20000))


def additions(report: Report) -> None:
    bases = [Variant("treelet", "en-fr"), Variant("template", "en-fr"), Variant("transfer", "en-tr"),
             Variant("labeling", "en-de")]
    shared = {
        "the context lexicon": "--context-passes 0",
        "the word-class model": "--word-classes 0",
        "4- and 5-grams": "--lm-order 3",
        "copy rates and guesses": "--surface-model off",
    }
    own: dict[str, dict[str, dict[str, str]]] = {
        "the precedence model": {"treelet": {"tuning": "--order-guide order-model"},
                                 "template": {"tuning": "--fallback source-order"}},
        "insertion templates": {"template": {"tuning": "--insertions off"}},
        "soft labels": {"transfer": {"training": "--labels strict"}},
        "composed rules and loose phrases": {"transfer": {"training": "--composed none --phrases nodes"}},
        "beam search with language models": {"labeling": {"decoding": "--search branch-and-bound"}},
        "doubting weak links": {"labeling": {"training": "--weak-links 0"}},
    }

    def gain(base: Variant, without: Variant) -> str:
        bleu, p_value = report.compared(without, base)
        significant = p_value.startswith("<") or float(p_value) < 0.05
        return f"{report.compared(base, base)[0] - bleu:+.2f}" + "*" * significant

    print(table_head(["", *(f"{base.system}, `{base.pair}`" for base in bases)]))
    print(table_row(["test BLEU of the default", *(f"{report.compared(base, base)[0]:.2f}" for base in bases)]))
    papers = [preset(base.system, base.pair).but(tuning=None if base.system == "labeling" else "") for base in bases]
    print(table_row(["all additions", *map(gain, bases, papers)]))
    for name, training in shared.items():
        print(table_row([name, *(gain(base, base.but(training=training)) for base in bases)]), flush=True)
    for name, changes in own.items():
        cells = [gain(base, base.but(**changes[base.system])) if base.system in changes else "" for base in bases]
        print(table_row([name, *cells]), flush=True)


def main() -> None:
    experiments = {run.__name__: run for run in (treelet, template, transfer, labeling, additions)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program")
    parser.add_argument("--only", nargs="+", choices=experiments, default=experiments)
    parser.add_argument("--rounds", type=int, default=4, help="most rounds of each tuning")
    parser.add_argument("--svg", type=pathlib.Path, help="where to draw the curves")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        report = Report(Laboratory(arguments.program, pathlib.Path(scratch), arguments.rounds))
        for name in arguments.only:
            print(f"\n## {name}\n")
            experiments[name](report)
    if arguments.svg:
        arguments.svg.write_text(draw(report.panels), encoding="utf-8")


if __name__ == "__main__":
    main()

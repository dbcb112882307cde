#!/usr/bin/env python3
"""Repeats the experiments of the four papers on the corpora under GRAFT_DATA, and prints them as Markdown tables.

    GRAFT_DATA=corpora benchmarks/papers.py build/bin/graft --svg docs/experiments.svg

docs/experiments.md has the method.
"""
import argparse
import json
import pathlib
import re
import tempfile
from collections.abc import Callable, Mapping, Sequence

from support.line_plot import Panel, draw
from support.measure import data_root, p_text, score, table_head, table_row
from support.variants import Laboratory, Variant

PART_SIZES = (1000, 3000, 10000)
FULL_SIZE = 29000  # Of en-fr and en-de.
TEMPLATE_PRUNING = "--beam 15 --threshold 2 --ratio 0.002 --margin 9 --top-k 22 --top-by gain --tightening 3"
TEMPLATE_PRUNING += " --wildcard-gain 1"
PAPER_TRANSFER = "--symmetrize union --labels strict --phrases nodes --composed none --context-words 0"
PAPER_TRANSFER += " --uniform-weights on --lm-order 3"


class Report:
    def __init__(self, lab: Laboratory) -> None:
        self.lab = lab
        self.panels: list[Panel] = []

    def table(
        self,
        title: str,
        base: Variant,
        rows: Mapping[str, Variant],
        **more: Callable[[Variant], str],
    ) -> list[float]:
        """Each row is tested against `base`. Returns the rows' BLEU."""
        head = table_head(["", "dev BLEU", "test BLEU", "p", "sentences/s", *more])
        print(f"\n{title}, `{base.pair}`:\n\n{head}")
        reference = self.lab.task(base).target("test").read_bytes()
        bleus = []
        for name, variant in rows.items():
            result = self.lab.test(variant)
            scores = score(self.lab.program, reference, result.output, self.lab.test(base).output)
            bleus.append(scores["bleu"])
            cells = [name, self.lab.dev_bleu(variant), f"{bleus[-1]:.2f}", "base" if variant == base else p_text(scores)]
            print(table_row([*cells, f"{result.speed:.0f}", *(column(variant) for column in more.values())]), flush=True)
        return bleus

    def curve(self, setting: str, base: Variant, rows: Mapping[int, Variant]) -> None:
        bleus = self.table(setting.capitalize(), base, {f"{value:,}": variant for value, variant in rows.items()})
        self.panels.append(Panel(f"{base.system}, {base.pair}: test BLEU", setting, list(zip(rows, bleus))))

    def sweep(self, setting: str, base: Variant, stage: str, flag: str, values: Sequence[int], default: int) -> None:
        """`stage` is "training" or "decoding"."""
        rows = {value: base if value == default else base.but(**{stage: f"{flag} {value}"}) for value in values}
        self.curve(f"{setting} ({flag})", base, rows)

    def training_sizes(self, base: Variant) -> None:
        self.curve("training pairs", base, {**{size: base.but(pairs=size) for size in PART_SIZES}, FULL_SIZE: base})


def treelet(report: Report) -> None:
    base = Variant("treelet", "en-fr")
    report.sweep("treelet size", base, "training", "--max-size", range(1, 7), 4)
    report.training_sizes(base)
    for pair in (base, base.but(pair="en-ja")):
        rows = {name: pair.but(tuning=f"--ordering {name}") for name in ("monotone", "greedy")}
        contiguous = {"exhaustive, contiguous treelets only": pair.but(training="--contiguous-only on")}
        report.table("Ordering and gaps", pair, {**rows, "exhaustive": pair, **contiguous})
    report.sweep("pairs at a node", base, "decoding", "--top-k", (1, 3, 5, 10, 20, 100), 100)
    report.sweep("n-best size", base, "decoding", "--beam", (1, 5, 10, 20, 50, 200), 50)


def out_of_domain(lab: Laboratory, rows: Mapping[str, Variant]) -> None:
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
    print("\nOut of domain, `en-fr` on PUD:\n\n" + table_head(["", "BLEU", "p", "1- to 4-gram recall"]))
    first = None
    for name, variant in rows.items():
        output = lab.task(variant).call("translate", "--lowercase", "--input", source, *variant.options()).output
        scores = score(lab.program, reference, output, first)
        recalls = " / ".join(f"{recall:.1f}" for recall in scores["recalls"])
        print(table_row([name, f"{scores['bleu']:.2f}", p_text(scores) if first else "base", recalls]), flush=True)
        first = first or output


def template(report: Report) -> None:
    def count_templates(variant: Variant) -> str:
        counted = re.search(r"(\d+) order templates", report.lab.training_of(variant)[1].notes)
        return f"{int(counted[1]):,}" if counted else ""

    def rivals(base: Variant) -> dict[str, Variant]:
        return {
            "template": base,
            "treelet": base.but(system="treelet"),
            "template with the order model": base.but(tuning="--order-model on"),
            "template without insertions": base.but(tuning="--insertions off"),
            "treelet, pruned as templates are": base.but(system="treelet", tuning=TEMPLATE_PRUNING),
        }

    for base in (Variant("template", "en-fr"), Variant("template", "en-ja")):
        cut = {f"templates seen {least} times or more": base.but(training=f"--template-min-count {least}") for least in (2, 5)}
        paper = {"the paper's fall-back, source order": base.but(tuning="--fallback source-order")}
        report.table("Templates", base, {**rivals(base), **cut, **paper}, templates=count_templates)
    out_of_domain(report.lab, rivals(Variant("template", "en-fr")))


def parse_failures(lab: Laboratory, rows: Mapping[str, Variant]) -> None:
    print("\nParse failures, `en-tr`:\n\n" + table_head(["", "parsed", "their BLEU", "not parsed", "their BLEU"]))
    for name, variant in rows.items():
        task = lab.task(variant)
        answers = [json.loads(line) for line in task.translate("--json", *variant.options()).output.splitlines()]
        pairs = list(zip(answers, task.target("test").read_bytes().splitlines(keepends=True)))
        cells = [name]
        for failed in (False, True):
            group = [(answer, line) for answer, line in pairs if answer["translations"][0]["parse_failed"] == failed]
            output = "".join(answer["text"] + "\n" for answer, _ in group).encode()
            reference = b"".join(line for _, line in group)
            cells += [str(len(group)), f"{score(lab.program, reference, output)['bleu']:.2f}" if group else ""]
        print(table_row(cells), flush=True)


def transfer(report: Report) -> None:
    base = Variant("transfer", "en-tr")
    paper = base.but(training=PAPER_TRANSFER, tuning=None, decoding="--glue fallback")
    no_phrases = paper.but(training=PAPER_TRANSFER + " --flat-phrases off")
    rows = {
        "uniform weights": paper,
        "uniform weights, no flat phrases": no_phrases,
        "tuned": paper.but(tuning="--glue fallback", decoding=""),
        "tuned, no flat phrases": no_phrases.but(tuning="--glue fallback", decoding=""),
    }
    report.table("The paper's model", paper, rows)
    rows = {
        "tuned": base,
        "tuned, no flat phrases": base.but(training="--flat-phrases off"),
        "uniform weights": base.but(training="--uniform-weights on", tuning=None),
    }
    report.table("graft's default model", base, rows)
    report.sweep("n-best size", base, "decoding", "--beam", (1, 2, 5, 20, 100), 20)
    parse_failures(report.lab, {"the paper's model": paper, "graft's default model": base})


def labeling(report: Report) -> None:
    base = Variant("labeling", "en-de")

    def bounded(variant: Variant, budget: int) -> Variant:
        return variant.but(decoding=f"--search branch-and-bound --budget {budget}")

    rows = {budget: bounded(base, budget) for budget in (1, 100, 1000, 5000, 20000)}
    report.curve("branch and bound's budget", base, rows)
    trees = base.but(training="--classifier tree")
    classifiers = {
        "maximum entropy, beam search": base,
        "maximum entropy, branch and bound": bounded(base, 5000),
        "decision trees, beam search": trees,
        "decision trees, branch and bound": bounded(trees, 5000),
    }
    report.table("Classifiers", base, classifiers)
    report.training_sizes(base)


def additions(report: Report) -> None:
    for pair in ("en-fr", "en-de", "en-ja", "en-tr"):
        base = Variant("treelet", pair)
        rows = {
            "treelet": base,
            "without the word-class model": base.but(training="--word-classes 0"),
            "without the context lexicon": base.but(training="--context-passes 0"),
        }
        report.table("graft's additions", base, rows)


def main() -> None:
    experiments = {run.__name__: run for run in (treelet, template, transfer, labeling, additions)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program")
    parser.add_argument("--only", nargs="+", choices=experiments, default=experiments)
    parser.add_argument("--rounds", type=int, default=6, help="most rounds of each tuning")
    parser.add_argument("--svg", type=pathlib.Path, help="where to draw the curves")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        report = Report(Laboratory(arguments.program, pathlib.Path(scratch), arguments.rounds))
        for name in arguments.only:
            print(f"\n## {name}")
            experiments[name](report)
    if arguments.svg:
        arguments.svg.write_text(draw(report.panels), encoding="utf-8")


if __name__ == "__main__":
    main()

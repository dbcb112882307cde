#!/usr/bin/env python3
"""Times graft and cdec on cdec's own Hiero model, and prints how much sooner graft reaches cdec's score.

    GRAFT_DATA=corpora benchmarks/against_cdec.py build/bin/graft PATH/TO/cdec

Loss is the mean shortfall from the stored best derivations, and an error is a shortfall over 0.001. Loading is left out:
graft's by an empty run, and cdec's by timing it from its answer to a sentence of one word on. Both run on one thread.
"""
import argparse
import gzip
import os
import pathlib
import statistics
import subprocess
import tempfile

from support.measure import Task, data_root, table_head, table_row

SENTENCES = 300
POPS = 200
TOLERANCE = 0.001


def scores_in(lists: bytes) -> list[float]:
    return [float(line.split(b"|||")[-1]) for line in lists.splitlines()]


def cpu_seconds(process: subprocess.Popen[bytes]) -> float:
    fields = pathlib.Path(f"/proc/{process.pid}/stat").read_text(encoding="utf-8").rsplit(")")[-1].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def run_cdec(cdec: str, files: pathlib.Path, lines: list[bytes], folder: pathlib.Path) -> tuple[float, list[float]]:
    (folder / "lm.arpa").write_bytes(gzip.decompress((files.parent / "lm.arpa.gz").read_bytes()))
    settings = ["formalism=scfg", "add_pass_through_rules=true", "scfg_max_span_limit=15", f"cubepruning_pop_limit={POPS}",
                f"grammar={files / 'grammar.gz'}", "feature_function=WordPenalty",
                f"feature_function=KLanguageModel {folder / 'lm.arpa'}"]
    (folder / "cdec.ini").write_text("\n".join(settings) + "\n", encoding="utf-8")
    command = [cdec, "-c", str(folder / "cdec.ini"), "-w", str(files / "weights.txt"), "-k", "1", "--quiet"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        def answer(line: bytes) -> bytes:
            assert process.stdin is not None and process.stdout is not None
            process.stdin.write(line)
            process.stdin.flush()
            return process.stdout.readline()

        answer(b"a\n")
        loading = cpu_seconds(process)
        lists = b"".join(map(answer, lines))
        return cpu_seconds(process) - loading, scores_in(lists)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program")
    parser.add_argument("cdec")
    parser.add_argument("--beams", type=int, nargs="+", default=[3, 10, 15, 30, 45, 60, 80, 100, 1000])
    arguments = parser.parse_args()
    files = data_root() / "reference" / "en-fr" / "hiero"
    best = scores_in((files / "test.best.txt").read_bytes())

    def report(name: str, seconds: float, scores: list[float]) -> float:
        gaps = [theirs - ours for theirs, ours in zip(best, scores, strict=True)]
        lower, higher = sum(gap > TOLERANCE for gap in gaps), sum(gap < -TOLERANCE for gap in gaps)
        print(table_row([name, f"{SENTENCES / seconds:.0f}", lower, higher, f"{statistics.mean(gaps):.4f}"]), flush=True)
        return statistics.mean(gaps)

    with tempfile.TemporaryDirectory() as scratch:
        folder = pathlib.Path(scratch)
        task = Task(arguments.program, "hiero", "en-fr", folder / "model")
        lines = task.source("test").read_bytes().splitlines(keepends=True)[:SENTENCES]
        (folder / "input").write_bytes(b"".join(lines))
        task.call("import", "--grammar", files / "grammar.gz", "--weights", files / "weights.txt",
                  "--lm", files.parent / "lm.arpa.gz")
        print(table_head(["search", "sentences/s", f"errors of {SENTENCES}", "higher", "loss"]))
        cdec_seconds, cdec_scores = run_cdec(arguments.cdec, files, lines, folder)
        goal = report(f"cdec, {POPS} pops", cdec_seconds, cdec_scores)
        reaching = []
        for beam in arguments.beams:
            done = task.call("translate", "--input", folder / "input", "--nbest", 1, "--beam", beam)
            seconds = done.seconds - task.call("translate").seconds
            if report(f"graft, beam {beam}", seconds, scores_in(done.output)) <= goal:
                reaching.append(seconds)
    print(f"graft reaches cdec's mean score {cdec_seconds / min(reaching):.1f} times as fast" if reaching else
          "no beam reaches cdec's mean score")


if __name__ == "__main__":
    main()

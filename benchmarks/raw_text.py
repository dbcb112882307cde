#!/usr/bin/env python3
"""Measures what --raw costs and restores, with the hiero system on en-es, kyoto and French PUD.

    GRAFT_DATA=corpora benchmarks/raw_text.py build/bin/graft

One model is trained and tuned on the raw files, and one on their lower-case tokens; both use graft's aligner. The raw
model's output is split like the token files before it is scored. PUD is cut into ten parts, and each is joined with the
spacing of the other nine. The kyoto models are untuned, and learn from every seventh pair that has both sides and at most
40 English words.
"""
import argparse
import json
import pathlib
import re
import tempfile

from support.kyoto_files import kyoto_file, write_seventh
from support.measure import Argument, Task, data_root, run, score, table_head, table_row

# How the corpus's token files were made of its raw ones.
TOKEN = re.compile(r"\w+(?:[-./'’]\w+)*|\S")
PARTS = 10


def split_like_corpus(text: bytes) -> bytes:
    lines = text.decode().replace("’", "'").split("\n")[:-1]
    return "".join(" ".join(TOKEN.findall(line)) + "\n" for line in lines).encode()


def restored_lines(program: str, model: pathlib.Path, text: pathlib.Path) -> int:
    tokens = model.with_name("tokens")
    tokens.write_bytes(run([program, "tokenize", "--input", text]).output)
    joined = run([program, "detokenize", "--model", model, "--input", tokens]).output
    return sum(ours == theirs for ours, theirs in zip(joined.splitlines(), text.read_bytes().splitlines()))


def train_and_tune(task: Task, kind: str, *options: Argument) -> None:
    source, target = (task.file(f"train.{language}.{kind}.gz") for language in ("en", "es"))
    task.call("train", "--system", "hiero", "--source", source, "--target", target, *options, threads=0)
    task.call("tune", "--source", task.file(f"dev.en.{kind}"), "--reference", task.file(f"dev.es.{kind}"), threads=0)


def time_ratio(raw: Task, folder: pathlib.Path) -> float:
    """Against the same tables and weights, given the same tokens, with the raw steps taken out of the model."""
    bare = Task(raw.program, raw.system, raw.pair, folder / "bare")
    bare.model.mkdir()
    for name in ("tables.bin", "language.bin", "surface.bin", "weights.json"):
        (bare.model / name).symlink_to(raw.model / name)
    manifest = (raw.model / "model.json").read_text(encoding="utf-8")
    (bare.model / "model.json").write_text(manifest.replace('"raw":', '"was-raw":'), encoding="utf-8")
    text, tokens = raw.file("test.en.raw"), folder / "tokens"
    tokens.write_bytes(run([raw.program, "tokenize", "--lowercase", "--input", text]).output)
    turns = [(raw.call("translate", "--input", text), bare.call("translate", "--input", tokens)) for _ in range(5)]
    return min(one.seconds for one, _ in turns) / min(other.seconds for _, other in turns)


def restored_pud(program: str, folder: pathlib.Path) -> float:
    treebank = next((data_root() / "data" / "wild").glob("fr_pud*")).read_text(encoding="utf-8")
    lines = [line + "\n" for line in re.findall(r"^# text = (.*)$", treebank, re.MULTILINE)]
    seen, unseen, model = folder / "seen", folder / "unseen", folder / "pud"
    restored = 0
    for part in range(PARTS):
        seen.write_text("".join(line for i, line in enumerate(lines) if i % PARTS != part), encoding="utf-8")
        unseen.write_text("".join(lines[part::PARTS]), encoding="utf-8")
        run([program, "train", "--system", "hiero", "--raw", "--source", seen, "--target", seen, "--model", model,
             "--max-phrase", 1, "--word-classes", 0, "--span-words", 0, "--context-passes", 0])
        restored += restored_lines(program, model, unseen)
    return restored / len(lines)


def kyoto_rows(program: str, folder: pathlib.Path) -> list[list[str]]:
    seventh = write_seventh(folder)
    rows = []
    for source, target, name in (("ja", "en", "English"), ("en", "ja", "Japanese")):
        model, test = folder / f"kyoto-{target}", kyoto_file("test", target)
        run([program, "train", "--system", "hiero", "--raw", "--source", seventh[source], "--target", seventh[target],
             "--model", model])
        restored = restored_lines(program, model, test) / len(test.read_bytes().splitlines())
        rows.append([f"the same for `kyoto` in {name}", f"{restored:.1%}"])
    english_model, reference = folder / "kyoto-en", kyoto_file("test", "en")
    (folder / "english").write_bytes(
        run([program, "translate", "--model", english_model, "--input", kyoto_file("test", "ja")]).output)
    scoring: list[Argument] = [program, "score", folder / "english", "--json", "--reference", reference]
    cased, lower = (json.loads(run(command).output)["bleu"] for command in (scoring, [*scoring, "--lowercase"]))
    rows.append(["`kyoto` into English: BLEU with case, over that without", f"{cased / lower:.3f}"])
    rows.append(["that model's `raw.bin`", f"{(english_model / 'raw.bin').stat().st_size / 1e6:.1f} MB"])
    translate: list[Argument] = [program, "translate", "--model", folder / "kyoto-ja", "--input", kyoto_file("test", "en")]
    own = run(translate).output
    (folder / "own").write_bytes(own)
    forced = run([*translate, "--force", folder / "own"]).output
    reached = sum(first == second for first, second in zip(own.splitlines(), forced.splitlines()))
    return [*rows, ["own Japanese outputs that `--force` reaches", f"{reached} of {len(own.splitlines())}"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program")
    program = parser.parse_args().program
    with tempfile.TemporaryDirectory() as scratch:
        folder = pathlib.Path(scratch)
        plain, raw = (Task(program, "hiero", "en-es", folder / name) for name in ("plain", "raw"))
        train_and_tune(plain, "txt")
        train_and_tune(raw, "raw", "--raw")
        output = split_like_corpus(raw.call("translate", "--input", raw.file("test.en.raw")).output)
        spanish = raw.file("test.es.raw")
        lower = score(program, raw.target("test").read_bytes(), output.decode().lower().encode())["bleu"]
        cased = score(program, split_like_corpus(spanish.read_bytes()), output)["bleu"]
        restored = restored_lines(program, raw.model, spanish) / len(spanish.read_bytes().splitlines())
        print(table_head(["measure", "figure"]))
        print(table_row(["`en-es` BLEU, trained on lower-case tokens", f"{plain.bleu(plain.translate()):.2f}"]))
        print(table_row(["trained with `--raw`, scored without case", f"{lower:.2f}"]))
        print(table_row(["the same, scored with case", f"{cased:.2f}"]))
        print(table_row(["time to translate, over that without the raw steps", f"{time_ratio(raw, folder):.2f}"]))
        print(table_row(["Spanish test lines that `tokenize` and `detokenize` restore", f"{restored:.1%}"]))
        print(table_row(["the same for French PUD", f"{restored_pud(program, folder):.1%}"]))
        for row in kyoto_rows(program, folder):
            print(table_row(row))


if __name__ == "__main__":
    main()

"""The files of the Kyoto Free Translation Task under GRAFT_DATA."""
import itertools
import lzma
import pathlib

from support.measure import data_root, run

LANGUAGES = ("en", "ja")


def kyoto_file(part: str, language: str) -> pathlib.Path:
    return data_root() / "data" / "kyoto" / f"{part}.{language}.raw{'.xz' if part == 'train' else ''}"


def train_english_parser(program: str, folder: pathlib.Path) -> pathlib.Path:
    parser = folder / "ewt.parser"
    run([program, "parser", "train", "--treebank", data_root() / "data" / "ewt" / "train.conllu.gz", "--output", parser])
    return parser


def write_seventh(folder: pathlib.Path) -> dict[str, pathlib.Path]:
    """Writes every seventh training pair, if it has both sides and at most 40 English words, and returns the two files."""
    files = {language: folder / f"seventh.{language}" for language in LANGUAGES}
    with (lzma.open(kyoto_file("train", "en")) as english, lzma.open(kyoto_file("train", "ja")) as japanese,
          files["en"].open("wb") as english_part, files["ja"].open("wb") as japanese_part):
        for english_line, japanese_line in itertools.islice(zip(english, japanese), 6, None, 7):
            if japanese_line.decode().strip() and 0 < len(english_line.decode().split()) <= 40:
                english_part.write(english_line)
                japanese_part.write(japanese_line)
    return files

"""Trains a model, tunes it with a scorer of its own, and translates. The argument is a folder such as examples/sample."""
import pathlib
import sys

import graft

data = pathlib.Path(sys.argv[1])


def length_gap(source: str, texts: list[str]) -> list[float]:
    """Stands for any model of whole translations, such as a neural network."""
    return [-abs(len(text) - len(source)) for text in texts]


graft.train_parser("parser", treebank=data / "train.en.conllu")
model = graft.train("model", system="treelet", raw=True, parser="parser", source=data / "train.en", target=data / "train.fr")
model.add_scorer("lengthgap", length_gap, weight=0.01)
model.tune(data / "dev.en", data / "dev.fr")
output = model.translate(data / "test.en")
print(*output, sep="\n")
print("BLEU", round(graft.score(output, data / "test.fr")["bleu"], 2))

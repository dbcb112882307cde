"""Without a scorer, the module gives what the program gives."""
import json
import logging

import graft
import pytest
from conftest import CHECKOUT, SAMPLE, lines, program

SYSTEMS = ["hiero", "labeling", "template", "transfer", "tree-to-string", "treelet"]


def trees(name):
    return (SAMPLE / name).read_text(encoding="utf-8").strip().split("\n\n")


def test_training_from_lists_gives_the_programs_model(folder, parser, tmp_path):
    program("train", "--system", "treelet", "--raw", "--parser", parser, "--source", SAMPLE / "train.en",
            "--target", SAMPLE / "train.fr", "--model", tmp_path / "other")
    assert {file.name: file.read_bytes() for file in folder.iterdir()} == \
           {file.name: file.read_bytes() for file in (tmp_path / "other").iterdir()}


def test_text_is_translated_as_by_the_program(folder):
    model = graft.Model(folder)
    expected = program("translate", "--model", folder, "--input", SAMPLE / "test.en").stdout.splitlines()
    assert model.translate(lines("test.en")) == model.translate(SAMPLE / "test.en") == expected
    assert model.translate(["", lines("test.en")[0] + "\n", ""]) == ["", expected[0], ""]
    assert model.translate([]) == model.nbest("", 3) == []


@pytest.mark.parametrize("system", SYSTEMS)
def test_lists_of_trees_are_the_programs(system):
    stored = CHECKOUT / "tests/models/v3" / system
    model = graft.Model(stored, beam=7)
    printed = program("translate", "--model", stored, "--input", SAMPLE / "test.en.conllu", "--json", "--nbest", 4,
                      "--beam", 7)
    answers = [json.loads(line) for line in printed.stdout.splitlines()]
    assert model.system == system
    assert model.translate(["", *trees("test.en.conllu")]) == ["", *(answer["text"] for answer in answers)]
    for tree, answer in zip(trees("test.en.conllu"), answers):
        assert [(one.text, one.score, one.features, list(map(list, one.alignment))) for one in model.nbest(tree, 4)] == \
               [(one["text"], one["score"], one["features"], one["alignment"]) for one in answer["translations"]]


def test_tuning_gives_the_programs_weights_and_saves_them_only_on_request(folder, tmp_path, caplog):
    untuned = (folder / "weights.json").read_bytes()
    model = graft.Model(folder)
    with caplog.at_level(logging.INFO, logger="graft"):
        bleu = model.tune(lines("dev.en"), lines("dev.fr"), seed=4)
    assert f"BLEU {bleu:.2f}" in caplog.messages[-1]
    assert (folder / "weights.json").read_bytes() == untuned
    program("tune", "--model", folder, "--source", SAMPLE / "dev.en", "--reference", SAMPLE / "dev.fr", "--seed", 4,
            "--weights", tmp_path / "expected.json")
    expected = json.loads((tmp_path / "expected.json").read_text())
    assert model.weights == expected["weights"]
    model.set_weights({"lm": -1})
    model.save_weights()
    model.tune(SAMPLE / "dev.en", SAMPLE / "dev.fr", seed=4, fresh=True)
    model.save_weights()
    assert json.loads((folder / "weights.json").read_text()) == expected


def test_weights_are_not_saved_into_a_model_that_was_replaced(folder, parser, tmp_path):
    (tmp_path / "other.json").write_bytes((folder / "weights.json").read_bytes())
    model = graft.Model(folder, weights=tmp_path / "other.json")
    model.set_weights({"lm": 7})
    graft.train(folder, system="treelet", raw=True, parser=parser, source=lines("train.en")[1:],
                target=lines("train.fr")[1:])
    retrained = (folder / "weights.json").read_bytes()
    with pytest.raises(graft.Error, match="was replaced"):
        model.save_weights(folder / "weights.json")
    assert (folder / "weights.json").read_bytes() == retrained


def test_parsing_and_scoring_are_the_programs(parser):
    parsed = graft.parse(lines("test.en"), parser, raw=True)
    assert len(parsed) == len(lines("test.en"))
    assert "".join(parsed) == program("parse", "--parser", parser, "--raw", "--input", SAMPLE / "test.en").stdout
    output = lines("test.fr.txt")
    with pytest.warns(graft.Warning, match="<hypotheses>: it is"):
        scores = graft.score(output, SAMPLE / "test.fr")
    assert scores == json.loads(program("score", "--json", "--reference", SAMPLE / "test.fr", SAMPLE / "test.fr.txt").stdout)
    assert graft.score(["a b c d"], [["a b c e"], ["a b c d"]])["bleu"] == pytest.approx(100)
    systems = {"base": [["a b x y"], ["a b c y"]], "mine": [["a b c d"]]}
    assert graft.compare(systems, ["a b c d"])["systems"][1]["ter"]["difference"] == -37.5
    assert "\\begin{tabular}" in graft.compare(systems, ["a b c d"], table="latex")
    assert graft.run("tokenize", input=["Hello, world."]) == "Hello , world .\n"


def test_errors_have_the_programs_messages(folder, tmp_path):
    for kind, options in [(graft.UsageError, {"beam": "wide"}), (graft.UsageError, {"baem": 3}),
                          (graft.DataError, {"weights": tmp_path / "none"})]:
        with pytest.raises(kind) as raised:
            graft.Model(folder, **options)
        flags = [part for name, value in options.items() for part in (f"--{name}", value)]
        assert program("translate", "--model", folder, *flags, check=False).stderr == f"graft: {raised.value}\n"
    with pytest.raises(graft.DataError, match=r"\\xff: there is no such model folder"):
        graft.Model(tmp_path / "\udcff")
    with pytest.raises(graft.UsageError, match="--source.* is required|give --source"):
        graft.train(tmp_path / "new", system="hiero")


def test_wrong_input_is_refused_and_a_bad_sentence_costs_only_itself(folder):
    model = graft.Model(folder)
    with pytest.raises(TypeError, match="list of sentences"):
        model.translate("A cat sleeps.")
    with pytest.raises(TypeError, match="must be a str"):
        model.translate([1])
    with pytest.raises(graft.DataError, match="sentence 2 has a line break"):
        model.translate(["A cat.", "A dog.\nA man."])
    with pytest.raises(graft.UsageError, match="no feature 'lm2'"):
        model.set_weights({"lm": 7, "lm2": 1})
    with pytest.raises(graft.UsageError, match="lm"):
        model.set_weights({"lm": float("nan")})
    assert 0 < model.weights["lm"] < 7
    with pytest.raises(graft.UsageError, match="part of a model"):
        model.save_weights(folder / "tables.bin")
    with pytest.warns(graft.Warning, match="<sentences>:1: "):
        assert [bool(text) for text in model.translate(["cat " * 2000, "The cat sleeps."])] == [False, True]

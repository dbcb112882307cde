"""Python's functions as features, and how the module shares the interpreter."""
import concurrent.futures
import os
import signal
import threading

import graft
import pytest
from conftest import lines

SENTENCE = lines("test.en")[0]


def lengths(source, texts):
    return [len(text) for text in texts]


def test_a_scorer_ranks_finished_text_on_the_callers_thread(folder):
    model = graft.Model(folder, threads=2, candidates=20)
    plain = model.nbest(SENTENCE, 20)
    calls = []

    def likes_fifth(source, texts):
        calls.append((source, texts, threading.get_ident()))
        return (float(text == plain[4].text) for text in texts)

    model.add_scorer("fifth", likes_fifth, weight=100)
    assert model.translate([SENTENCE] * 6) == [plain[4].text] * 6
    assert calls == [(SENTENCE, [one.text for one in plain], threading.get_ident())] * 6
    best = model.nbest(SENTENCE, 2)[0]
    assert best.features == {**plain[4].features, "fifth": 1}
    assert best.score == pytest.approx(sum(model.weights[name] * value for name, value in best.features.items()))


def test_tuning_fits_a_scorers_weight_and_the_model_stores_it(folder):
    model = graft.Model(folder)
    wanted = {source: model.nbest(source, 9)[-1].text for source in lines("dev.en")}

    def oracle(source, texts):
        return [text == wanted[source] for text in texts]

    model.add_scorer("oracle", oracle, weight=-0.1)
    model.tune(list(wanted), list(wanted.values()), optimizer="mert")
    assert model.weights["oracle"] > 0
    assert model.translate(list(wanted)) == list(wanted.values())
    model.save_weights()
    again = graft.Model(folder)
    with pytest.raises(graft.DataError, match="lacks features that the model has weights for: 'oracle'"):
        again.translate([SENTENCE])
    again.add_scorer("oracle", oracle)
    assert again.weights == model.weights
    assert again.translate(list(wanted)) == list(wanted.values())


@pytest.mark.parametrize("count", [1, 8])
def test_a_scorers_exception_comes_back_as_itself(folder, count):
    model = graft.Model(folder)
    failure = LookupError("mine")
    failures = [failure] * 2

    def fails_twice(source, texts):
        if failures:
            raise failures.pop()
        return lengths(source, texts)

    model.add_scorer("mine", fails_twice, 0)
    model.set_weights({"lm": 0.123})
    before = dict(model.weights)
    for use in [lambda: model.translate([SENTENCE] * count),
                lambda: model.tune(lines("dev.en"), lines("dev.fr"), fresh=True)]:
        with pytest.raises(LookupError) as raised:
            use()
        assert raised.value is failure
    assert model.weights == before
    assert model.translate([SENTENCE])[0]


@pytest.mark.parametrize("scorer, kind, message", [
    (lambda source, texts: [1.0], graft.UsageError, "'mine' gave 1 numbers for"),
    (lambda source, texts: [float("nan")] * len(texts), graft.UsageError, "not finite"),
    (lambda source, texts: texts, TypeError, "must be real number"),
    (lambda source, texts: None, TypeError, "'mine' must return a number for each text"),
])
def test_a_wrong_result_of_a_scorer_is_refused(folder, scorer, kind, message):
    model = graft.Model(folder)
    model.add_scorer("mine", scorer)
    with pytest.raises(kind, match=message):
        model.translate([SENTENCE] * 2)


def test_a_scorer_may_use_another_model_but_not_its_own(folder):
    model, other = graft.Model(folder, candidates=5), graft.Model(folder)
    model.add_scorer("other", lambda source, texts: [text in other.translate([source] * 2) for text in texts], -100)
    assert model.translate([SENTENCE] * 3) == [other.nbest(SENTENCE, 2)[1].text] * 3
    model.add_scorer("own", lambda source, texts: model.translate([source]))
    with pytest.raises(graft.UsageError, match="cannot use the model that is calling it"):
        model.translate([SENTENCE] * 2)
    for name in ["own", "lm", "two words"]:
        with pytest.raises(graft.UsageError, match=name):
            model.add_scorer(name, lengths)


@pytest.mark.parametrize("has_scorer", [False, True])
def test_threads_share_a_model(folder, has_scorer):
    model = graft.Model(folder)
    if has_scorer:
        model.add_scorer("length", lengths)
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        assert list(pool.map(model.translate, [lines("test.en")] * 12)) == [model.translate(lines("test.en"))] * 12


@pytest.mark.parametrize("command", ["translate", "train"])
def test_ctrl_c_stops_work_that_would_not_end(folder, tmp_path, command):
    """The input is a pipe that a thread of Python's feeds, which it could not do if graft held the interpreter's lock."""
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    was_cut_off = []

    def feed():
        try:
            with open(pipe, "w", encoding="utf-8") as stream:
                stream.write(f"{SENTENCE}\n" * 10)
                stream.flush()
                os.kill(os.getpid(), signal.SIGINT)
                for _ in range(1000):
                    stream.write(f"{SENTENCE}\n" * 1000)
        except BrokenPipeError:
            was_cut_off.append(True)

    feeder = threading.Thread(target=feed)
    feeder.start()
    with pytest.raises(KeyboardInterrupt):
        if command == "translate":
            graft.Model(folder).translate(pipe)
        else:
            graft.train(tmp_path / "new", system="hiero", source=pipe, target=["Oui."] * 1_000_010)
    feeder.join()
    assert was_cut_off
    assert not list(tmp_path.glob("new*"))

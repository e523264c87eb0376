"""suffix_array, FmIndex, Recoder and Grammar."""

import json
import random
from pathlib import Path

import numpy as np
import pytest

import naive
from suffixlab import FmIndex, Grammar, Recoder, suffix_array

STRATEGIES = ["max-compression", "longest", "random"]


def as_lists(arrays):
    return tuple(array.tolist() for array in arrays)


def test_suffix_array_is_the_naive_one(text):
    assert as_lists(suffix_array(text)) == naive.arrays(text)


def test_every_form_of_a_text_gives_the_same_arrays():
    class Seq:
        def __bytes__(self):
            return b"banana"

    numbers = list(b"banana")
    forms = ["banana", bytearray(b"banana"), memoryview(b"banana"), Seq(), numbers, iter(numbers)]
    for dtype in ["i1", "u1", "u4", ">u4", "i8"]:
        forms += [np.array(numbers, dtype), np.repeat(np.array(numbers, dtype), 2)[::2]]
    for form in forms:
        assert as_lists(suffix_array(form)) == naive.arrays(b"banana")
    sparse = [2**32 - 1, 0, 70_000, 0, 70_000, 2**32 - 1]
    assert as_lists(suffix_array(sparse)) == naive.arrays(sparse)


def test_a_long_text_gives_arrays_that_numpy_did_not_copy():
    sa, lcp = suffix_array(b"a" * 100_000)
    assert np.array_equal(sa, np.arange(100_000, -1, -1))
    assert np.array_equal(lcp[1:], np.arange(100_000))
    assert (sa.dtype, sa.flags.owndata, lcp.flags.owndata) == (np.uint32, False, False)


@pytest.mark.parametrize("policy", ["auto", "pure", "rebuild"])
def test_an_fm_index_follows_its_edits(text, policy):
    draw, index = random.Random(1), FmIndex(text, sample_rate=3, policy=policy)
    for _ in range(25):
        sa = naive.arrays(text)[0]
        assert (len(index), index.extract(), index.suffix_array().tolist()) == (len(text), text, sa)
        assert index.bwt() == (bytes(text[at - 1] for at in sa if at), sa.index(0))
        at = draw.randint(0, len(text))
        length = draw.randint(0, min(4, len(text) - at))
        patterns = [text[at : at + length], b"ab", b"\xff\0"]
        found = [naive.locate(text, pattern) for pattern in patterns]
        assert [index.locate(pattern).tolist() for pattern in patterns] == found
        assert index.count_many(patterns).tolist() == [len(places) for places in found]
        assert (index.count(b"ab"), b"ab" in index) == (len(found[1]), b"ab" in text)
        assert index.extract(at, at + length) == patterns[0]

        factor = bytes(draw.choices(b"ab\0\xff", k=length))
        edit, arguments, removed, inserted = draw.choice(
            [
                (index.insert, [b"ba"], 0, b"ba"),
                (index.remove, [length], length, b""),
                (index.substitute, [factor], length, factor),
                (index.replace, [length, b"a"], length, b"a"),
            ]
        )
        edit(at, *arguments)
        text = text[:at] + inserted + text[at + removed :]


def test_a_long_edit_and_a_long_batch():
    index, factor = FmIndex("xy"), naive.dna(70_000, 1)
    index.insert(1, factor)
    assert index.extract() == f"x{factor}y".encode()
    assert index.count_many([factor[:30], "xy"] * 5000).tolist() == [1, 0] * 5000


def test_structures_are_saved_and_loaded(text):
    FmIndex(text).save("text.bwt.gz")
    assert FmIndex.load(Path("text.bwt.gz")).extract() == text
    Grammar.infer(text).save("text.json")
    assert Grammar.load("text.json") == Grammar.infer(text) != Grammar.infer(text + b"x")


@pytest.mark.parametrize("engine", ["auto", "linked", "blocked", "rebuild"])
def test_a_recoder_follows_its_steps(text, engine):
    draw, recoder, text = random.Random(2), Recoder(text, engine=engine), list(text)
    for symbol in range(256, 264):
        assert (recoder.extract().tolist(), len(recoder)) == (text, len(text))
        assert as_lists(recoder.arrays()) == naive.arrays(text)
        if len(text) < 2:
            break
        at = draw.randrange(len(text) - 1)
        word = text[at : at + draw.randint(2, 3)]
        assert recoder.locate(word).tolist() == naive.locate(text, word)
        assert recoder.replace(word) == symbol
        text = naive.replace(text, word, symbol)


def test_a_recoder_replaces_only_the_chosen_positions():
    recoder = Recoder("aaaaa")
    assert recoder.replace("aa", np.array([3, 1])) == 256
    assert (recoder.extract().tolist(), recoder.extract(1, 2).tolist()) == ([97, 256, 256], [256])


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_strategy_reports_its_steps(text, strategy):
    recoder, text = Recoder(text), list(text)
    first = recoder.recode(strategy=strategy, steps=1)
    assert len(first) == (len(text) > 1)
    for step in first + recoder.recode(strategy=strategy):
        text = naive.replace(text, list(step.word), step.symbol)
        assert text.count(step.symbol) == step.occurrences
    assert as_lists(recoder.arrays()) == naive.arrays(text)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_grammar_generates_its_text(text, strategy):
    def expanded(body):
        return b"".join(bytes([it]) if it < 256 else expanded(rules[it - 256]) for it in body)

    first = Grammar.infer(text, strategy=strategy, seed=5)
    smaller = first.optimize(rounds=3)
    assert smaller.size <= first.size
    for grammar in [first, smaller]:
        start, rules = grammar.start.tolist(), grammar.rules
        assert grammar.expand() == expanded(start) == text
        assert grammar.size == sum(len(body) + 1 for body in [start, *rules])


@pytest.mark.parametrize(
    ("doublings", "error", "cause"), [(55, MemoryError, "memory"), (70, ValueError, "limit")]
)
def test_a_grammar_of_a_huge_text_is_not_expanded(doublings, error, cause):
    rules = [[97, 97]] + [[256 + rule] * 2 for rule in range(doublings)]
    content = {"format": 1, "start": [256 + doublings], "rules": rules}
    Path("huge.json").write_text(json.dumps(content))
    with pytest.raises(error, match=cause):
        Grammar.load("huge.json").expand()
    with pytest.raises(ValueError, match="limit"):
        Grammar.load("huge.json").optimize()

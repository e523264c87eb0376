"""Threads share the structures."""

import warnings
from concurrent.futures import ThreadPoolExecutor

import naive
from suffixlab import FmIndex, GenomeIndex, SuffixlabWarning


def test_searches_see_each_change_whole_and_no_change_is_lost(index, records, write_fasta):
    files = [write_fasta(f"{n}.fa", {f"x{n}": "C" * 30, f"y{n}": "C" * 30}) for n in range(6)]
    expected = naive.hits(records, "GATTACA")
    with ThreadPoolExecutor(3) as pool:
        changes = [pool.submit(index.add, file) for file in files]
        while not all(change.done() for change in changes):
            assert index.find("GATTACA") == expected
            assert index.count("C" * 30) % 2 == 0
    assert index.count("C" * 30) == GenomeIndex(index.path).count("C" * 30) == 12


def test_two_threads_search_one_index_and_each_gets_its_own_notes(index, records):
    def search(max_hits):
        try:
            return len(index.find(["AAAA"] * 20, max_hits=max_hits))
        except SuffixlabWarning:
            return "cut"

    with warnings.catch_warnings(), ThreadPoolExecutor(2) as pool:
        warnings.simplefilter("error")
        answers = list(pool.map(search, [1, None] * 50))
    assert answers == ["cut", 20 * len(naive.hits(records, "AAAA"))] * 50


def test_threads_edit_and_search_one_text():
    text = FmIndex("ab")

    def grow(_):
        text.insert(0, "ab")
        return text.count("aa")

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(grow, range(300))) == {0}
    assert text.extract() == b"ab" * 301

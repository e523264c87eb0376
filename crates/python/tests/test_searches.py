"""Searching a GenomeIndex, and reading it back."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import naive
from suffixlab import GenomeIndex, Hit, SuffixlabWarning

PATTERNS = ["GATTACA", "AAAA", "ACGACG", "ATAAT", "ACGT", "CCCCCCCCCCCC"]


@pytest.mark.parametrize("mismatches", [0, 1, 2])
def test_hits_and_counts_are_the_naive_ones(index, records, mismatches):
    each = [naive.hits(records, pattern, mismatches) for pattern in PATTERNS]
    assert index.find(PATTERNS, mismatches=mismatches) == [hit for hits in each for hit in hits]
    counts = [len(hits) for hits in each]
    assert index.count_many(PATTERNS, mismatches=mismatches).tolist() == counts
    assert [index.count(pattern, mismatches=mismatches) for pattern in PATTERNS] == counts


def test_patterns_come_in_many_forms(index):
    counts = [index.count(pattern) for pattern in PATTERNS]
    encoded = [pattern.encode() for pattern in PATTERNS]
    for form in [
        iter(PATTERNS),
        encoded,
        np.array(PATTERNS),
        np.array(encoded),
        pd.Series(PATTERNS),
    ]:
        assert index.count_many(form).tolist() == counts
    assert index.count_many(PATTERNS * 3000).tolist() == counts * 3000
    assert (index.count_many([]).shape, len(index.find([]))) == ((0,), 0)
    Path("primers.tsv").write_text("first\tGATTACA\nsecond\tAAAA\n")
    named = [("first", None, counts[0]), ("second", None, counts[1])]
    assert index.count_table(patterns="primers.tsv") == named
    assert {hit.pattern for hit in index.find(patterns=Path("primers.tsv"))} == {"first", "second"}


def test_the_keywords_of_a_search(index, records):
    def places(hits):
        return sorted(hit[1:5] for hit in hits)

    def any_of(*patterns):
        return places(hit for pattern in patterns for hit in naive.hits(records, pattern))

    assert places(index.find("ACR", iupac=True)) == any_of("ACA", "ACG")
    assert places(index.find("ACG", pam="R")) == any_of("ACGA", "ACGG")
    assert places(index.find("ACG", pam_before=b"Y")) == any_of("CACG", "TACG")
    forward = [place for place in any_of("ACG") if place[3] == "+"]
    assert places(index.find("ACG", forward_only=True)) == forward


def test_notes_are_warnings_at_the_line_of_the_call(index):
    with pytest.warns(SuffixlabWarning, match="more hits than `max_hits` 3") as caught:
        assert len(index.find("AAAA", max_hits=3)) == 3
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(SuffixlabWarning, match="without `iupac`"):
        assert index.count("ACGR", mismatches=1) > 0


def test_hits_read_like_a_list_and_go_into_a_table(index, records):
    hits, expected = index.find("ACG"), [Hit(*hit) for hit in naive.hits(records, "ACG")]
    assert (len(hits), hits[0], hits[-1]) == (len(expected), expected[0], expected[-1])
    assert (hits[7:1:-2], list(reversed(hits))) == (expected[7:1:-2], expected[::-1])
    assert hits == index.find(b"ACG") != index.find("ACT")
    assert expected[3] in hits
    assert pickle.loads(pickle.dumps(list(hits))) == expected
    assert repr(hits).endswith(f"{expected[4]!r}] and {len(expected) - 5} more>")
    for outside in [len(hits), -len(hits) - 1]:
        with pytest.raises(IndexError):
            hits[outside]
    for table in [pd.DataFrame(hits), pd.DataFrame(hits.columns())]:
        pd.testing.assert_frame_equal(table, pd.DataFrame(expected))
    assert tuple(pd.DataFrame(index.find("C" * 30).columns())) == Hit._fields


def test_counts_and_shares_by_genome(strains):
    shared, own = naive.dna(100, 2), naive.dna(100, 4)
    assert strains.genomes() == [("a", 1, 200), ("b", 1, 200)]
    assert strains.count_many([shared, own], by_genome=True).tolist() == [[1, 1], [0, 1]]
    assert strains.count_table(own, by_genome=True) == [(own, "a", 0), (own, "b", 1)]
    shares = strains.match({"q": f"{shared[:30]}N{own[:69]}"}, by_genome=True)
    assert shares == [("q", "a", 0.3), ("q", "b", 0.99)]


def test_matches_are_the_naive_ones(index, records, write_fasta):
    chr1 = records["chr1"]
    query = chr1[50:90] + naive.dna(30, 9) + naive.reverse_complement(chr1[200:260]) + "A" * 20
    found = index.match({"read": query}, min_length=12, positions=1000)
    assert [(it.start, it.end) for it in found] == naive.matches(records, query, 12) != []
    for it in found:
        hits = naive.hits(records, query[it.start : it.end])
        assert (it.query, it.hits) == ("read", len(hits))
        assert list(it.places) == [(hit[1], hit[2], hit[4]) for hit in hits]
    reads = write_fasta("reads.fa", {"read": query})
    assert index.match(reads, min_length=12, positions=1000) == found
    assert index.write_matches("out.tsv", [reads], min_length=12).hits == len(found)
    lines = [f"read\t{it.start}\t{it.end}\t{it.hits}" for it in found]
    assert Path("out.tsv").read_text().splitlines() == lines


def test_hits_and_counts_are_written(index, records):
    hits = naive.hits(records, "ACGT", 1)
    totals = GenomeIndex(index.path, threads=2).write_hits("hits.bed", "ACGT", mismatches=1)
    assert totals[:3] == (1, 0, len(hits))
    lines = [f"{it[1]}\t{it[2]}\t{it[3]}\tACGT\t{it[5]}\t{it[4]}" for it in hits]
    assert Path("hits.bed").read_text().splitlines() == lines
    index.write_hits("counts.tsv", "ACGT", mismatches=1, count=True)
    assert Path("counts.tsv").read_text() == f"ACGT\t{len(hits)}\n"
    index.write_hits("counts.tsv", "ACGT", by_genome=True)
    assert Path("counts.tsv").read_text().splitlines()[0].split() == ["pattern", *records]


def test_records_are_listed_and_read_back(index, records, strains):
    assert [it[:2] for it in index.records()] == [(name, len(it)) for name, it in records.items()]
    assert index.symbols == sum(map(len, records.values()))
    assert {name: index.extract(name) for name in records} == records
    assert (index.extract("chr1", 2, 5), index.extract("chr1", 600)) == (
        "TTA",
        records["chr1"][600:],
    )
    Path("regions.bed").write_text("chr1\t0\t4\tx\t0\t-\n")
    index.write_fasta("out.fa", "chr1:2-4", regions="regions.bed")
    assert Path("out.fa").read_text().split()[1::2] == ["ATT", "AATC"]
    strains.write_fasta("out.fa", genome="b")
    assert "".join(Path("out.fa").read_text().split()) == ">c" + strains.extract("b#c")


def test_a_raw_record_holds_any_bytes(text):
    Path("raw").write_bytes(text + b"x")
    index = GenomeIndex.build("raw", "raw.idx", format="raw")
    (record,) = index.records()
    letters = index.extract(record.name)
    assert (record.is_raw, letters.encode(errors="surrogateescape")) == (True, text + b"x")
    assert [(hit.start, hit.end) for hit in index.find(letters)] == [(0, len(text) + 1)]

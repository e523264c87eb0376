"""Changing a GenomeIndex, and the index of bwa."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

import naive
from suffixlab import GenomeIndex, SuffixlabWarning, bwa_index, bwa_update


def contents(index):
    """The records of `index`, which must be those of its file."""
    saved = GenomeIndex(index.path)
    saved.verify()
    both = [{it.name: each.extract(it.name) for it in each.records()} for each in [index, saved]]
    assert both[0] == both[1]
    return both[0]


@pytest.mark.parametrize("policy", ["auto", "pure", "merge", "patch", "rebuild"])
def test_changes_are_saved_at_once(index, records, write_fasta, policy):
    update = index.apply("calls.vcf", policy=policy)
    assert (update.applied, update.skipped) == (1, 0)
    assert update.method == policy or policy in ["auto", "patch"]
    records["chr1"] = "GAC" + records["chr1"][3:]
    assert contents(index) == records

    records["new_x"] = naive.dna(80, 7)
    index.add(write_fasta("x.fa", {"x": records["new_x"]}), prefix="new_", policy=policy, threads=2)
    index.remove(["run", "one"], policy=policy, memory="1G")
    del records["run"], records["one"]
    assert contents(index) == records
    assert index.find("GACT", mismatches=1) == naive.hits(records, "GACT", 1)


def test_genomes_are_added_copied_replaced_and_removed(strains, write_fasta):
    old = strains.extract("a#c")
    Path("calls.vcf").write_text(f"c\t1\t.\t{old[0]}\t{old[0]}GG\n")
    strains.apply("calls.vcf", genome="a", as_="mutant", chain="out.chain")
    assert Path("out.chain").read_text().startswith("chain")
    Path("list").write_text(write_fasta("x.fa", {"d": "ACGT"}) + "\tb\n")
    strains.add(files_from="list", replace=True)
    strains.add("x.fa", genome="x")
    strains.remove(genome="a")
    mutant = f"{old[0]}GG{old[1:]}"
    assert contents(strains) == {"mutant#c": mutant, "b#d": "ACGT", "x#d": "ACGT"}


def test_the_keywords_choose_lines_and_alleles(index):
    lines = [
        "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT s1 s2",
        "chr1 1 . G A,C . PASS . GT 0|0 1|2",
        "chr1 2 . A T . low . GT 1|1 1|1",
        "chr1 3 . T <DUP> . PASS . GT 1|1 1|1",
        "chrX 1 . A T . PASS . GT 1|1 1|1",
    ]
    Path("calls.vcf").write_text("\n".join(lines).replace(" ", "\t") + "\n")
    skips = {"pass_only": True, "ignore_unknown": True, "skip_unsupported": True}
    with pytest.warns(SuffixlabWarning):
        index.apply("calls.vcf", sample="s2", haplotype=2, prefix="s2_", **skips)
    assert (index.extract("chr1", 0, 4), index.extract("s2_chr1", 0, 4)) == ("GATT", "CATT")


def test_a_change_with_an_output_leaves_the_index(index, records):
    index.remove("run", output="other.idx")
    assert contents(index) == records
    assert list(contents(GenomeIndex("other.idx"))) == [name for name in records if name != "run"]
    index.remove("run", output="genomes.idx")
    assert "run" not in contents(index)


def test_a_change_keeps_what_others_saved_and_needs_no_current_folder(index, monkeypatch):
    GenomeIndex("genomes.idx").remove("run")
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    index.remove("one")
    assert list(contents(index)) == ["chr1", "period", "fibonacci"]


def bwa_files(prefix):
    return [Path(f"{prefix}.{end}").read_bytes() for end in ["amb", "ann", "bwt", "pac", "sa"]]


@pytest.mark.parametrize("policy", ["merge", "rebuild"])
def test_an_update_of_bwa_equals_a_build(records, write_fasta, policy):
    assert bwa_index("ref.fa")[:3] == (5, sum(map(len, records.values())), 0)
    Path("mask.bed").write_text("chr1\t10\t14\n")
    changes = {"variants": "calls.vcf", "mask": "mask.bed", "remove": "run", "chain": "out.chain"}
    added = write_fasta("x.fa", {"x": "ACGTT"})
    made = bwa_update("ref.fa", Path("new.fa"), add=added, policy=policy, threads=2, **changes)
    assert (made.method, made.applied, made.masked, made.holes) == (policy, 1, 4, 1)
    assert Path("out.chain").read_text().count("chain") == 4

    chr1 = records["chr1"]
    records.update(chr1=f"GAC{chr1[3:10]}NNNN{chr1[14:]}", x="ACGTT")
    del records["run"]
    bwa_index(write_fasta("expected.fa", records), "expected", memory=1 << 30)
    assert bwa_files("new.fa") == bwa_files("expected")


@pytest.mark.skipif(
    not shutil.which("bwa") and "SUFFIXLAB_NEEDS_BWA" not in os.environ, reason="it needs bwa"
)
def test_the_index_of_bwa_is_that_of_bwa_itself(records):
    bwa_index("ref.fa", "ours")
    subprocess.run(["bwa", "index", "-p", "theirs", "ref.fa"], check=True, capture_output=True)
    assert bwa_files("ours") == bwa_files("theirs")


def test_a_small_change_is_appended_and_compacting_writes_a_new_file(write_fasta):
    bases = "GATTACA" + naive.dna(200_000, 1)
    index = GenomeIndex.build(write_fasta("long.fa", {"chr1": bases}), "long.idx")
    Path("calls.vcf").write_text("chr1\t3\t.\tT\tC\n")
    inode = index.path.stat().st_ino
    assert index.apply("calls.vcf").method == "patch"
    assert index.path.stat().st_ino == inode
    assert index.compact().method == "merge"
    assert index.path.stat().st_ino != inode
    assert contents(index) == {"chr1": "GAC" + bases[3:]}

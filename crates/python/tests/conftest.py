from pathlib import Path

import pytest

import naive
import suffixlab


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=naive.AWKWARD.values(), ids=naive.AWKWARD.keys())
def text(request):
    return request.param


@pytest.fixture
def write_fasta():
    def write(path, records):
        Path(path).write_text("".join(f">{name}\n{bases}\n" for name, bases in records.items()))
        return path

    return write


@pytest.fixture
def records(write_fasta):
    """The records of ref.fa. calls.vcf changes the third base of chr1 to C."""
    records = {
        "chr1": "GATTACA" + naive.dna(600, 1),
        "one": "A",
        "run": "A" * 40,
        "period": "ACG" * 20,
        "fibonacci": naive.fibonacci(89).decode().replace("a", "A").replace("b", "T"),
    }
    write_fasta("ref.fa", records)
    Path("calls.vcf").write_text("chr1\t3\t.\tT\tC\n")
    return records


@pytest.fixture
def index(records):
    return suffixlab.GenomeIndex.build("ref.fa", "genomes.idx")


@pytest.fixture
def strains(write_fasta):
    """An index of the genomes a and b, which share only their first 100 bases."""
    for seed, name in enumerate("ab", start=3):
        write_fasta(f"{name}.fa", {"c": naive.dna(100, 2) + naive.dna(100, seed)})
    return suffixlab.GenomeIndex.build(["a.fa", Path("b.fa")], Path("strains.idx"), by_file=True)

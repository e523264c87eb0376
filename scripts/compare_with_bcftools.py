"""Applies random variants with `suffixlab index apply` and with `bcftools consensus`, and compares
the sequences and the chain files."""

import random
import subprocess
import sys
import tempfile
from pathlib import Path

CASES = 60
HEADER = """##fileformat=VCFv4.2
##contig=<ID=one>
##contig=<ID=two>
##FILTER=<ID=low,Description="Low quality">
##INFO=<ID=END,Number=1,Type=Integer,Description="End">
##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">
#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tS
"""


def bases(draws: random.Random, count: int) -> str:
    return "".join(draws.choices("ACGT", k=count))


def lines(draws: random.Random, name: str, letters: str) -> str:
    """Variants of every kind, of which some touch, and some substitutions overlap a deletion."""
    text, start = "", draws.randrange(1, 5)
    while start + 12 < len(letters):
        first, length = letters[start], draws.randint(2, 5)
        other = draws.choice([base for base in "ACGT" if base != first])
        ref, alt, info, span = draws.choice([
            (first, other, ".", 1),
            (first, first + bases(draws, length), ".", 1),
            (letters[start : start + length], first, ".", length),
            (letters[start : start + length], other + bases(draws, length), ".", length),
            (first, "<DEL>", f"END={start + length}", length),
        ])  # fmt: skip
        passed, genotype = draws.choice(["PASS", ".", "low"]), draws.choice(["0|1", "1|0", "1|1"])
        text += f"{name}\t{start + 1}\t.\t{ref}\t{alt}\t.\t{passed}\t{info}\tGT\t{genotype}\n"
        if span > 1 and draws.random() < 0.3:
            inside = letters[start + 1]
            text += f"{name}\t{start + 2}\t.\t{inside}\t{'A' if inside != 'A' else 'C'}\t.\t{passed}\t.\tGT\t{genotype}\n"
        start += span + draws.choice([0, 1, 7, 30])
    return text


def sequences(fasta: str) -> list[str]:
    return ["".join(record.splitlines()[1:]) for record in fasta.split(">")]


def main(suffixlab: str) -> None:
    with tempfile.TemporaryDirectory() as folder:

        def run(*command: str) -> str:
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
            if done.returncode != 0:
                sys.exit(f"{' '.join(command)} failed: {done.stderr}")
            return done.stdout

        # Since version 1.17, bcftools uses the genotypes unless it is told to ignore the samples.
        version = run("bcftools", "--version-only").split("+")[0].split("-")[0]
        no_samples = ["-s", "-"] if tuple(map(int, version.split("."))) >= (1, 17) else []
        options: list[tuple[list[str], list[str]]] = [
            ([], no_samples),
            (["--sample", "S", "--haplotype", "1"], ["-s", "S", "-H", "1"]),
            (["--sample", "S", "--haplotype", "2"], ["-s", "S", "-H", "2"]),
            (["--pass-only"], [*no_samples, "-i", 'FILTER="PASS" || FILTER="."']),
        ]
        for seed in range(CASES):
            draws = random.Random(seed)
            records = {name: bases(draws, 300) for name in ["one", "two"]}
            Path(folder, "ref.fa").write_text("".join(f">{name}\n{it}\n" for name, it in records.items()))
            Path(folder, "calls.vcf").write_text(HEADER + "".join(lines(draws, *it) for it in records.items()))
            run("bcftools", "view", "-Oz", "-o", "calls.vcf.gz", "calls.vcf")
            run("bcftools", "index", "-f", "calls.vcf.gz")
            run(suffixlab, "index", "build", "ref.fa", "-o", "old")
            ours, theirs = options[seed % len(options)]
            run(suffixlab, "index", "apply", "old", "calls.vcf.gz", "-o", "new", "--chain", "ours", *ours)
            expected = run("bcftools", "consensus", "-f", "ref.fa", "-c", "theirs", *theirs, "calls.vcf.gz")
            if sequences(run(suffixlab, "index", "extract", "new")) != sequences(expected):
                sys.exit(f"case {seed}: the sequences differ from those of bcftools {version}")
            if Path(folder, "ours").read_text() != Path(folder, "theirs").read_text():
                sys.exit(f"case {seed}: the chains differ from those of bcftools {version}")
    print(f"{CASES} cases agree with bcftools {version}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: compare_with_bcftools.py SUFFIXLAB")
    main(str(Path(sys.argv[1]).resolve()))

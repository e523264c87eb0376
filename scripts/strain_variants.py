"""Writes the differences between a reference genome and other strains as VCF files.

Each strain is aligned to the reference with minimap2. A difference is kept if exactly one long
alignment covers it, so repeats and rearranged stretches give none. The file for reference A and
strain B is `A--B.vcf.gz`, which is the name that `suffixlab bench variant-speedup` looks for.
"""

import argparse
import gzip
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

SHORTEST_ALIGNMENT = 10_000


class Alignment(NamedTuple):
    """A stretch of one reference record, and minimap2's `cs` string of its differences."""

    record: str
    start: int
    end: int
    differences: str


class Variant(NamedTuple):
    """The bases `old`, at a position that counts from 0, become `new`."""

    position: int
    old: str
    new: str


def read_fasta(path: Path) -> dict[str, str]:
    """The bases of each record in upper case, by the record's name."""
    content = path.read_bytes()
    text = (gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content).decode("utf-8-sig")
    if not text.lstrip().startswith(">"):
        raise ValueError(f"{path} is not a FASTA file")
    records = (record.partition("\n") for record in re.split(r"(?m)^>", text)[1:])
    return {"".join(header.split()[:1]): "".join(lines.split()).upper() for header, _, lines in records}


def align(reference: Path, strain: Path) -> list[Alignment]:
    """The long primary alignments of `strain`, in the order of the reference."""
    command = ["minimap2", "-c", "--cs", "-x", "asm20", "--secondary=no", str(reference), str(strain)]
    ended = subprocess.run(command, capture_output=True, text=True, check=False)
    if ended.returncode != 0:
        raise ValueError(f"minimap2 cannot align {strain}: {ended.stderr.strip()}")
    alignments = []
    for fields in (line.split("\t") for line in ended.stdout.splitlines()):
        differences = next(field for field in fields[12:] if field.startswith("cs:Z:"))
        alignments.append(Alignment(fields[5], int(fields[7]), int(fields[8]), differences[5:].upper()))
    return sorted(found for found in alignments if found.end - found.start >= SHORTEST_ALIGNMENT)


def variants_in(alignment: Alignment, bases: str) -> Iterator[Variant]:
    """The differences of one alignment. Those with no matching base between them become one."""
    position = alignment.start
    for matching, run in re.findall(r":(\d+)|((?:[*+-][A-Z]+)+)", alignment.differences):
        if matching:
            position += int(matching)
            continue
        length, new = 0, ""
        for kind, letters in re.findall(r"([*+-])([A-Z]+)", run):
            length += {"*": 1, "+": 0, "-": len(letters)}[kind]
            new += {"*": letters[1:], "+": letters, "-": ""}[kind]
        # In VCF, a variant that changes the length starts with the base before it.
        start = position if length == len(new) else position - 1
        if start >= alignment.start:
            yield Variant(start, bases[start : position + length], bases[start:position] + new)
        position += length


def vcf(records: dict[str, str], alignments: list[Alignment]) -> str:
    """A VCF file of the variants that lie in one alignment only, and have only the bases ACGT."""
    lines = []
    for alignment in alignments:
        others = [other for other in alignments if other.record == alignment.record and other is not alignment]
        for position, old, new in variants_in(alignment, records[alignment.record]):
            is_shared = any(other.start < position + len(old) and position < other.end for other in others)
            if not is_shared and set(old + new) <= set("ACGT"):
                lines.append(f"{alignment.record}\t{position + 1}\t.\t{old}\t{new}\t.\t.\t.\n")
    contigs = "".join(f"##contig=<ID={name},length={len(bases)}>\n" for name, bases in records.items())
    return f"##fileformat=VCFv4.2\n{contigs}#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n{''.join(lines)}"


def strain_name(path: Path) -> str:
    return Path(path.name.removesuffix(".gz")).stem


def write_variants(reference: Path, strains: list[Path], folder: Path) -> None:
    records = read_fasta(reference)
    for strain in strains:
        alignments = align(reference, strain)
        if not alignments:
            raise ValueError(f"no {SHORTEST_ALIGNMENT} bases of {strain} align to {reference}")
        path = folder / f"{strain_name(reference)}--{strain_name(strain)}.vcf.gz"
        folder.mkdir(parents=True, exist_ok=True)
        unfinished = path.with_suffix(".unfinished")
        unfinished.write_bytes(gzip.compress(vcf(records, alignments).encode(), mtime=0))
        unfinished.replace(path)
        print(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reference", type=Path, help="a FASTA file, plain or compressed with gzip")
    parser.add_argument("strains", type=Path, nargs="+", help="the FASTA files of the other strains")
    parser.add_argument("--out", type=Path, required=True, help="the folder for the VCF files")
    arguments = parser.parse_args()
    try:
        write_variants(arguments.reference, arguments.strains, arguments.out)
    except (OSError, ValueError, EOFError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()

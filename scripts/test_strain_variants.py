"""Tests of `strain_variants.py`. They need minimap2."""

import gzip
import random
import tempfile
import unittest
from pathlib import Path

from strain_variants import write_variants


class StrainVariants(unittest.TestCase):
    def variants(self, reference, strain):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "A.fasta.gz").write_bytes(gzip.compress(f">one genome\r\n{reference.lower()}\r\n".encode()))
            (folder / "B.fa").write_text(f">other\n{strain}\n")
            write_variants(folder / "A.fasta.gz", [folder / "B.fa"], folder / "out")
            lines = gzip.decompress((folder / "out" / "A--B.vcf.gz").read_bytes()).decode().splitlines()
        return [line.split("\t") for line in lines if not line.startswith("#")]

    def test_the_variants_turn_the_reference_into_the_strain_from_either_strand(self):
        draws = random.Random(1)
        reference = strain = "".join(draws.choices("ACGT", k=30_000))
        for at in range(29_000, 500, -250):
            new = "".join(draws.choices("ACGT", k=draws.randrange(4)))
            strain = strain[:at] + new + strain[at + draws.randrange(4) :]
        for given in (strain, strain[::-1].translate(str.maketrans("ACGT", "TGCA"))):
            changed = reference
            for record, position, _, old, new, *_ in reversed(self.variants(reference, given)):
                start = int(position) - 1
                self.assertEqual((record, changed[start : start + len(old)]), ("one", old))
                changed = changed[:start] + new + changed[start + len(old) :]
            self.assertEqual(changed, strain)

    def test_an_unrelated_strain_is_refused(self):
        reference, strain = ("".join(random.Random(seed).choices("ACGT", k=20_000)) for seed in (1, 2))
        with self.assertRaisesRegex(ValueError, "align to"):
            self.variants(reference, strain)

"""Bad input gets an exception that names the cause, and changes nothing."""

from pathlib import Path

import numpy as np
import pytest

import suffixlab

REFUSALS = [
    ("GenomeIndex('missing.idx')", FileNotFoundError, "missing.idx"),
    ("GenomeIndex('')", FileNotFoundError, "cannot read"),
    ("GenomeIndex('.')", IsADirectoryError, "directory"),
    ("GenomeIndex('ref.fa')", ValueError, "not an index"),
    ("GenomeIndex('cut.idx')", ValueError, "cut short"),
    ("GenomeIndex('a\\0b')", OSError, "cannot read"),
    ("GenomeIndex('genomes.idx', threads=0)", ValueError, "`threads` must be from 1 to 1024"),
    ("GenomeIndex.build('missing.fa', 'new.idx')", FileNotFoundError, "missing.fa"),
    ("GenomeIndex.build('ref.fa', 'missing/new.idx')", FileNotFoundError, "cannot write"),
    ("GenomeIndex.build([], 'new.idx')", ValueError, "no file"),
    ("GenomeIndex.build([1], 'new.idx')", TypeError, "int"),
    ("GenomeIndex.build('ref.fa', 'ref.fa')", ValueError, "ref.fa"),
    ("GenomeIndex.build('ref.fa', 'new.idx', memory='much')", ValueError, "such as 500M"),
    ("GenomeIndex.build('ref.fa', 'new.idx', memory=1)", ValueError, "`memory`"),
    ("GenomeIndex.build('ref.fa', 'new.idx', format='bam')", ValueError, "auto, raw, fasta"),
    ("index.add('ref.fa')", ValueError, "chr1"),
    ("index.add('ref.fa', genome='g', by_file=True)", ValueError, "`genome` cannot go with"),
    ("index.remove(['run', 'chr2'])", ValueError, "chr2"),
    ("index.remove('run', policy='best')", ValueError, "unknown policy `best`"),
    ("index.apply('missing.vcf')", FileNotFoundError, "missing.vcf"),
    ("index.apply('wrong.vcf')", ValueError, "line 2"),
    ("index.apply('calls.vcf', as_='new')", ValueError, "`as_` needs `genome`"),
    ("index.apply('calls.vcf', haplotype=0)", ValueError, "`haplotype`"),
    ("index.find()", TypeError, "give a pattern"),
    ("index.find('')", ValueError, "empty"),
    ("index.find(7)", TypeError, "not int"),
    ("index.find(['ACGT', None])", TypeError, "not NoneType"),
    ("index.find('\\ud800')", UnicodeEncodeError, "surrogate"),
    ("index.find(patterns='missing.txt')", FileNotFoundError, "missing.txt"),
    ("index.find('ACGT', mismatch=1)", TypeError, "unexpected keyword argument 'mismatch'"),
    ("index.find('ACGT', mismatches='1')", TypeError, "argument 'mismatches'"),
    ("index.find('ACGT', mismatches=-1)", ValueError, "from 0 to 8, and is -1"),
    ("index.find('ACGT', mismatches=2**70)", ValueError, "from 0 to 8"),
    ("index.find('ACGT', mismatches=4)", ValueError, "less than the length"),
    ("index.find('ACGT', pam='a --b')", ValueError, "PAM `a --b`"),
    ("index.count(['ACGT'])", TypeError, "not list"),
    ("index.match('missing.fq')", FileNotFoundError, "missing.fq"),
    ("index.match({'q': 'ACGT'}, min_length=0)", ValueError, "`min_length`"),
    ("index.match({'q': 'ACGT'}, positions=1, by_genome=True)", ValueError, "cannot go with"),
    ("index.extract('chr2')", ValueError, "chr2"),
    ("index.extract('run', 5, 41)", ValueError, "not within `run`"),
    ("index.extract('run', 5, 4)", ValueError, "not within `run`"),
    ("index.extract('run', -1)", ValueError, "is -1"),
    ("index.write_fasta('genomes.idx')", ValueError, "genomes.idx"),
    ("bwa_index('missing.fa')", FileNotFoundError, "missing.fa"),
    ("bwa_update('missing', 'new.fa')", FileNotFoundError, "missing"),
    ("bwa_update('ref.fa', 'new.fa', sample='s')", ValueError, "need `variants`"),
    ("bwa_update('ref.fa', 'new.fa', policy='pure')", ValueError, "pure"),
    ("suffix_array(None)", TypeError, "not NoneType"),
    ("suffix_array([2**32])", ValueError, "a symbol must be from 0 to 4294967295"),
    ("suffix_array(np.array([-1], 'i1'))", ValueError, "is -1"),
    ("suffix_array(np.zeros(3))", TypeError, "float"),
    ("suffix_array(np.zeros((2, 2), 'u1'))", TypeError, "integer"),
    ("FmIndex(5)", TypeError, "not int"),
    ("FmIndex('a', sample_rate=0)", ValueError, "`sample_rate`"),
    ("FmIndex.load('missing')", FileNotFoundError, "missing"),
    ("FmIndex.load('ref.fa')", ValueError, "not a saved BWT index"),
    ("fm.save('missing/text.bwt')", FileNotFoundError, "cannot write"),
    ("fm.insert(7, 'a')", ValueError, "past the end"),
    ("fm.remove(1, 2**32 - 1)", ValueError, "past the end"),
    ("fm.substitute(5, 'ab')", ValueError, "past the end"),
    ("fm.extract(7)", ValueError, "not within"),
    ("Recoder('a', engine='fast')", ValueError, "unknown engine"),
    ("recoder.replace('')", ValueError, "2 or more"),
    ("recoder.replace('a')", ValueError, "2 or more"),
    ("recoder.replace('ab')", ValueError, "does not occur"),
    ("recoder.replace('an', [0])", ValueError, "does not occur at position 0"),
    ("recoder.replace('an', [1, 4])", ValueError, "unequal"),
    ("recoder.replace('an', [1, 2**32 - 1])", ValueError, "out of range"),
    ("recoder.replace('ana', [1, 3])", ValueError, "overlap"),
    ("recoder.extract(0, 7)", ValueError, "not within"),
    ("Grammar.infer('a', strategy='best')", ValueError, "unknown strategy"),
    ("Grammar.load('ref.fa')", ValueError, "a grammar looks like"),
]


def files():
    return {path: path.read_bytes() for path in Path().iterdir()}


@pytest.mark.parametrize(("call", "error", "cause"), REFUSALS, ids=[it[0] for it in REFUSALS])
def test_a_refusal_names_its_cause_and_changes_nothing(index, records, call, error, cause):
    Path("cut.idx").write_bytes(index.path.read_bytes()[:-9])
    Path("wrong.vcf").write_text("chr1\t1\t.\tG\tC\nchr1\t3\t.\tA\tC\n")
    fm, recoder, before = suffixlab.FmIndex("banana"), suffixlab.Recoder("banana"), files()
    with pytest.raises(error, match=cause):
        eval(call, {**vars(suffixlab), "np": np, "index": index, "fm": fm, "recoder": recoder})
    assert files() == before
    assert {it.name: index.extract(it.name) for it in index.records()} == records
    assert fm.extract() == bytes(recoder.extract().tolist()) == b"banana"

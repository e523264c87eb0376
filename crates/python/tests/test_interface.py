"""The page of the docs, docstrings, signatures and `repr`."""

import doctest
import inspect
import re
from pathlib import Path

import suffixlab
from suffixlab import FmIndex, GenomeIndex, Grammar, Recoder

PAGE = Path(__file__).resolve().parents[3] / "docs" / "python.md"


def test_the_examples_of_the_page_run():
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", PAGE.read_text(), re.DOTALL))
    test = doctest.DocTestParser().get_doctest(examples, {}, PAGE.name, str(PAGE), 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test)
    assert (failed, attempted) == (0, PAGE.read_text().count(">>> "))


def public_items():
    for name in set(suffixlab.__all__) - {"__version__"}:
        item = getattr(suffixlab, name)
        yield item
        if inspect.isclass(item):
            yield from (getattr(item, it) for it in vars(item) if not it.startswith("_"))


def test_everything_has_a_docstring():
    assert [item for item in public_items() if not item.__doc__] == []


def test_every_keyword_of_a_signature_is_taken(index, write_fasta):
    reads = {"read": "GATTACA"}
    calls = {
        GenomeIndex: ["genomes.idx"],
        GenomeIndex.build: ["ref.fa", "new.idx"],
        index.add: [write_fasta("x.fa", {"x": "ACGT"})],
        index.remove: ["x"],
        index.apply: ["calls.vcf"],
        index.compact: [],
        index.find: ["ACGT"],
        index.count: ["ACGT"],
        index.count_many: ["ACGT"],
        index.count_table: ["ACGT"],
        index.write_hits: ["out.bed", "ACGT"],
        index.match: [reads],
        index.write_matches: ["out.tsv", reads],
        index.write_fasta: ["out.fa"],
        suffixlab.bwa_index: ["ref.fa"],
        suffixlab.bwa_update: ["ref.fa", "new.fa"],
        FmIndex: ["abab"],
        Recoder: ["abab"],
        Recoder("abab").recode: [],
        Grammar.infer: ["abab"],
        Grammar.infer("abab").optimize: [],
    }

    def keywords(call):
        parameters = inspect.signature(call).parameters.values()
        return {it.name: it.default for it in parameters if it.kind == it.KEYWORD_ONLY}

    for call, arguments in calls.items():
        call(*arguments, **keywords(call))
    native = [it for it in public_items() if getattr(it, "__text_signature__", None)]
    assert {it.__qualname__ for it in native if keywords(it)} == {it.__qualname__ for it in calls}


def test_repr_gives_the_size(index):
    assert repr(index) == f"<suffixlab.GenomeIndex '{index.path}': records=5, symbols=797>"
    assert repr(FmIndex("banana")) == "<suffixlab.FmIndex: symbols=6>"
    assert repr(Recoder("banana")) == "<suffixlab.Recoder: symbols=6>"
    assert repr(Grammar.infer("abcabcabc")) == "<suffixlab.Grammar: rules=1, size=8>"
    assert min(index.index_bytes, FmIndex("banana").index_bytes) > 0

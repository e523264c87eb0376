"""The classes of results. A list of any of these named tuples goes into a pandas table."""

from typing import Literal, NamedTuple


class SuffixlabWarning(UserWarning):
    """Something that was skipped, that explains an answer, or that may not be what was meant."""


class Hit(NamedTuple):
    """A place where a pattern occurs. A pattern that was given no name is its own name."""

    pattern: str
    record: str
    start: int
    end: int
    strand: Literal["+", "-"]
    mismatches: int


class Count(NamedTuple):
    """The number of a pattern's hits in one genome, or in all if `genome` is None."""

    pattern: str
    genome: str | None
    hits: int


class Place(NamedTuple):
    """Where a match starts in the index."""

    record: str
    start: int
    strand: Literal["+", "-"]


class Match(NamedTuple):
    """A stretch of a query that occurs `hits` times in the index, and some of those places."""

    query: str
    start: int
    end: int
    hits: int
    places: tuple[Place, ...]


class Share(NamedTuple):
    """The share of a query that lies in stretches of `min_length` which a genome has."""

    query: str
    genome: str
    share: float


class Totals(NamedTuple):
    """What a search that wrote a file came to. Long queries count as patterns."""

    patterns: int
    without_hits: int
    hits: int
    cpu_seconds: float


class Record(NamedTuple):
    """A record of an index. A raw one holds a file that is neither FASTA nor FASTQ."""

    name: str
    length: int
    genome: str
    header: str
    is_raw: bool


class Genome(NamedTuple):
    """A named group of records, with their number and their total length."""

    name: str
    records: int
    length: int


class Update(NamedTuple):
    """How a change was made, and how many variants it applied and skipped."""

    method: str
    applied: int
    skipped: int
    cpu_seconds: float


class BwaSummary(NamedTuple):
    """The figures of a new index of bwa. A hole is a run of one letter other than A, C, G or T."""

    records: int
    bases: int
    holes: int
    method: str
    applied: int
    skipped: int
    masked: int
    cpu_seconds: float


class Step(NamedTuple):
    """A new symbol, the word that it stands for, and how many occurrences it replaced."""

    symbol: int
    word: tuple[int, ...]
    occurrences: int

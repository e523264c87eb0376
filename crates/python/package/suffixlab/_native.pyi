from collections.abc import Iterable, Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar, Literal, SupportsBytes, SupportsIndex, TypeAlias, final, overload

import numpy as np
from numpy.typing import NDArray

from ._rows import BwaSummary, Count, Genome, Hit, Match, Record, Share, Step, Totals, Update

__all__ = [
    "FmIndex",
    "GenomeIndex",
    "Grammar",
    "Hits",
    "Recoder",
    "__version__",
    "bwa_index",
    "bwa_update",
    "suffix_array",
]
__version__: str

_Path: TypeAlias = str | PathLike[str]
_Paths: TypeAlias = _Path | Iterable[_Path]
_Names: TypeAlias = str | Iterable[str]
_Letters: TypeAlias = str | bytes | bytearray | memoryview | SupportsBytes | NDArray[np.uint8]
_Patterns: TypeAlias = _Letters | Iterable[_Letters]
_Queries: TypeAlias = _Paths | Mapping[str, _Letters]
_Symbols: TypeAlias = _Letters | Iterable[SupportsIndex]
_Rows: TypeAlias = NDArray[np.uint32]
_Format: TypeAlias = Literal["auto", "raw", "fasta", "fastq"]
_Policy: TypeAlias = Literal["auto", "pure", "merge", "patch", "rebuild"]
_Engine: TypeAlias = Literal["auto", "linked", "linked-literal", "blocked", "rebuild"]
_Strategy: TypeAlias = Literal["max-compression", "longest", "random"]

@final
class GenomeIndex:
    def __new__(cls, path: _Path, *, threads: int = 1) -> GenomeIndex: ...
    @staticmethod
    def build(
        files: _Paths,
        output: _Path,
        *,
        by_file: bool = False,
        genome: str | None = None,
        files_from: _Path | None = None,
        format: _Format = "auto",
        memory: int | str | None = None,
        threads: int = 1,
    ) -> GenomeIndex: ...
    def add(
        self,
        files: _Paths = (),
        *,
        by_file: bool = False,
        genome: str | None = None,
        files_from: _Path | None = None,
        format: _Format = "auto",
        prefix: str | None = None,
        replace: bool = False,
        output: _Path | None = None,
        policy: _Policy = "auto",
        memory: int | str | None = None,
        threads: int | None = None,
    ) -> Update: ...
    def remove(
        self,
        names: _Names = (),
        *,
        genome: _Names = (),
        output: _Path | None = None,
        policy: _Policy = "auto",
        memory: int | str | None = None,
        threads: int | None = None,
    ) -> Update: ...
    def compact(
        self,
        *,
        output: _Path | None = None,
        memory: int | str | None = None,
        threads: int | None = None,
    ) -> Update: ...
    def apply(
        self,
        vcf: _Path,
        *,
        sample: str | None = None,
        haplotype: int | None = None,
        ignore_unknown: bool = False,
        pass_only: bool = False,
        skip_unsupported: bool = False,
        genome: str | None = None,
        as_: str | None = None,
        prefix: str | None = None,
        chain: _Path | None = None,
        output: _Path | None = None,
        policy: _Policy = "auto",
        memory: int | str | None = None,
        threads: int | None = None,
    ) -> Update: ...
    def find(
        self,
        pattern: _Patterns | None = None,
        *,
        patterns: _Path | None = None,
        mismatches: int = 0,
        iupac: bool = False,
        pam: _Letters | None = None,
        pam_before: _Letters | None = None,
        forward_only: bool = False,
        max_hits: int | None = None,
    ) -> Hits: ...
    def count(
        self,
        pattern: _Letters,
        *,
        mismatches: int = 0,
        iupac: bool = False,
        pam: _Letters | None = None,
        pam_before: _Letters | None = None,
        forward_only: bool = False,
    ) -> int: ...
    def count_many(
        self,
        pattern: _Patterns | None = None,
        *,
        patterns: _Path | None = None,
        mismatches: int = 0,
        iupac: bool = False,
        pam: _Letters | None = None,
        pam_before: _Letters | None = None,
        forward_only: bool = False,
        by_genome: bool = False,
    ) -> NDArray[np.int64]: ...
    def count_table(
        self,
        pattern: _Patterns | None = None,
        *,
        patterns: _Path | None = None,
        mismatches: int = 0,
        iupac: bool = False,
        pam: _Letters | None = None,
        pam_before: _Letters | None = None,
        forward_only: bool = False,
        by_genome: bool = False,
    ) -> list[Count]: ...
    def write_hits(
        self,
        output: _Path,
        pattern: _Patterns | None = None,
        *,
        patterns: _Path | None = None,
        mismatches: int = 0,
        iupac: bool = False,
        pam: _Letters | None = None,
        pam_before: _Letters | None = None,
        forward_only: bool = False,
        max_hits: int | None = None,
        count: bool = False,
        by_genome: bool = False,
    ) -> Totals: ...
    @overload
    def match(
        self,
        queries: _Queries,
        *,
        min_length: int = 19,
        positions: int = 0,
        by_genome: Literal[False] = False,
    ) -> list[Match]: ...
    @overload
    def match(
        self, queries: _Queries, *, min_length: int = 19, by_genome: Literal[True]
    ) -> list[Share]: ...
    def write_matches(
        self,
        output: _Path,
        queries: _Queries,
        *,
        min_length: int = 19,
        positions: int = 0,
        by_genome: bool = False,
    ) -> Totals: ...
    def extract(
        self, record: str, start: SupportsIndex = 0, end: SupportsIndex | None = None
    ) -> str: ...
    def write_fasta(
        self,
        output: _Path,
        region: _Names = (),
        *,
        regions: _Path | None = None,
        genome: str | None = None,
    ) -> None: ...
    def records(self) -> list[Record]: ...
    def genomes(self) -> list[Genome]: ...
    def verify(self) -> None: ...
    @property
    def path(self) -> Path: ...
    @property
    def symbols(self) -> int: ...
    @property
    def index_bytes(self) -> int: ...

@final
class Hits:
    __hash__: ClassVar[None]  # type: ignore[assignment]
    def columns(self) -> dict[str, Any]: ...
    def __len__(self) -> int: ...
    @overload
    def __getitem__(self, index: SupportsIndex, /) -> Hit: ...
    @overload
    def __getitem__(self, index: slice, /) -> list[Hit]: ...
    def __iter__(self) -> Iterator[Hit]: ...
    def __eq__(self, other: object, /) -> bool: ...

def bwa_index(
    fasta: _Path, prefix: _Path | None = None, *, memory: int | str | None = None, threads: int = 1
) -> BwaSummary: ...
def bwa_update(
    prefix: _Path,
    output: _Path,
    *,
    add: _Paths = (),
    remove: _Names = (),
    mask: _Path | None = None,
    variants: _Path | None = None,
    sample: str | None = None,
    haplotype: int | None = None,
    ignore_unknown: bool = False,
    pass_only: bool = False,
    skip_unsupported: bool = False,
    chain: _Path | None = None,
    policy: Literal["auto", "merge", "rebuild"] = "auto",
    memory: int | str | None = None,
    threads: int = 1,
) -> BwaSummary: ...
def suffix_array(text: _Symbols) -> tuple[_Rows, _Rows]: ...
@final
class FmIndex:
    def __new__(
        cls, text: _Letters, *, sample_rate: int = 32, policy: _Policy = "auto", threads: int = 1
    ) -> FmIndex: ...
    @staticmethod
    def load(path: _Path) -> FmIndex: ...
    def save(self, path: _Path) -> None: ...
    def insert(self, at: SupportsIndex, factor: _Letters) -> None: ...
    def remove(self, at: SupportsIndex, length: SupportsIndex) -> None: ...
    def substitute(self, at: SupportsIndex, factor: _Letters) -> None: ...
    def replace(self, at: SupportsIndex, length: SupportsIndex, factor: _Letters) -> None: ...
    def count(self, pattern: _Letters) -> int: ...
    def count_many(self, patterns: _Patterns) -> NDArray[np.int64]: ...
    def locate(self, pattern: _Letters) -> _Rows: ...
    def extract(self, start: SupportsIndex = 0, end: SupportsIndex | None = None) -> bytes: ...
    def bwt(self) -> tuple[bytes, int]: ...
    def suffix_array(self) -> _Rows: ...
    @property
    def index_bytes(self) -> int: ...
    def __len__(self) -> int: ...
    def __contains__(self, pattern: _Letters, /) -> bool: ...

@final
class Recoder:
    def __new__(cls, text: _Symbols, *, engine: _Engine = "auto") -> Recoder: ...
    def replace(
        self, word: _Symbols, positions: SupportsIndex | Iterable[SupportsIndex] | None = None
    ) -> int: ...
    def recode(
        self, *, strategy: _Strategy = "max-compression", steps: int | None = None, seed: int = 1
    ) -> list[Step]: ...
    def locate(self, word: _Symbols) -> _Rows: ...
    def extract(
        self, start: SupportsIndex = 0, end: SupportsIndex | None = None
    ) -> NDArray[np.int64]: ...
    def arrays(self) -> tuple[_Rows, _Rows]: ...
    def __len__(self) -> int: ...

@final
class Grammar:
    __hash__: ClassVar[None]  # type: ignore[assignment]
    @staticmethod
    def infer(
        text: _Letters, *, strategy: _Strategy = "max-compression", seed: int = 1
    ) -> Grammar: ...
    def optimize(self, *, rounds: int | None = None) -> Grammar: ...
    @staticmethod
    def load(path: _Path) -> Grammar: ...
    def save(self, path: _Path) -> None: ...
    def expand(self) -> bytes: ...
    @property
    def size(self) -> int: ...
    @property
    def start(self) -> NDArray[np.uint32]: ...
    @property
    def rules(self) -> list[list[int]]: ...
    def __eq__(self, other: object, /) -> bool: ...

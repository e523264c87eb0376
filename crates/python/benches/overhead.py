"""Times the installed module beside the Rust library and pydivsufsort, and checks every answer.

The methods take turns in each round, and a figure is the median of the rounds' wall times.
"""

import argparse
import random
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np
import pydivsufsort  # type: ignore[import-untyped]

import suffixlab

T = TypeVar("T")

PATTERN_LENGTH = 20
# As in examples/library.rs.
SMALL_CALLS = 10_000


def timed(work: Callable[[], T]) -> tuple[float, T]:
    started = time.perf_counter()
    result = work()
    return time.perf_counter() - started, result


def medians(rounds: int, one_round: Callable[[], tuple[float, float]]) -> tuple[float, float]:
    """Our seconds and theirs. A first round warms the caches, and does not count."""
    ours, theirs = zip(*[one_round() for _ in range(rounds + 1)][1:], strict=True)
    return statistics.median(ours), statistics.median(theirs)


def search_round(
    library: "subprocess.Popen[str]", job: str, work: Callable[[], int]
) -> tuple[float, float]:
    assert library.stdin is not None
    assert library.stdout is not None
    print(job, file=library.stdin, flush=True)
    theirs, expected = library.stdout.readline().split()
    ours, answer = timed(work)
    if answer != int(expected):
        raise SystemExit(f"{job}: the module's sum is {answer}, and the library's is {expected}")
    return ours, float(theirs)


def compare_searches(text: str, count: int, rounds: int, program: Path, folder: Path) -> None:
    draw = random.Random(1)
    starts = (draw.randrange(len(text) - PATTERN_LENGTH) for _ in range(count))
    patterns = [text[start : start + PATTERN_LENGTH] for start in starts]
    few = patterns[:SMALL_CALLS]
    (folder / "patterns").write_text("\n".join(patterns))
    (folder / "genome.fa").write_text(f">genome\n{text}\n")
    suffixlab.GenomeIndex.build(folder / "genome.fa", folder / "genome.idx")
    index = suffixlab.GenomeIndex(folder / "genome.idx")

    batches: list[tuple[str, str, Callable[[], int]]] = [
        ("count_many", "count_many", lambda: int(index.count_many(patterns).sum())),
        (
            "find, as columns",
            "find_many",
            lambda: int(index.find(patterns).columns()["start"].sum()),
        ),
        ("find, as tuples", "find_many", lambda: sum(hit.start for hit in index.find(patterns))),
    ]
    calls: dict[str, Callable[[], int]] = {
        "count": lambda: sum(index.count(pattern) for pattern in few),
        "find": lambda: sum(hit.start for pattern in few for hit in index.find(pattern)),
    }
    command = [program, index.path, folder / "patterns"]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as library:
        for name, job, work in batches:
            ours, theirs = medians(rounds, partial(search_round, library, job, work))
            times = f"{ours:.3f} s, Rust {theirs:.3f} s"
            print(f"{name}, {count} patterns: {times}: {ours / theirs:.2f} times its time")
        for job, work in calls.items():
            seconds = medians(rounds, partial(search_round, library, job, work))
            ours, theirs = (1e6 * each / len(few) for each in seconds)
            print(f"one {job}: {ours:.2f} µs, Rust {theirs:.2f} µs: {ours - theirs:.2f} µs more")


def sorting_round(text: bytes) -> tuple[float, float]:
    ours, (sa, lcp) = timed(lambda: suffixlab.suffix_array(text))
    sorting, their_sa = timed(lambda: pydivsufsort.divsufsort(text))
    kasai, their_lcp = timed(lambda: pydivsufsort.kasai(text, their_sa))
    # pydivsufsort has no row for the sentinel, and compares each row with the next.
    if not (np.array_equal(sa[1:], their_sa) and np.array_equal(lcp[2:], their_lcp[:-1])):
        raise SystemExit("the arrays of suffix_array differ from those of pydivsufsort")
    return ours, sorting + kasai


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path, help="the built example `library` of this crate")
    parser.add_argument("text", type=Path, help="a file of bases alone, such as E.coli")
    parser.add_argument("--patterns", type=int, default=200_000, help="the size of a batch")
    parser.add_argument("--rounds", type=int, default=7, help="the rounds that count")
    args = parser.parse_args()
    text = args.text.read_bytes()
    with tempfile.TemporaryDirectory() as folder:
        bases = text.decode().strip()
        compare_searches(bases, args.patterns, args.rounds, args.library.resolve(), Path(folder))
    ours, theirs = medians(args.rounds, partial(sorting_round, text))
    times = f"{ours:.3f} s, pydivsufsort {theirs:.3f} s"
    print(f"suffix_array, {len(text)} symbols: {times}: {ours / theirs:.2f} times its time")


if __name__ == "__main__":
    main()

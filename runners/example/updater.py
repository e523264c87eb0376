"""A small runner for the `recode` workload, to copy and change. `docs/runners.md` explains it.

It keeps a suffix array current by sorting the old order again, which is quick while that order is
nearly right. It is meant to be read, not to be fast.
"""

import json
import sys
import time
from bisect import bisect_right
from pathlib import Path

# Sorting holds a copy of every suffix, so the memory grows with the square of the length.
LONGEST_TEXT = 5_000


class Index:
    """A text with its suffix and LCP arrays. The characters of a string stand for the symbols."""

    def __init__(self, text: bytes) -> None:
        self.text = text.decode("latin-1")
        self.next_symbol = 256
        self.sa = list(range(len(text) + 1))
        self.lcp: list[int] = []
        self.sort()

    def replace(self, length: int, positions: list[int]) -> None:
        """Replaces the `length` symbols at each of `positions` by one new symbol."""
        starts = sorted(positions)
        ends = [start + length for start in starts]
        kept = zip([0, *ends], [*starts, len(self.text)], strict=True)
        self.text = chr(self.next_symbol).join(self.text[start:end] for start, end in kept)
        self.next_symbol += 1

        # The rows of the positions inside an occurrence go, and later positions move left.
        rows = []
        for position in self.sa:
            passed = bisect_right(ends, position)
            if passed == len(starts) or position <= starts[passed]:
                rows.append(position - passed * (length - 1))
        self.sa = rows
        self.sort()

    def sort(self) -> None:
        """Puts the rows in order, and computes their LCP values by Kasai's method."""
        text = self.text
        self.sa.sort(key=lambda position: text[position:])
        row_of = {position: row for row, position in enumerate(self.sa)}
        self.lcp = [0] * len(self.sa)
        shared = 0
        for position in range(len(text)):
            above = self.sa[row_of[position] - 1]
            most = len(text) - max(position, above)
            while shared < most and text[position + shared] == text[above + shared]:
                shared += 1
            self.lcp[row_of[position]] = shared
            shared = max(shared - 1, 0)


def main() -> None:
    job = json.load(sys.stdin)
    text = Path(job["text"]).read_bytes()
    if len(text) > LONGEST_TEXT:
        print(json.dumps({"not_applicable": f"it takes at most {LONGEST_TEXT} symbols"}))
        return
    steps = [json.loads(line) for line in Path(job["trace"]).read_text().splitlines()]
    index = Index(text)

    started = time.process_time()
    for step in steps:
        index.replace(step["length"], step["positions"])
    seconds = time.process_time() - started

    rows = zip(index.sa, index.lcp, strict=True)
    Path(job["output"]).write_text("".join(f"{position}\t{lcp}\n" for position, lcp in rows))
    print(json.dumps({"cpu_seconds": seconds}))


if __name__ == "__main__":
    main()

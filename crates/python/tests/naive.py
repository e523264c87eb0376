"""Naive oracles, and texts that break string algorithms."""

import random


def dna(length, seed):
    table = bytes(b"ACGT"[byte % 4] for byte in range(256))
    return random.Random(seed).randbytes(length).translate(table).decode()


def fibonacci(length):
    shorter, word = b"a", b"ab"
    while len(word) < length:
        shorter, word = word, word + shorter
    return word[:length]


AWKWARD = {
    "empty": b"",
    "one symbol": b"a",
    "one zero": b"\0",
    "run": b"a" * 150,
    "run of 255": b"\xff" * 67,
    "period 2": b"ab" * 70,
    "period 5": b"abaac" * 41,
    "Fibonacci": fibonacci(233),
    "all bytes, twice": bytes(range(256)) * 2,
    "random": dna(400, 1).encode(),
}


def arrays(text):
    text = list(text)
    sa = sorted(range(len(text) + 1), key=lambda start: text[start:])
    lcp = [0] * len(sa)
    for row in range(1, len(sa)):
        a, b = sa[row - 1], sa[row]
        while max(a, b) + lcp[row] < len(text) and text[a + lcp[row]] == text[b + lcp[row]]:
            lcp[row] += 1
    return sa, lcp


def locate(text, word):
    return [at for at in range(len(text) - len(word) + 1) if text[at : at + len(word)] == word]


def replace(text, word, symbol):
    """`text` with `symbol` for `word`, taken from left to right."""
    new, at = [], 0
    while at < len(text):
        is_word = text[at : at + len(word)] == word
        new.append(symbol if is_word else text[at])
        at += len(word) if is_word else 1
    return new


def reverse_complement(bases):
    return bases[::-1].translate(str.maketrans("ACGT", "TGCA"))


def hits(records, pattern, mismatches=0):
    found = []
    for name, bases in records.items():
        for start in range(len(bases) - len(pattern) + 1):
            end = start + len(pattern)
            for strand, wanted in [("+", pattern), ("-", reverse_complement(pattern))]:
                differing = sum(a != b for a, b in zip(bases[start:end], wanted, strict=True))
                if differing <= mismatches:
                    found.append((pattern, name, start, end, strand, differing))
    return found


def matches(records, query, min_length):
    """The start and the end of each stretch of `query` that occurs, and lies in no longer one."""
    both = " ".join(f"{bases} {reverse_complement(bases)}" for bases in records.values())
    found, last_end = [], 0
    for start in range(len(query)):
        end = max(end for end in range(start, len(query) + 1) if query[start:end] in both)
        if end > last_end and end - start >= min_length:
            found.append((start, end))
        last_end = max(last_end, end)
    return found

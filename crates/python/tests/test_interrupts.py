"""Ctrl-C stops long work soon, and leaves files and objects as they were.

The signal comes from another Python thread, so these tests also show that the GIL is released.
"""

import contextlib
import fcntl
import os
import signal
import struct
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import naive
from suffixlab import FmIndex, GenomeIndex, Grammar, Recoder, bwa_index, bwa_update

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it uses named pipes and /proc")

PROMPT_SECONDS = 3


@pytest.fixture(autouse=True)
def _with_the_usual_handler():
    """A shell starts a job in the background with Ctrl-C ignored."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


def interrupt(call, after=0.1):
    timer = threading.Timer(after, signal.raise_signal, [signal.SIGINT])
    started = time.monotonic()
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            call()
    finally:
        timer.cancel()
    assert time.monotonic() - started < after + PROMPT_SECONDS


def wait_for_workers(seconds=60):
    """Waits until the threads of the interrupted calls have ended."""

    def is_worker(task):
        with contextlib.suppress(OSError):
            return (task / "comm").read_text() == "suffixlab\n"

    deadline = time.monotonic() + seconds
    while any(map(is_worker, Path("/proc/self/task").iterdir())):
        assert time.monotonic() < deadline, "the interrupted work goes on"
        time.sleep(0.01)


def files():
    return {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}


@pytest.fixture
def pipe():
    """Both ends of the named pipe `pipe`, so that whoever opens it waits only to read or write."""
    os.mkfifo("pipe")
    with open(os.open("pipe", os.O_RDWR | os.O_NONBLOCK), "r+b", buffering=0) as ends:
        yield ends


FASTA = b">new\nACGTACGT\n"
READERS = {
    "build": (lambda _: GenomeIndex.build("pipe", "genomes.idx"), FASTA),
    "add": (lambda index: index.add("pipe", threads=2), FASTA),
    "apply": (lambda index: index.apply("pipe", chain="out.chain"), b"chr1\t3\t.\tT\tC\n"),
    "write_hits": (lambda index: index.write_hits("out.bed", patterns="pipe"), FASTA),
    "write_matches": (lambda index: index.write_matches("out.tsv", "pipe"), FASTA),
    "write_fasta": (lambda index: index.write_fasta("out.fa", regions="pipe"), b"chr1\n"),
    "bwa_index": (lambda _: bwa_index("pipe", "ref.fa", threads=2), FASTA),
    "bwa_update": (lambda _: bwa_update("ref.fa", "new.fa", add="pipe", threads=2), FASTA),
}


@pytest.mark.parametrize(("call", "content"), READERS.values(), ids=READERS.keys())
def test_work_that_was_left_waiting_for_input_saves_nothing(index, pipe, call, content):
    bwa_index("ref.fa")
    before, records = files(), index.records()
    interrupt(lambda: call(index), after=0.5)
    pipe.write(content)
    pipe.close()
    wait_for_workers()
    assert (files(), index.records()) == (before, records)
    assert index.apply("calls.vcf").applied == 1


def test_a_change_that_is_stopped_just_before_its_commit_saves_nothing(index, pipe):
    before = files()
    # The chain is flushed after the new index is written, and must wait for room in the pipe.
    while pipe.write(bytes(4096)):
        pass
    interrupt(lambda: index.apply("calls.vcf", chain="pipe"), after=1)
    pipe.read()
    wait_for_workers()
    assert (files(), index.extract("chr1", 0, 4)) == (before, "GATT")


def test_a_change_stops_waiting_for_another_program(index):
    before = files()
    with index.path.open("r+b") as file:
        whole_file = struct.pack("hhqqq", fcntl.F_WRLCK, os.SEEK_SET, 0, 0, 0)
        fcntl.fcntl(file, fcntl.F_OFD_SETLK, whole_file)
        interrupt(lambda: index.remove("run"), after=0.5)
        wait_for_workers(PROMPT_SECONDS)
    assert files() == before


def test_structures_in_memory_stay_as_they_were():
    text = naive.dna(1_000_000, 1)
    recoder, fm = Recoder(text), FmIndex("GATTACA", policy="pure")
    interrupt(lambda: recoder.recode(strategy="random"))
    interrupt(lambda: fm.insert(3, text * 2))
    grammar = Grammar.infer(text[:10_000])
    interrupt(lambda: grammar.optimize(rounds=10**9))
    wait_for_workers()
    assert (bytes(recoder.extract().tolist()), fm.extract()) == (text.encode(), b"GATTACA")
    assert (recoder.replace("GA"), fm.count("TA")) == (256, 1)


def test_a_search_with_many_hits_stops(write_fasta):
    index = GenomeIndex.build(write_fasta("long.fa", {"x": naive.dna(200_000, 1)}), "long.idx")
    interrupt(lambda: index.find(["A"] * 1000))
    assert index.count("A", forward_only=True) == index.extract("x").count("A")


def test_a_batch_with_mismatches_stops_using_the_processor(write_fasta):
    index = GenomeIndex.build(write_fasta("long.fa", {"x": naive.dna(200_000, 1)}), "long.idx")
    guides = [naive.dna(20, seed) for seed in range(4000)]
    interrupt(lambda: index.count_many(guides, mismatches=7))
    wait_for_workers(PROMPT_SECONDS)


@pytest.mark.parametrize("call", ["suffix_array", "FmIndex", "Recoder", "Grammar.infer"])
def test_the_interpreter_leaves_while_suffixes_are_sorted(call):
    script = (
        "import os, suffixlab; text = os.urandom(100_000_000); print(flush=True)\n"
        f"suffixlab.{call}(text)"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as child:
        try:
            child.stdout.readline()
            time.sleep(0.3)
            child.send_signal(signal.SIGINT)
            _, errors = child.communicate(timeout=PROMPT_SECONDS)
        finally:
            child.kill()
    assert (child.returncode, errors.splitlines()[-1]) == (-signal.SIGINT, "KeyboardInterrupt")

"""The workload `find` by bowtie, and `match` by bwa. Only the search command is timed.

An index takes minutes to build, so it is kept in `target/indexes` under its genome's checksum.
"""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

INDEXES = Path(__file__).resolve().parent.parent / "target" / "indexes"
MOST_BOWTIE_MISMATCHES = 3


def index_of(genome: str, program: str) -> Path:
    """The prefix of the files in which `program` has indexed `genome`."""
    folder = INDEXES / f"{program}-{hashlib.sha256(Path(genome).read_bytes()).hexdigest()[:16]}"
    if not folder.is_dir():
        INDEXES.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=INDEXES) as scratch:
            new = Path(scratch, "new")
            new.mkdir()
            prefix = str(new / "index")
            build = ["bwa", "index", "-p", prefix, genome] if program == "bwa" else ["bowtie-build", genome, prefix]
            subprocess.run(build, check=True, capture_output=True)
            # Another run may have finished the same index meanwhile.
            if not folder.is_dir():
                new.rename(folder)
    return folder / "index"


def timed(command: list[str], output: Path) -> dict[str, Any]:
    """Runs `command` with its standard output in the file `output`, and returns its times."""
    with output.open("wb") as out:
        started = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=out).pid, 0)
        wall = time.perf_counter() - started
    if status != 0:
        sys.exit(f"{command[0]} failed")
    return {"cpu_seconds": usage.ru_utime + usage.ru_stime, "wall_seconds": wall}


def bed_lines(printed: Path, length: int) -> Iterator[str]:
    with printed.open() as lines:
        for line in lines:
            query, strand, record, start, mismatches = line.rstrip("\n").split("\t")
            yield f"{record}\t{start}\t{int(start) + length}\t{query}\t{mismatches.count('>')}\t{strand}\n"


def match_lines(printed: Path) -> Iterator[str]:
    query = ""
    with printed.open() as lines:
        for kind, *fields in filter(None, map(str.split, lines)):
            if kind == "SQ":
                query = fields[0]
            elif kind == "EM":
                yield "\t".join([query, *fields[:3]]) + "\n"


def version(program: str) -> str:
    said = subprocess.run([program, "--version"] if program == "bowtie" else [program], capture_output=True, check=False)
    found = re.search(r"[Vv]ersion:? (\S+)", (said.stdout + said.stderr).decode())
    return f"{program} {found[1] if found else 'of unknown version'}"


def run(program: str, job: dict[str, Any]) -> dict[str, Any]:
    if not shutil.which(program):
        return {"not_applicable": f"`{program}` is not installed"}
    if program == "bowtie" and (job["pam"] or job["mismatches"] > MOST_BOWTIE_MISMATCHES):
        return {"not_applicable": f"bowtie takes at most {MOST_BOWTIE_MISMATCHES} mismatches, and no PAM"}
    index, printed = index_of(job["genome"], program), Path(job["output"] + ".printed")
    if program == "bwa":
        reply = timed(["bwa", "fastmap", "-w", "0", "-l", str(job["min_length"]), str(index), job["queries"]], printed)
        lines = match_lines(printed)
    else:
        # The command `bowtie` is a Python script that starts this program, and would add its own time.
        search = [shutil.which("bowtie-align-s") or "bowtie", "--quiet", "-f", "-a", "-v", str(job["mismatches"])]
        reply = timed([*search, "--suppress", "5,6,7", "-x", str(index), job["queries"]], printed)
        lines = bed_lines(printed, len(Path(job["queries"]).read_text().split()[1]))
    with open(job["output"], "w") as out:
        out.writelines(lines)
    size = sum(file.stat().st_size for file in index.parent.iterdir())
    return {**reply, "index_bytes": size, "built_with": version(program)}


if __name__ == "__main__":
    print(json.dumps(run(sys.argv[1], json.load(sys.stdin))))

"""Runs the doc examples of a release, unchanged, against today's crates.

`cargo semver-checks` compares only types and signatures. The examples also assert behaviour.
"""

import json
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# A fenced block in a doc comment, from its opening line to its closing one.
EXAMPLE = re.compile(r"^ *//[/!] ```.*?\n *//[/!] ```$", re.MULTILINE | re.DOTALL)


def output(*command: str) -> str:
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def examples(release: str) -> Iterator[str]:
    """Each example of `release`, as the doc comment of a module that is named after its place."""
    for path in output("git", "ls-tree", "-r", "--name-only", release, "crates").splitlines():
        if "/src/" in path and path.endswith(".rs"):
            source = output("git", "show", f"{release}:{path}")
            for found in EXAMPLE.finditer(source):
                comment = re.sub(r"(?m)^ *//[/!]", "///", found.group())
                line = 1 + source.count("\n", 0, found.start())
                name = re.sub(r"\W", "_", path)
                yield f"{comment}\npub mod {name}_line_{line} {{}}\n"


def manifest() -> str:
    """A package that depends on every library of the workspace, and on what their examples use."""
    packages = json.loads(output("cargo", "metadata", "--no-deps", "--format-version", "1"))["packages"]
    lines = ["[workspace]", "[package]", 'name = "released-examples"', 'edition = "2024"', "[dependencies]"]
    lines += ['serde_json = "1"', 'tempfile = "3"']
    for package in packages:
        if any("lib" in target["kind"] for target in package["targets"]):
            folder = json.dumps(str(Path(package["manifest_path"]).parent))
            lines.append(f"{package['name']} = {{ path = {folder} }}")
    return "\n".join(lines) + "\n"


def main(release: str) -> int:
    found = list(examples(release))
    if not found:
        sys.exit(f"error: {release} has no doc examples")
    folder = ROOT / "target" / "released-examples"
    (folder / "src").mkdir(parents=True, exist_ok=True)
    (folder / "src" / "lib.rs").write_text("".join(found), encoding="utf-8")
    (folder / "Cargo.toml").write_text(manifest(), encoding="utf-8")
    shutil.copy(ROOT / "Cargo.lock", folder)
    return subprocess.run(["cargo", "test", "--doc", "--quiet"], cwd=folder, check=False).returncode


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: released_examples.py COMMIT")
    sys.exit(main(sys.argv[1]))

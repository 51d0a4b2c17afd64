#!/usr/bin/env python3
"""Shows that two builds of the tool give the same outputs, messages and reports, as a refactoring must.

    utils/same_output.py OLD NEW test/Rules                 each family in or below a folder
    utils/same_output.py OLD NEW --random 200               generated families
    utils/same_output.py OLD NEW build -- --feature='X_*'   a folder with a compile_commands.json, with options

Both builds run in one scratch folder, one after the other. Their CPU times are printed at the end.
"""

import argparse
import difflib
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import generator
from harness.family import Family
from random_families import write

DATABASE = "compile_commands.json"


@dataclass
class Run:
    files: dict[str, bytes]
    seconds: float


def inputs(path: Path) -> Iterator[Path]:
    """The .c files, *.project folders and build folders at or below a path."""
    if path.is_file() or path.suffix == ".project" or (path / DATABASE).exists():
        yield path
        return
    for child in sorted(path.iterdir()):
        if child.suffix == ".c" or child.is_dir() and child.name.lower() != "inputs":
            yield from inputs(child)


def arguments(path: Path, scratch: Path) -> list[str]:
    if (path / DATABASE).exists():
        return ["-p", str(path), "-o", "out"]
    family = Family.load(path)
    if path.is_file():
        return [*family.tool_options(), str(path), "-o", "out.c", "--", *family.flags]
    (scratch / DATABASE).write_text(json.dumps([
        {"directory": str(path), "file": str(source), "arguments": ["cc", *family.flags, "-c", str(source)]}
        for source in family.sources
    ]))
    return [*family.tool_options(), "-p", str(scratch), "-o", "out"]


def run(command: list[str], folder: Path) -> Run:
    folder.mkdir()
    with (folder / "stdout").open("wb") as stdout, (folder / "stderr").open("wb") as stderr:
        process = subprocess.Popen(command, cwd=folder, stdout=stdout, stderr=stderr)
        _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    (folder / "status").write_text(f"{process.returncode}\n")
    files = {str(file.relative_to(folder)): file.read_bytes() for file in folder.rglob("*") if file.is_file()}
    shutil.rmtree(folder)
    return Run(files, usage.ru_utime + usage.ru_stime)


def differences(old: Run, new: Run) -> list[str]:
    def lines(side: Run, name: str) -> list[str]:
        return side.files.get(name, b"(missing)").decode("latin-1").split("\n")

    return [line for name in sorted({*old.files, *new.files}) if old.files.get(name) != new.files.get(name)
            for line in difflib.unified_diff(lines(old, name), lines(new, name), name, name, n=0, lineterm="")]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("old", type=Path, help="the tool to compare with")
    parser.add_argument("new", type=Path, help="the tool under test")
    parser.add_argument("paths", type=Path, nargs="*", help="families, folders of them, or build folders")
    parser.add_argument("--random", type=int, default=0, metavar="COUNT", help="add this many random families")
    parser.add_argument("--seed", type=int, default=1, help="the first seed")
    parser.add_argument("--lines", type=int, default=12, help="how much of each difference to show")
    parser.add_argument("-j", type=int, default=os.cpu_count(), help="how many inputs at once")
    own = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    args = parser.parse_args(sys.argv[1:own])
    options = ["--report=report.json", *sys.argv[own + 1:]]
    for path in [args.old, args.new, *args.paths]:
        if not path.exists():
            parser.error(f"{path} does not exist")

    def compare(path: Path) -> tuple[bool, float, float]:
        with tempfile.TemporaryDirectory() as scratch:
            rest = [*options, *arguments(path, Path(scratch))]
            old, new = (run([str(tool.resolve()), *rest], Path(scratch, "run")) for tool in (args.old, args.new))
        found = differences(old, new) if "report.json" in old.files else ["the old tool wrote no report"]
        if found:
            print(f"DIFFERENT {path}", *found[:args.lines], sep="\n  ", flush=True)
        return not found, old.seconds, new.seconds

    with tempfile.TemporaryDirectory() as generated, ThreadPoolExecutor(args.j) as pool:
        paths = [found for path in args.paths for found in inputs(path.resolve())]
        paths += [write(generator.generate(seed, []), Path(generated, f"seed-{seed}")).path
                  for seed in range(args.seed, args.seed + args.random)]
        if not paths:
            parser.error("there is nothing to compare")
        same, before, after = map(sum, zip(*pool.map(compare, paths)))
    print(f"{same} of {len(paths)} the same; {before:.1f} s, then {after:.1f} s of CPU time: {after / before:.3f}")
    return int(same < len(paths))


if __name__ == "__main__":
    sys.exit(main())

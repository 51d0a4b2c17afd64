#!/usr/bin/env python3
"""Measures the tool on Linux, as configured by x86-64's defconfig.

    utils/benchmark_linux.py TREE [--sample N] [-- options for the tool]
    utils/benchmark_linux.py TREE --headers lib/sort.c fs/open.c

If TREE does not exist, Debian's linux-source-6.1 is unpacked and configured there. That needs flex, bison, bc,
libelf-dev and libssl-dev.

Each file is a run of its own, in which the options that the file mentions are free under Kconfig. With --headers, so
are those that its headers mention. Each output is compiled with the build's own command.
"""

import argparse
import json
import math
import random
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import arguments
from harness.timing import Project, Unit, parse_flags, print_spread, print_units, read_database

ARCHIVE = Path("/usr/src/linux-source-6.1.tar.xz")
FOLDERS = ("kernel", "mm", "fs", "net", "drivers")


def prepare(tree: Path) -> None:
    """Nothing is compiled: a dry run of make gives the commands."""
    tree.mkdir(parents=True)
    subprocess.run(["tar", "-xf", ARCHIVE, "--strip-components=1"], cwd=tree, check=True)
    subprocess.run(["make", "-s", "x86_64_defconfig", "prepare"], cwd=tree, check=True)
    planned = subprocess.run(["make", "-nk", *(f"{folder}/" for folder in (*FOLDERS, "lib"))], cwd=tree,
                             capture_output=True, text=True).stdout
    commands = re.findall(r"PIPE; (\S+ -Wp,-MMD.*? -c -o \S+ (\S+\.c))\s", planned)
    entries = {file: {"directory": str(tree), "file": file, "command": command} for command, file in commands}
    (tree / "compile_commands.json").write_text(json.dumps(list(entries.values()), indent=1))


def switches(tree: Path) -> set[str]:
    """The bool and tristate options that x86 has."""
    files = [file for file in tree.rglob("Kconfig*") if file.is_file()
             and not re.match(r"arch/(?!x86/|Kconfig)|scripts/", str(file.relative_to(tree)))]
    entries = (entry for file in files
               for entry in re.split(r"^[ \t]*(?:menu)?config[ \t]+", file.read_text(errors="replace"), flags=re.M)[1:])
    typed = ((entry.split()[0], re.search(r"^[ \t]+(?:def_)?(bool|tristate|int|hex|string)\b", entry, re.M))
             for entry in entries)
    return {f"CONFIG_{name}" for name, kind in typed if kind and kind[1] in ("bool", "tristate")}


def mentioned(files: list[Path]) -> set[str]:
    code = (re.sub(r"/\*.*?\*/|//[^\n]*", "", file.read_text(errors="replace"), flags=re.S) for file in files)
    return {name.removesuffix("_MODULE") for text in code for name in re.findall(r"\bCONFIG_\w+", text)}


def headers(entry: dict[str, Any]) -> list[Path]:
    """Those that the build's own configuration reads, but for the list of all options. Missing ones are made."""
    tree, command = entry["directory"], [shlex.split(entry["command"])[0], "-M", *parse_flags(entry)]
    listed = subprocess.run(command, cwd=tree, capture_output=True, text=True)
    if listed.returncode:
        subprocess.run(["make", "-s", Path(entry["file"]).with_suffix(".o")], cwd=tree, check=True)
        listed = subprocess.run(command, cwd=tree, capture_output=True, text=True, check=True)
    return [Path(tree, word) for word in listed.stdout.split() if word.endswith(".h") and "autoconf" not in word]


@dataclass
class Outcome:
    unit: Unit
    options: int
    # With the start of the tool, and the reading of Kconfig.
    seconds: float
    compiles: bool


def compiles(output: Path) -> bool:
    database = output / "compile_commands.json"
    return database.is_file() and all(
        subprocess.run([*entry["arguments"], "-w"], cwd=entry["directory"]).returncode == 0
        for entry in read_database(database).values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    arguments.add_programs(parser)
    parser.add_argument("tree", type=Path)
    parser.add_argument("files", nargs="*", help="these, rather than a sample")
    parser.add_argument("--sample", type=int, default=100, help="this many files, spread over " + ", ".join(FOLDERS))
    parser.add_argument("--seed", type=int, default=1, help="chooses the sample")
    parser.add_argument("--headers", action="store_true", help="also free the options that a file's headers mention")
    parser.add_argument("--jobs", type=int, default=1, help="files to work on at once")
    own = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    args = parser.parse_intermixed_args(sys.argv[1:own])
    tool, tree = arguments.rewriter(parser, args).tool, args.tree.resolve()
    if not tree.exists():
        prepare(tree)
    database = tree / "compile_commands.json"
    entries, known = read_database(database), switches(tree)

    files = [tree / file for file in args.files]
    for folder in () if files else FOLDERS:
        # A file that mentions no option has nothing to lift.
        varying = [file for file in sorted(entries) if file.is_relative_to(tree / folder) and file.is_file()
                   and mentioned([file]) & known]
        files += random.Random(args.seed).sample(varying, len(varying))[:math.ceil(args.sample / len(FOLDERS))]

    def run(file: Path) -> Outcome:
        included = headers(entries[file])
        free = sorted(mentioned([file, *included] if args.headers else [file]) & known)
        options = [f"--kconfig={tree}/Kconfig", *(f"--feature={name}" for name in free), *sys.argv[own + 1:]]
        with tempfile.TemporaryDirectory() as scratch:
            project = Project(tool, args.clang, database, entries, [file], options, Path(scratch))
            whole = project.run()
            unit, = project.units(whole, repeat=2)
            outcome = Outcome(unit, len(free), whole.seconds,
                              unit.status != "failed" and compiles(Path(scratch, "out")))
        print(f"{file.relative_to(tree)}: {len(free)} options, {unit.status}, "
              f"{'compiles' if outcome.compiles else 'does not compile'}, {unit.parses} parses, "
              f"{unit.seconds / unit.floor:.1f} times the floor, {unit.megabytes} MB", flush=True)
        if unit.status != "complete":
            print(whole.messages, file=sys.stderr)
        return outcome

    with ThreadPoolExecutor(args.jobs) as pool:
        outcomes = list(pool.map(run, files))
    units = [outcome.unit for outcome in outcomes]
    by_name = {outcome.unit.name: outcome for outcome in outcomes}
    print_units(units)
    print_spread("the same, whole run", units, lambda unit: by_name[unit.name].seconds / unit.floor)
    print_spread("free options", units, lambda unit: by_name[unit.name].options)
    print_spread("floor, seconds", units, lambda unit: unit.floor)
    print(f"{sum(o.compiles and o.unit.status == 'complete' for o in outcomes)} are complete and compile; "
          f"{sum(unit.seconds for unit in units):.0f} s in units")


if __name__ == "__main__":
    main()

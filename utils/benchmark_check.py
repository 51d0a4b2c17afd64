#!/usr/bin/env python3
"""Times --check over whole databases, and holds its findings against the compiler.

    utils/benchmark_check.py zlib/build lua/build
    utils/benchmark_check.py --verify 30 sqlite -- --feature='SQLITE_OMIT_*'

The floor is `clang -fsyntax-only` on each C entry of the database, one process each, without the flags that Clang
rejects. Both are processor time, with start-up. --verify compiles the original source as each finding's note says; for
a link error, nm reads the objects. No compiler gives `dead-region` or `always-true`, so those are only listed.
"""

import argparse
import functools
import hashlib
import json
import random
import re
import shlex
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

from harness import arguments
from harness.condition import holds
from harness.cost import cost
from harness.timing import clang_flags
from harness.toolchain import execute

Json = dict[str, Any]
# Checks that are not one diagnostic of the compiler.
NOT_COMPILED = ("dead-region", "always-true")
# The tool asks for these even if the build does not.
UNUSED = ["-Wunused-function", "-Wunused-variable", "-Wunused-const-variable", "-Wunneeded-internal-declaration"]
# What the GCC of Debian 12 accepts, and Clang rejects.
LENIENT = [f"-Wno-error={name}" for name in ("implicit-function-declaration", "implicit-int", "int-conversion",
                                             "incompatible-function-pointer-types", "return-mismatch")]


class Witnesses:
    """Flags for the configuration of each finding, as the tool's notes tell a user to get it."""

    def __init__(self, report: Json, printed: str, scratch: Path):
        self.report, self.scratch = report, scratch
        self.notes = {(Path(file).name, int(line), message): note for file, line, message, note in re.findall(
            r"^(.+?):(\d+):\d+: (?:error|warning): (.*?)(?: \[[^ ]*\])?\n(?: *\d* \|.*\n)*note: (.*)", printed, re.M)}

    def note(self, finding: Json) -> str:
        """A finding that is printed as part of another has that one's witness."""
        def printed(each: Json) -> str | None:
            return self.notes.get((Path(each["file"]).name, each["line"], each["message"]))

        def changes(each: Json) -> tuple[bool, int]:
            return (not holds(finding["condition"], {**dict.fromkeys(finding["witness"], 0), **each["witness"]}),
                    sum(finding["witness"].get(name, value) != value for name, value in each["witness"].items()))
        leads = (each for each in self.report["findings"] if each["check"] == finding["check"] and printed(each))
        return printed(finding) or printed(min(leads, key=changes)) or ""

    def edited(self, name: str, lines: list[str]) -> list[str]:
        """Has Clang read the header `name` with these lines in place of its own for the same macros."""
        flags = []
        for header in Path(self.report["root"]).rglob(name):
            text = header.read_text(errors="replace")
            for line in lines:
                own = rf"^[ \t]*#[ \t]*(?:define|undef)[ \t]+{line.split()[1]}\b.*"
                text, count = re.subn(own, line, text, flags=re.M)
                text += "" if count else f"\n{line}\n"
            copy = self.scratch / hashlib.sha256(text.encode()).hexdigest()
            copy.write_text(text)
            flags += ["-Xclang", "-remap-file", "-Xclang", f"{header};{copy}"]
        return flags

    def flags(self, finding: Json) -> list[str]:
        note = self.note(finding)
        if "--witnesses" in note:
            return [f"-D{name}={value}" for name, value in finding["witness"].items() if value]
        flags = []
        for step in re.sub(r" \(in \S+\)$", "", note).partition("reproduce with ")[2].split(" and "):
            lines, _, header = step.rpartition(" in ")
            flags += self.edited(header, lines.split(", ")) if step.startswith("#") else shlex.split(step)
        return flags


@functools.cache
def symbols(folder: str, *command: str) -> dict[str, str]:
    """The external names of one object, each with its letter from nm."""
    with tempfile.TemporaryDirectory() as scratch:
        execute([*command, "-w", *LENIENT, "-c", "-o", f"{scratch}/unit.o"], Path(folder))
        listed = execute(["nm", "-gP", "unit.o"], Path(scratch)).stdout
    return {name: kind for name, kind, *_ in map(str.split, listed.splitlines())}


def fails_to_link(clang: str, finding: Json, witness: list[str], entries: list[Json]) -> bool:
    """Whether the objects of the witness lack the name, or define it twice. Of many, only those that may."""
    name = finding["message"].split("'")[1]
    kinds = [symbols(each["directory"], clang, *clang_flags(clang, each), *witness).get(name)
             for each in entries if len(entries) <= 100 or each["file"].endswith(finding["file"])
             or name in Path(each["directory"], each["file"]).read_text(errors="replace")]
    definitions = sum(kind not in (None, "U") for kind in kinds)
    return definitions > 1 if finding["message"].startswith("multiple") else "U" in kinds and not definitions


def reproduces(clang: str, finding: Json, witnesses: Witnesses, entries: list[Json]) -> bool:
    witness = witnesses.flags(finding)
    if finding["check"] == "link":
        return fails_to_link(clang, finding, witness, entries)
    root = Path(witnesses.report["root"])
    unit = (root / finding["unit"]).resolve()
    for entry in entries:
        if Path(entry["directory"], entry["file"]).resolve() != unit:
            continue
        lenient = LENIENT * (finding["severity"] == "warning")
        done = execute([clang, "-fsyntax-only", *UNUSED, *clang_flags(clang, entry), *witness, "-ferror-limit=0",
                        "-Wno-fatal-errors", "-Wno-error", "-fno-spell-checking", *lenient],
                       Path(entry["directory"]))
        given = re.findall(r"^(.+?):(\d+):\d+: (?:fatal )?(error|warning): (.*)", done.stderr, re.MULTILINE)
        # A warning counts only in a configuration that compiles.
        if (finding["severity"] == "error") == bool(done.returncode) and any(
                Path(entry["directory"], file).resolve() == (root / finding["file"]).resolve()
                and (int(line), severity) == (finding["line"], finding["severity"])
                and (severity == "error" or finding["check"] in text or finding["message"] in text)
                for file, line, severity, text in given):
            return True
    return False


def verify(clang: str, witnesses: Witnesses, entries: list[Json], most: int) -> None:
    printed = [each for each in witnesses.report["findings"]
               if each["status"] == "confirmed" and each["check"] != "error-directive"]
    verdicts: Counter[str] = Counter()
    for finding in random.Random(0).sample(printed, min(most, len(printed))):
        verdict = ("left to the reader" if finding["check"] in NOT_COMPILED else
                   "reproduced" if reproduces(clang, finding, witnesses, entries) else "not reproduced")
        verdicts[verdict] += 1
        if verdict != "reproduced":
            print(f"    {verdict}: {finding['file']}:{finding['line']}: {finding['message']}, "
                  f"when {finding['condition'][:200]}")
    print(f"    of {len(printed)} findings: " + ", ".join(f"{count} {name}" for name, count in verdicts.items()))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    arguments.add_programs(parser)
    parser.add_argument("databases", type=Path, nargs="+", help="each a compile_commands.json, or its folder")
    parser.add_argument("--verify", type=int, default=0, metavar="N", help="check up to N random findings of each")
    parser.add_argument("--reports", type=Path, help="keep the reports in this folder")
    split = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    args, options = parser.parse_args(sys.argv[1:split]), sys.argv[split + 1:]
    tool = arguments.rewriter(parser, args).tool

    print("DATABASE      UNITS PARTIAL FAILED FEATURES ERRORS WARNINGS  FLOOR-S  CHECK-S  RATIO  PEAK-MB")
    for given in args.databases:
        database = (given / "compile_commands.json" if given.is_dir() else given).resolve()
        entries = [each for each in json.loads(database.read_text()) if each["file"].endswith(".c")]
        floor = sum(cost([args.clang, "-fsyntax-only", *clang_flags(args.clang, each)], Path(each["directory"])).seconds
                    for each in entries)
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(args.reports or scratch, f"{database.parent.name}.json").resolve()
            path.parent.mkdir(parents=True, exist_ok=True)
            path.unlink(missing_ok=True)
            seconds, peak, _, printed = cost([tool, "-j1", "-p", database, "--check", f"--report={path}", *options],
                                             database.parent)
            if not path.exists():
                sys.exit(f"the tool wrote no report for {database}")
            report = json.loads(path.read_text())
        statuses = Counter(unit["status"] for unit in report["units"])
        features = {name for unit in report["units"] for name in unit["features"]}
        severities = Counter(each["severity"] for each in report["findings"]
                             if each["status"] == "confirmed" and each["check"] != "error-directive")
        print(f"{database.parent.name:<13}{len(report['units']):>6}{statuses['partial']:>8}{statuses['failed']:>7}"
              f"{len(features):>9}{severities['error']:>7}{severities['warning']:>9}{floor:>9.1f}{seconds:>9.1f}"
              f"{seconds / floor:>7.1f}{peak:>9.0f}", flush=True)
        if args.verify:
            with tempfile.TemporaryDirectory() as scratch:
                verify(args.clang, Witnesses(report, printed, Path(scratch)), entries, args.verify)
    return 0


if __name__ == "__main__":
    sys.exit(main())

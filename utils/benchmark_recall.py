#!/usr/bin/env python3
"""Holds a report of --analyze=clang against `clang --analyze`, run on variants one by one.

    clang-reconfigure -p BUILD --analyze --report=REPORT --witnesses=WITNESSES ...
    utils/benchmark_recall.py BUILD REPORT WITNESSES CONFIG...

Each CONFIG is a .config of a valid configuration, such as `make randconfig` writes. Recall is the share of their
alarms, by file, line and check, that the report has confirmed. Then each finding of the analyzer is looked for in
the variant of its witness.

A .config becomes -D flags. For a build with a generated header, --flags-from names a program that is given the
.config and prints the flags instead.
"""

import argparse
import functools
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from harness.condition import holds
from harness.toolchain import execute

Alarm = tuple[Path, int, str]
KEPT_FLAGS = ("-D", "-U", "-I", "-i", "-std=", "-O", "-nostdinc", "-funsigned-char", "-fno-builtin", "-m32")


def read_config(path: Path) -> dict[str, int]:
    settings = re.findall(r"^(\w+)=(y|-?\d+)$", path.read_text(), re.MULTILINE)
    return {name: 1 if value == "y" else int(value) for name, value in settings}


@dataclass(frozen=True)
class Variants:
    database: Path
    clang: str
    flags_from: Path | None
    cache: Path

    @functools.cache
    def commands(self) -> dict[Path, tuple[Path, list[str]]]:
        """Each unit's folder, and the flags that decide what it means."""
        result = {}
        for entry in json.loads(self.database.read_text()):
            words = entry.get("arguments") or shlex.split(entry["command"])
            flags = [word for before, word in zip(words, words[1:])
                     if word.startswith(KEPT_FLAGS) or re.fullmatch(r"-[DUI]|-i[a-z]+", before)]
            result[Path(entry["directory"], entry["file"]).resolve()] = Path(entry["directory"]), flags
        return result

    @functools.cache
    def selection(self, config: Path) -> list[str]:
        if self.flags_from:
            return shlex.split(subprocess.check_output([self.flags_from.absolute(), config], text=True))
        return [f"-D{name}={value}" for name, value in read_config(config).items()]

    def alarms(self, unit: Path, config: Path) -> set[Alarm]:
        folder, flags = self.commands()[unit]
        flags = [*flags, *self.selection(config)]
        text = execute([self.clang, "-E", "-w", *flags, unit], folder).stdout
        # Many configurations give a unit the same text, apart from the name of their own header.
        lines = [line for line in text.splitlines() if not any(word in line for word in self.selection(config)[1:])]
        log = self.cache / hashlib.sha256(repr((self.clang, str(unit), lines)).encode()).hexdigest()
        if not log.exists():
            command = [self.clang, "--analyze", "--analyzer-output", "text", "-o", os.devnull, *flags, str(unit)]
            log.write_text(execute(command, folder).stderr)
        return {((folder / file).resolve(), int(line), check) for file, line, check
                in re.findall(r"^(.+?):(\d+):\d+: warning: .* \[([a-z][\w.]+)\]$", log.read_text(), re.MULTILINE)}


def describe(alarm: Alarm) -> str:
    return f"{os.path.relpath(alarm[0])}:{alarm[1]} [{alarm[2]}]"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in ("build", "report", "witnesses"):
        parser.add_argument(name, type=Path)
    parser.add_argument("configs", nargs="+", type=Path)
    parser.add_argument("--flags-from", type=Path, metavar="PROGRAM")
    parser.add_argument("--clang", default="clang-19")
    parser.add_argument("--cache", type=Path, metavar="FOLDER", help="keep the analyzer's logs for another run")
    args = parser.parse_args()
    scratch = tempfile.TemporaryDirectory()
    cache = args.cache or Path(scratch.name)
    cache.mkdir(parents=True, exist_ok=True)
    variants = Variants(args.build / "compile_commands.json", args.clang, args.flags_from, cache)
    report = json.loads(args.report.read_text())
    root = Path(report["root"])

    reported: dict[Alarm, list[str]] = {}
    reproduced = printed = 0
    for number, finding in enumerate(report["findings"], 1):
        if finding.get("analyzer") != "clang" or finding["status"] != "confirmed":
            continue
        alarm = (root / finding["file"]).resolve(), finding["line"], finding["check"]
        reported.setdefault(alarm, []).append(finding["condition"])
        printed += 1
        if alarm in variants.alarms((root / finding["unit"]).resolve(), next(args.witnesses.glob(f"{number}-*"))):
            reproduced += 1
        else:
            print("not reproduced:", describe(alarm), flush=True)

    found: set[Alarm] = set()
    predicted = pairs = 0
    for config in args.configs:
        alarms = {a for unit in report["units"] for a in variants.alarms((root / unit["file"]).resolve(), config)}
        found |= alarms
        for alarm, conditions in reported.items():
            values = dict.fromkeys(re.findall(r"[A-Za-z_]\w*", " ".join(conditions)), 0) | read_config(config)
            pairs += 1
            predicted += any(holds(condition, values) for condition in conditions) == (alarm in alarms)
    for alarm in sorted(found - reported.keys()):
        print("missed:", describe(alarm))
    print(f"recall: {len(found & reported.keys())} of the {len(found)} alarms of {len(args.configs)} variants, "
          f"and {len(reported.keys() - found)} that they lack")
    print(f"witnesses: {reproduced} of {printed} findings reproduced")
    print(f"conditions: right for {predicted} of {pairs} pairs of an alarm and a variant")
    return int(reproduced < printed)


if __name__ == "__main__":
    sys.exit(main())

"""Runs the tool over a compile_commands.json, and holds each unit's cost against one parse by Clang."""

import functools
import json
import math
import os
import re
import shlex
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# Flags that name outputs, with the number of words that follow each.
OUTPUT_FLAGS = {"-o": 1, "-MF": 1, "-MT": 1, "-MQ": 1, "-c": 0, "-MD": 0, "-MMD": 0, "-MP": 0}


@dataclass
class Run:
    status: int
    seconds: float
    megabytes: float
    messages: str


def measure(command: Sequence[str | Path], folder: Path) -> Run:
    start = time.perf_counter()
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True,
                          errors="replace") as process:
        assert process.stderr
        messages = process.stderr.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    return Run(process.returncode, time.perf_counter() - start, usage.ru_maxrss / 1024, messages)


def fastest(repeat: int, run: Callable[[], Run]) -> Run:
    return min((run() for _ in range(repeat)), key=lambda result: result.seconds)


def parse_flags(entry: dict[str, Any]) -> list[str]:
    """The command without its compiler and its outputs."""
    words = list(entry.get("arguments") or shlex.split(entry["command"]))
    words = words[2 if Path(words[0]).name in ("ccache", "sccache", "distcc") else 1:]
    flags = []
    while words:
        word = words.pop(0)
        del words[:OUTPUT_FLAGS.get(word, 0)]
        if word not in OUTPUT_FLAGS and not word.startswith("-Wp,-M"):
            flags.append(word)
    return flags


@functools.cache
def rejected(clang: str, *flags: str) -> tuple[str, ...]:
    said = subprocess.run([clang, "-fsyntax-only", "-xc", os.devnull, *flags], capture_output=True, text=True).stderr
    named = tuple(re.findall(r"(?:unknown argument|unsupported option|invalid value '.*' in)[^']*'([^']*)'", said))
    # The driver's refusals hide those of the compiler proper.
    left = [flag for flag in flags if not flag.startswith(named)]
    return named + rejected(clang, *left) if len(left) < len(flags) else named


def clang_flags(clang: str, entry: dict[str, Any]) -> list[str]:
    """The same, without those that only GCC knows."""
    flags = parse_flags(entry)
    unknown = rejected(clang, *(flag for flag in flags if flag.startswith(("-f", "-m"))))
    return [flag for flag in flags if not flag.startswith(unknown)]


@dataclass
class Unit:
    name: str
    status: str
    parses: int
    solver_calls: int
    seconds: float
    megabytes: int
    growth: float
    floor: float = math.nan


@dataclass
class Project:
    tool: Path
    clang: str
    database: Path
    entries: dict[Path, dict[str, Any]]
    # Empty for the whole database.
    sample: list[Path]
    options: list[str]
    scratch: Path

    def run(self, *options: str) -> Run:
        shutil.rmtree(self.scratch / "out", ignore_errors=True)
        (self.scratch / "report.json").unlink(missing_ok=True)
        result = measure([self.tool, "-p", self.database, *self.sample, "-o", self.scratch / "out", "--stats",
                          f"--report={self.scratch}/report.json", *self.options, *options], Path.cwd())
        if result.status < 0 or "SOLVER-CALLS" not in result.messages:
            sys.exit(f"the tool ended with status {result.status}:\n{result.messages}")
        return result

    def units(self, last: Run, repeat: int) -> list[Unit]:
        report = json.loads((self.scratch / "report.json").read_text())
        rows = re.findall(r"^ *(\d+) +(\d+) +([\d.]+) +(\d+) +(\d+) +(\d+) +(?:source|stored) ", last.messages, re.M)
        units = []
        for unit, (parses, calls, seconds, peak, source, output) in zip(report["units"], rows, strict=True):
            # The tool adds files that Kbuild lists and the build left out.
            entry = self.entries.get(Path(report["root"], unit["file"]).resolve())
            units.append(Unit(unit["file"], unit["status"], int(parses), int(calls), float(seconds), int(peak),
                              int(output) / int(source) if int(source) and int(output) else math.nan,
                              self.floor(entry, repeat) if entry else math.nan))
        return units

    def floor(self, entry: dict[str, Any], repeat: int) -> float:
        """Not a number if Clang cannot parse the unit as the build has it."""
        command = [self.clang, "-fsyntax-only", "-w", *clang_flags(self.clang, entry)]
        best = fastest(repeat, lambda: measure(command, Path(entry["directory"])))
        return math.nan if best.status else best.seconds


def print_spread(title: str, units: list[Unit], value: Callable[[Unit], float]) -> None:
    ranked = sorted((unit for unit in units if not math.isnan(value(unit))), key=value)
    if ranked:
        figures = (value(ranked[math.ceil(share * len(ranked)) - 1]) for share in (0.5, 0.95, 1))
        print(f"{title:<22}{''.join(f'{figure:>10.2f}' for figure in figures)}  {ranked[-1].name}")


def print_units(units: list[Unit]) -> None:
    statuses = ", ".join(f"{sum(unit.status == status for unit in units)} {status}"
                         for status in ("complete", "partial", "failed"))
    print(f"{len(units)} units: {statuses}; {sum(math.isnan(unit.floor) for unit in units)} without a floor")
    lifted = [unit for unit in units if unit.status != "failed"]
    print(f"{'':<22}{'median':>10}{'95th':>10}{'worst':>10}")
    print_spread("time over the floor", lifted, lambda unit: unit.seconds / unit.floor)
    print_spread("parses", lifted, lambda unit: unit.parses)
    print_spread("solver calls", lifted, lambda unit: unit.solver_calls)
    print_spread("peak MB", lifted, lambda unit: unit.megabytes)
    print_spread("output over source", lifted, lambda unit: unit.growth)


def read_database(database: Path) -> dict[Path, dict[str, Any]]:
    return {Path(e["directory"], e["file"]).resolve(): e for e in json.loads(database.read_text())}

#!/usr/bin/env python3
"""Measures the tool. Every figure is a ratio within one run, or a count.

    utils/benchmark.py project BUILD [--sample N] [-- options for the tool]
    utils/benchmark.py scaling

`project` takes any compile_commands.json. The floor of a unit is one `clang -fsyntax-only` with its flags.
`scaling` grows a generated unit tenfold, once in features and once in lines.
"""

import argparse
import json
import math
import os
import random
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import arguments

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
            entry = self.entries[Path(report["root"], unit["file"]).resolve()]
            units.append(Unit(unit["file"], unit["status"], int(parses), int(calls), float(seconds), int(peak),
                              int(output) / int(source) if int(source) and int(output) else math.nan,
                              self.floor(entry, repeat)))
        return units

    def floor(self, entry: dict[str, Any], repeat: int) -> float:
        """Not a number if Clang cannot parse the unit as the build has it."""
        words = list(entry.get("arguments") or shlex.split(entry["command"]))
        words = words[2 if Path(words[0]).name in ("ccache", "sccache", "distcc") else 1:]
        flags = []
        while words:
            word = words.pop(0)
            del words[:OUTPUT_FLAGS.get(word, 0)]
            if word not in OUTPUT_FLAGS and not word.startswith("-Wp,-M"):
                flags.append(word)

        def parse() -> Run:
            return measure([self.clang, "-fsyntax-only", "-w", *flags], Path(entry["directory"]))

        rejected = re.findall(r"error: (?:unknown argument|unsupported option)[^']*'([^']*)'", parse().messages)
        flags = [flag for flag in flags if not flag.startswith(tuple(rejected))]
        best = fastest(repeat, parse)
        return math.nan if best.status else best.seconds


def print_spread(title: str, units: list[Unit], value: Callable[[Unit], float]) -> None:
    ranked = sorted((unit for unit in units if not math.isnan(value(unit))), key=value)
    if ranked:
        figures = (value(ranked[math.ceil(share * len(ranked)) - 1]) for share in (0.5, 0.95, 1))
        print(f"{title:<20}{''.join(f'{figure:>10.2f}' for figure in figures)}  {ranked[-1].name}")


def benchmark_project(args: argparse.Namespace, tool: Path, options: list[str], scratch: Path) -> None:
    database = args.build / "compile_commands.json" if args.build.is_dir() else args.build
    entries = {Path(e["directory"], e["file"]).resolve(): e for e in json.loads(database.read_text())}
    sources = sorted(path for path in entries if path.suffix == ".c")
    sample = sorted(random.Random(args.seed).sample(sources, args.sample)) if args.sample < len(sources) else []
    project = Project(tool, args.clang, database, entries, sample, options, scratch)

    cold = project.run("-j1", f"--cache={scratch}/cache")
    units = project.units(cold, args.repeat)
    warm = fastest(args.repeat, lambda: project.run("-j1", f"--cache={scratch}/cache"))

    statuses = ", ".join(f"{sum(unit.status == status for unit in units)} {status}"
                         for status in ("complete", "partial", "failed"))
    print(f"{len(units)} units: {statuses}; {sum(math.isnan(unit.floor) for unit in units)} without a floor")
    lifted = [unit for unit in units if unit.status != "failed"]
    print(f"{'':<20}{'median':>10}{'95th':>10}{'worst':>10}")
    print_spread("time over the floor", lifted, lambda unit: unit.seconds / unit.floor)
    print_spread("parses", lifted, lambda unit: unit.parses)
    print_spread("solver calls", lifted, lambda unit: unit.solver_calls)
    print_spread("peak MB", lifted, lambda unit: unit.megabytes)
    print_spread("output over source", lifted, lambda unit: unit.growth)
    print(f"cold run, one thread: {cold.seconds:.2f} s, of which {sum(u.seconds for u in units):.2f} s in units")
    print(f"unchanged run over cold run: {warm.seconds / cold.seconds:.1%}")
    if not args.one_thread:
        two = project.run("-j2", f"--cache={scratch}/other-cache")
        print(f"speed of two threads over one: {cold.seconds / two.seconds:.2f}")
    if args.json:
        known = [{key: value for key, value in vars(unit).items() if value == value} for unit in units]
        args.json.write_text(json.dumps(known, indent=1) + "\n")


def generated_unit(features: int, functions: int) -> str:
    """Each function has an optional global, local and statement. The features are dealt out in turn."""
    text = ""
    for index in range(functions):
        test = f"#ifdef OPTION_{index % features}"
        text += (f"{test}\nstatic int total{index};\n#endif\n"
                 f"int step{index}(int n) {{\n{test}\n  int old = total{index};\n#endif\n"
                 f"  for (int i = 0; i < 3; i++)\n    n = n * {index} + i;\n"
                 f"{test}\n  total{index} = n;\n  n -= old;\n#endif\n  return n;\n}}\n")
    return text


def benchmark_scaling(args: argparse.Namespace, tool: Path, options: list[str], scratch: Path) -> None:
    def rewrite(features: int, functions: int) -> Run:
        text = generated_unit(features, functions)
        (scratch / "unit.c").write_text(text)
        best = fastest(args.repeat, lambda: measure([tool, "unit.c", "-o", "out.c", "--report=report.json", *options],
                                                    scratch))
        if best.status:
            sys.exit(f"the tool ended with status {best.status}:\n{best.messages}")
        parses = json.loads((scratch / "report.json").read_text())["units"][0]["parses"]
        print(f"{features:>9}{len(text.splitlines()):>9}{parses:>9}{best.seconds:>9.2f}{best.megabytes:>9.0f}")
        return best

    print("".join(f"{title:>9}" for title in ("features", "lines", "parses", "seconds", "peak MB")))
    for name, sizes in (("features", [(100, 100), (1000, 1000)]), ("lines", [(20, 600), (20, 6000)])):
        small, large = (rewrite(*size) for size in sizes)
        print(f"ten times the {name}: {large.seconds / small.seconds:.1f} times the time, "
              f"{large.megabytes / small.megabytes:.1f} times the memory")


def main() -> None:
    common = argparse.ArgumentParser(add_help=False)
    arguments.add_programs(common)
    common.add_argument("--repeat", type=int, default=3, help="a short run counts as the fastest of this many")
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(required=True)
    project = commands.add_parser("project", parents=[common])
    project.add_argument("build", type=Path, help="a compile_commands.json, or its folder")
    project.add_argument("--sample", type=int, default=sys.maxsize, help="only this many units, chosen at random")
    project.add_argument("--seed", type=int, default=1, help="chooses the sample")
    project.add_argument("--one-thread", action="store_true", help="leave out the second cold run, on two threads")
    project.add_argument("--json", type=Path, help="write each unit's figures here")
    project.set_defaults(benchmark=benchmark_project)
    commands.add_parser("scaling", parents=[common]).set_defaults(benchmark=benchmark_scaling)

    own = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    args = parser.parse_args(sys.argv[1:own])
    with tempfile.TemporaryDirectory() as scratch:
        args.benchmark(args, arguments.rewriter(parser, args).tool, sys.argv[own + 1:], Path(scratch))


if __name__ == "__main__":
    main()

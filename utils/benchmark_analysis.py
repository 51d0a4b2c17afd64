#!/usr/bin/env python3
"""Compares the analysis of a rewritten program with that of its variants.

    utils/benchmark_analysis.py [--analyzer clang|frama-c] PATH... [-- compiler flags]

Each PATH is a family of one .c file, or a folder of them. The table has the columns of Table 2 in Iosif-Lazar and
others, "Effective Analysis of C Programs by Rewriting Variability": the analyzer's processor time on one variant
(the median of those that compile), on the rewritten program, and on all variants. A family with more than 64
configurations is sampled, and its last column is an estimate, marked with ~.
"""

import argparse
import math
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from harness import arguments
from harness.family import Family
from harness.toolchain import execute


def milliseconds(command: Sequence[str | Path], folder: Path) -> float | None:
    """The processor time of a command and its children; None if it fails."""
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    return None if process.returncode else 1000 * (usage.ru_utime + usage.ru_stime)


@dataclass
class Analyzer:
    name: str
    clang: str
    repeat: int

    def library_flags(self) -> list[str]:
        """The rewriting must see the C library that the analyzer sees."""
        if self.name == "clang":
            return []
        share = execute(["frama-c", "-print-share-path"], Path.cwd()).stdout.strip()
        return ["-nostdinc", "-isystem", f"{share}/libc", "-D__FC_MACHDEP_GCC_X86_64"]

    def time(self, source: Path, flags: list[str], folder: Path) -> float | None:
        command: list[str | Path] = [self.clang, "--analyze", "-o", os.devnull, *flags, source]
        if self.name == "frama-c":
            macros = shlex.join(flag for flag in flags if flag.startswith(("-D", "-U", "-I")))
            command = ["frama-c", "-no-autoload-plugins", "-load-module=eva,variadic,inout,scope", "-c11",
                       "-machdep=gcc_x86_64", f"-cpp-extra-args={macros}", "-eva", "-eva-slevel=256", source]
        times = [milliseconds(command, folder) for _ in range(self.repeat)]
        return None if None in times else min(time or 0 for time in times)


def measure(family: Family, analyzer: Analyzer, tool: Path, folder: Path) -> float | None:
    """Prints a row, and returns the time of the rewritten program over that of one variant."""
    source, output = family.sources[0], folder / "rewritten.c"
    done = execute([tool, f"--dialect={analyzer.name}", *family.tool_options(), source, "-o", output, "--",
                    *family.flags, *analyzer.library_flags()], folder)
    rewritten = None if done.returncode else analyzer.time(output, family.flags, folder)
    sample = family.configurations()
    variants = []
    for configuration in filter(family.is_valid, sample):
        flags = [*family.flags, *family.defines(configuration)]
        if execute([analyzer.clang, "-fsyntax-only", *flags, source], folder).returncode == 0:
            variants.append(analyzer.time(source, flags, folder))
    times = [time for time in variants if time is not None]
    if rewritten is None or not times:
        print(f"{source.name:28} not measured: {'no variant' if not times else 'not the rewritten program'} "
              "could be analyzed")
        return None
    scale = math.prod(f.high - f.low + 1 for f in family.features) / len(sample)
    mark = "~" if scale > 1 else ""
    one = statistics.median(times)
    print(f"{source.name:28} {mark + f'{len(times) * scale:.6g}':>9} {one:8.0f} {rewritten:13.0f} "
          f"{mark + f'{sum(times) * scale:.0f}':>10} {rewritten / one:6.2f}", flush=True)
    return rewritten / one


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--analyzer", choices=["clang", "frama-c"], default="clang")
    parser.add_argument("--repeat", type=int, default=3, help="each time is the least of this many runs")
    arguments.add_programs(parser)
    words = [*sys.argv[1:], "--"]
    args, flags = parser.parse_args(words[:words.index("--")]), words[words.index("--") + 1:-1]
    tool = arguments.rewriter(parser, args).tool
    sources = [source for path in args.paths for source in (sorted(path.glob("*.c")) if path.is_dir() else [path])]
    if not sources or not all(source.is_file() for source in sources):
        parser.error("each PATH must be a .c file or a folder of them")

    print(f"{'FAMILY':28} {'VARIANTS':>9} {'ONE-MS':>8} {'REWRITTEN-MS':>13} {'ALL-MS':>10} {'RATIO':>6}")
    ratios = []
    for source in sources:
        family = Family.load(source)
        family.flags += flags
        with tempfile.TemporaryDirectory() as folder:
            ratio = measure(family, Analyzer(args.analyzer, args.clang, args.repeat), tool, Path(folder))
        if ratio is not None:
            ratios.append(ratio)
    if ratios:
        print(f"rewritten over one variant, {len(ratios)} of {len(sources)} families: "
              f"median {statistics.median(ratios):.2f}, worst {max(ratios):.2f}")
    return int(len(ratios) < len(sources))


if __name__ == "__main__":
    sys.exit(main())

#!/usr/bin/env python3
"""Measures --check on Linux with every option free, for x86-64.

    utils/benchmark_linux_check.py TREE [--faults 30] [--clean 100] [--random-builds 10]
    utils/benchmark_linux_check.py TREE --faults 0 --clean 0 --shards mm

TREE is as for benchmark_linux.py. Files in it are edited and restored, and it is configured anew.

A fault is one line that uses a member which one of RECORDS has only under some option. Every other fault passes that
member to a macro which ignores its argument unless a second option is on. The file mentions neither, and compiles in
the defconfig. Times are processor times of whole runs, with Kconfig cached, over one `clang -fsyntax-only`.
"""

import argparse
import json
import math
import random
import re
import resource
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from benchmark_linux import mentioned, prepare
from harness import arguments
from harness.timing import clang_flags, measure, parse_flags, read_database

# By the option without which it drops its argument.
GATES = {"CONFIG_SMP": "WARN_ON_SMP({})", "CONFIG_LOCKDEP": "lockdep_assert({})",
         "CONFIG_LOCK_STAT": "lock_contended(NULL, {})"}
# With the header below include/ that defines each.
RECORDS = {"task_struct": "linux/sched.h", "inode": "linux/fs.h", "super_block": "linux/fs.h",
           "device": "linux/device.h", "module": "linux/module.h", "zone": "linux/mmzone.h",
           "sk_buff": "linux/skbuff.h", "net_device": "linux/netdevice.h", "net": "net/net_namespace.h"}
T = TypeVar("T")


def timed(work: Callable[[], T]) -> tuple[T, float]:
    """With the processor time of the programs that it runs."""
    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime
    before = used()
    return work(), used() - before


def optional_members(tree: Path, record: str) -> list[tuple[str, str]]:
    """Each member that stands under just one #ifdef, after that option."""
    body = (tree / "include" / RECORDS[record]).read_text().partition(f"struct {record} {{")[2].partition("\n}")[0]
    found, tests = [], []
    for line in body.splitlines():
        if re.match(r"#\s*if", line):
            tests.append(line.split()[-1] if line.startswith("#ifdef") else "")
        elif re.match(r"#\s*(el|endif)", line):
            tests[-1:] = [""] * ("endif" not in line)
        elif len(tests) == 1 and tests[0] and (member := re.fullmatch(r"\t\w[^:(]*[\s*](\w+);", line)):
            found.append((tests[0], member[1]))
    return found


@dataclass
class Fault:
    file: Path
    text: str
    condition: str

    @contextmanager
    def planted(self) -> Iterator[int]:
        original = self.file.read_bytes()
        try:
            self.file.write_bytes(original + self.text.encode() + b"\n")
            yield original.count(b"\n") + 1
        finally:
            self.file.write_bytes(original)


@dataclass
class Checked:
    report: dict[str, Any]
    times: float
    megabytes: float
    # The share of the run's wall time that had passed when it first named an error.
    announced: float

    @property
    def errors(self) -> list[dict[str, Any]]:
        return [f for f in self.report["findings"] if f["severity"] == "error" and f["check"] != "error-directive"]


class Bench:
    def __init__(self, tool: Path, clang: str, tree: Path, scratch: Path) -> None:
        self.tool, self.clang, self.tree, self.scratch = tool, clang, tree, scratch
        self.entries = read_database(tree / "compile_commands.json")

    def compiles(self, file: Path) -> bool:
        entry = self.entries[file]
        return not measure([shlex.split(entry["command"])[0], "-fsyntax-only", *parse_flags(entry)], self.tree).status

    def floor(self, file: Path) -> float:
        command = [self.clang, "-fsyntax-only", "-w", *clang_flags(self.clang, self.entries[file])]
        return min(timed(lambda: measure(command, self.tree))[1] for _ in range(2))

    def check(self, file: Path, *options: str) -> Checked:
        report = self.scratch / "report.json"

        def run() -> tuple[str, float]:
            start, first, log = time.perf_counter(), math.nan, ""
            with subprocess.Popen([self.tool, "-p", ".", file, "--check", "--kconfig=Kconfig", "--stats",
                                   f"--report={report}", *options],
                                  cwd=self.tree, stderr=subprocess.PIPE, text=True) as process:
                for line in process.stderr or ():
                    log += line
                    if math.isnan(first) and (": found " in line or ": error: " in line):
                        first = time.perf_counter() - start
            return log, first / (time.perf_counter() - start)

        (log, announced), seconds = timed(run)
        peak = re.search(r"^\d+ +\d+ +[\d.]+ +(\d+) ", log, re.M)
        return Checked(json.loads(report.read_text()), seconds / self.floor(file), float(peak[1]) if peak else math.nan,
                       announced)

    def reproduces(self, error: dict[str, Any]) -> bool:
        done = subprocess.run(error.get("reproduce", "true"), shell=True, cwd=self.tree, capture_output=True, text=True)
        return done.returncode != 0 and f"{error['file']}:{error['line']}:" in done.stderr

    def faults(self, files: list[Path], rng: random.Random) -> Iterator[Fault]:
        members, count = {record: optional_members(self.tree, record) for record in RECORDS}, 0
        for file in files:
            for record in rng.sample(sorted(RECORDS), 4):
                off, member = rng.choice(members[record])
                on = rng.choice(sorted(GATES.keys() - {off})) if count % 2 else ""
                use = GATES.get(on, "(void)({})").format(f"(long)&p->{member}")
                fault = Fault(file, f"void planted(struct {record} *p) {{ (void)sizeof(*p); {use}; }}",
                              f"{on} && " * bool(on) + f"!{off}")
                if not {on, off} & mentioned([file]):
                    with fault.planted():
                        fits = self.compiles(file)
                    if fits:
                        count += 1
                        yield fault
                        break

    def is_built(self, file: Path) -> bool:
        """In the tree's present configuration. `make FILE.o` would compile it in any."""
        target = file.relative_to(self.tree).with_suffix(".o")
        # The top makefile adds this one itself.
        folders = [Path("."), Path("lib")]
        for folder in folders:
            if not target.is_relative_to(folder):
                continue
            words = subprocess.run(
                ["make", "-rsf", "scripts/Makefile.build", f"obj={folder}", "srctree=.", "objtree=.", "SRCARCH=x86",
                 "need-builtin=1", "--eval=lists:;@echo $(real-obj-y) $(real-obj-m) $(lib-y) $(lib-m) : $(subdir-ym)",
                 "lists"], cwd=self.tree, capture_output=True, text=True, check=True).stdout
            objects, _, below = words.partition(":")
            if target in map(Path, objects.split()):
                return True
            folders += map(Path, below.split())
        return False

    def rivals(self, faults: list[Fault], aside: list[Fault], random_builds: int) -> None:
        caught: dict[str, set[Path]] = {}
        cost: dict[str, list[float]] = {}
        with ExitStack() as stack:
            lines = {fault.file: stack.enter_context(fault.planted()) for fault in faults + aside}
            stack.callback(measure, ["make", "-s", "x86_64_defconfig", "prepare"], self.tree)
            for seed, goal in enumerate(["allmodconfig", "allnoconfig", *["randconfig"] * random_builds]):
                make = ["make", "-sk", "ARCH=x86_64", f"KCONFIG_SEED={seed}"]
                prepared, setup = timed(lambda: measure([*make, goal, "prepare"], self.tree))
                names = {file: file.relative_to(self.tree) for file in lines if self.is_built(file)}
                objects = [name.with_suffix(".o") for name in names.values()]
                built, seconds = timed(lambda: measure([*make, *(objects or [Path("prepare")])], self.tree))
                hit = {file for file, name in names.items() if f"{name}:{lines[file]}:" in re.sub(
                    r".*: warning: .*", "", built.messages) and not (self.tree / name).with_suffix(".o").exists()}
                print(f"{goal}: builds {len(names)} of the files, and catches {len(hit)}; {setup:.1f} s to prepare, "
                      f"{seconds:.1f} s to compile" + "; `make prepare` fails" * bool(prepared.status), flush=True)
                cost.setdefault(goal, []).append(setup + seconds / len(lines))
                caught.setdefault(goal, set()).update(hit)
                for each in objects:
                    (self.tree / each).unlink(missing_ok=True)
        floor = statistics.median(self.floor(fault.file) for fault in faults)
        counted, anywhere = {fault.file for fault in faults}, set[Path]().union(*caught.values())
        for goal, files in caught.items():
            print(f"{len(cost[goal])} {goal}: {len(files & counted)} of {len(faults)} caught, "
                  f"at {sum(cost[goal]) / floor:.0f} times the floor for one file")
        print(f"all of them together: {len(anywhere & counted)} of {len(faults)}")
        for file in sorted(anywhere - counted):
            print(f"{file.relative_to(self.tree)}: MISSED, since a build has the fault that was set aside")

    def shards(self, folder: str, count: int) -> None:
        stored, report = self.scratch / "shards", self.scratch / "merged.json"
        _, seconds = timed(lambda: [measure([self.tool, "--project=.", folder, "--check", f"--shard={i + 1}/{count}",
                                             "-o", stored], self.tree) for i in range(count)])
        merge, merging = timed(lambda: measure([self.tool, f"--merge={stored}", f"--report={report}"], self.tree))
        size = sum(file.stat().st_size for file in stored.rglob("*") if file.is_file()) >> 20
        print(f"{merge.messages}{folder}: {seconds:.0f} s in shards, {size} MB stored; "
              f"the merge takes {merging:.0f} s and {merge.megabytes:.0f} MB")


def spread(values: list[float]) -> str:
    return f"median {statistics.median(values):.1f}, worst {max(values):.1f}" if values else "none"


def plant(bench: Bench, faults: Iterator[Fault], count: int) -> tuple[list[Fault], list[Fault]]:
    """A fault that the tool proves to be in no configuration of its file is set aside, in the second list."""
    taken: list[Fault] = []
    aside: list[Fault] = []
    found: list[Checked] = []
    reproduced = 0
    while len(taken) < count:
        with (fault := next(faults)).planted() as line:
            checked = bench.check(fault.file)
            own = [error for error in checked.errors if error["line"] == line]
            reproduced += any(map(bench.reproduces, own))
        complete = checked.report["units"][0]["status"] == "complete"
        print(f"{fault.file.relative_to(bench.tree)}, {fault.condition}: "
              f"{own[0]['condition'][:200] if own else 'in no configuration' if complete else 'MISSED'}; "
              f"{checked.times:.1f} times the floor", flush=True)
        (aside if complete and not own else taken).append(fault)
        found += [checked] * bool(own)
    print(f"{len(found)} of {count} faults found, and {reproduced} reproduced by make; {len(aside)} set aside\n"
          f"the whole run over the floor: {spread([each.times for each in found])}\n"
          f"up to the first word of it: {spread([each.times * each.announced for each in found])}")
    return taken, aside


def prove(bench: Bench, files: list[Path]) -> None:
    runs = []
    for file in files:
        runs.append(checked := bench.check(file))
        print(f"{file.relative_to(bench.tree)}: {checked.report['units'][0]['status']}, {len(checked.errors)} errors, "
              f"{checked.times:.1f} times the floor, {checked.megabytes:.0f} MB", flush=True)
    complete = [run for run in runs if run.report["units"][0]["status"] == "complete"]
    errors = [error for run in runs for error in run.errors]
    print(f"{len(complete)} of {len(runs)} complete; over the floor: {spread([run.times for run in runs])}; "
          f"MB: {spread([run.megabytes for run in runs])}\n"
          f"{sum(map(bench.reproduces, errors))} of {len(errors)} errors reproduced by make")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    arguments.add_programs(parser)
    parser.add_argument("tree", type=Path)
    parser.add_argument("--faults", type=int, default=30, help="files to plant a fault in")
    parser.add_argument("--clean", type=int, default=100, help="unchanged files to check")
    parser.add_argument("--random-builds", type=int, default=10, help="randconfigs to hold against the faults")
    parser.add_argument("--no-rivals", action="store_true", help="build no other configurations")
    parser.add_argument("--shards", metavar="FOLDER", help="also check this folder through two shards")
    parser.add_argument("--seed", type=int, default=1, help="chooses the files and the faults")
    args = parser.parse_args()
    tool, tree = arguments.rewriter(parser, args).tool, args.tree.resolve()
    if not tree.exists():
        prepare(tree)
    with tempfile.TemporaryDirectory() as scratch:
        bench, rng = Bench(tool, args.clang, tree, Path(scratch)), random.Random(args.seed)
        files = [file for file in sorted(bench.entries) if file.is_file()]
        rng.shuffle(files)
        # This fills the cache of Kconfig.
        if not bench.check(tree / "lib/sort.c").report["units"]:
            sys.exit("the tool cannot check lib/sort.c")
        if args.clean:
            prove(bench, files[:args.clean])
        if args.faults:
            faults, aside = plant(bench, bench.faults(files[::-1], rng), args.faults)
            if not args.no_rivals:
                bench.rivals(faults, aside, args.random_builds)
        if args.shards:
            bench.shards(args.shards, 2)


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Times --check or --test on a project's source tree, and holds the results against real builds.

    utils/benchmark_project.py SOURCES
    utils/benchmark_project.py --test SOURCES -- --build-system=meson

It runs the project's build scripts. Times are processor time. A clean build is the starting setting, configured and
built with CFLAGS=-O2. A random setting agrees if it builds and no error's condition holds, or if it fails and the
build's output names such an error. With --test, the random settings are extended to have every pair of values, and
their tests must fail just where a finding says so.
"""

import argparse
import itertools
import json
import random
import re
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

from harness import arguments
from harness.condition import holds
from harness.cost import Cost, cost

Json = dict[str, Any]
PAIRWISE_POOL = 400


class Zeros(defaultdict[str, int]):
    def __contains__(self, _: object) -> bool:
        return True


def shell(script: str, folder: Path) -> Cost:
    return cost(["sh", "-c", script], folder)


def holding(findings: list[Json], setting: Json) -> list[Json]:
    return [each for each in findings if holds(each["condition"], Zeros(int, setting["features"]))]


def is_named(finding: Json, output: str) -> bool:
    if finding["check"] == "link":
        return finding["message"].split("'")[1] in output
    return f"{Path(finding['file']).name}:{finding['line']}:" in output


def pairs(setting: Json) -> set[tuple[object, object]]:
    return set(itertools.combinations(sorted(setting["features"].items()), 2))


def pairwise(pool: list[Json], first: int) -> list[Json]:
    """The first settings of the pool, and greedily more until they have every pair of values that it has."""
    chosen = pool[:first]
    missing = set().union(*map(pairs, pool)).difference(*map(pairs, chosen))
    while missing:
        chosen.append(max(pool, key=lambda setting: len(pairs(setting) & missing)))
        missing -= pairs(chosen[-1])
    return chosen


def try_settings(settings: list[Json], errors: list[Json], failures: list[Json] | None, folder: Path) -> None:
    verdicts: Counter[str] = Counter()
    seconds = 0.0
    for setting in settings:
        done = shell(f"{setting['configure']} && {setting['build']}", folder)
        seconds += done.seconds
        expected = holding(errors, setting)
        agrees = any(is_named(each, done.output) for each in expected) if done.status else not expected
        verdict = "fail to build" if done.status else "build"
        if agrees and not done.status and failures is not None:
            done = shell(setting["test"], folder)
            seconds += done.seconds
            expected = holding(failures, setting)
            agrees, verdict = bool(done.status) == bool(expected), "fail a test" if done.status else "pass the tests"
        verdicts[f"{verdict} {'as predicted' if agrees else 'AGAINST THE REPORT'}"] += 1
        if not agrees:
            print(f"  {setting['arguments']}\n  expected {[each['message'] for each in expected]}; the build said:",
                  *re.findall(r"^.*(?:error:|undefined|\*\*\*).*", done.output, re.M)[:8], sep="\n    ")
    print(f"{len(settings)} settings, {seconds:.0f} s: " + ", ".join(f"{n} {name}" for name, n in verdicts.items()))


def try_commands(findings: list[Json], most: int, folder: Path) -> None:
    commands = sorted({each["reproduce"] for each in findings})
    tried = random.Random(0).sample(commands, min(most, len(commands)))
    passing = [command for command in tried if shell(command, folder).status == 0]
    print(f"{len(tried) - len(passing)} of {len(tried)} reproduce commands fail; there are {len(commands)}",
          *passing, sep="\n  DOES NOT FAIL: ")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    arguments.add_programs(parser)
    parser.add_argument("sources", type=Path)
    parser.add_argument("--test", action="store_true", help="measure --test in place of --check")
    parser.add_argument("--settings", type=int, default=10, metavar="N", help="how many random settings to build")
    parser.add_argument("--commands", type=int, default=30, metavar="N", help="run up to N reproduce commands")
    parser.add_argument("--keep", type=Path, help="work in this folder, which keeps the report and the cache")
    split = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    args, options = parser.parse_args(sys.argv[1:split]), sys.argv[split + 1:]
    command = [str(arguments.rewriter(parser, args).tool), "-j1", f"--project={args.sources.resolve()}",
               "--test" if args.test else "--check", "--cache=cache", "--report=report.json", "--matrix=matrix.json",
               f"--sample={PAIRWISE_POOL if args.test else args.settings + 1}", *options]

    with tempfile.TemporaryDirectory() as scratch:
        folder = args.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        first = cost(command, folder)
        (folder / "log").write_text(first.output)
        if first.status not in (0, 1, 3):
            sys.exit(first.output[-3000:])
        report = json.loads((folder / "report.json").read_text())
        start, *pool = json.loads((folder / "matrix.json").read_text())["include"]
        print(f"{len(start['features'])} features; {first.output.splitlines()[-1]}", flush=True)
        if args.test:
            print(f"--test takes {first.seconds:.0f} s; {sum(test['runs'] for test in report['tests'])} runs of "
                  f"{len(report['tests'])} tests, {sum(test['exhaustive'] for test in report['tests'])} exhaustive")
        else:
            second = cost(command, folder).seconds
            clean = shell(f"export CFLAGS=-O2; {start['configure']} && {start['build']}", folder)
            print(f"clean build {clean.seconds:.1f} s{' (FAILED)' * bool(clean.status)}; first run "
                  f"{first.seconds:.1f} s ({first.seconds / clean.seconds:.2f}); second run {second:.1f} s "
                  f"({second / clean.seconds:.2f})", flush=True)

        confirmed = [each for each in report["findings"]
                     if each["status"] == "confirmed" and each["check"] != "error-directive"]
        errors = [each for each in confirmed if each["severity"] == "error"]
        failures = [each for each in confirmed if each.get("test")]
        try_settings(pairwise(pool, args.settings) if args.test else pool, errors, failures if args.test else None,
                     folder)
        try_commands(errors + failures, args.commands, folder)
    return 0


if __name__ == "__main__":
    sys.exit(main())

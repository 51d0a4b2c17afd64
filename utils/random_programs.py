#!/usr/bin/env python3
"""Holds the tool against GCC, Clang and the linker on random programs of several files.

    utils/random_programs.py --count 2000           a long run; failing programs stay in --failures
    utils/random_programs.py --seed 17 --reduce     shrinks that program, if it fails
    utils/random_programs.py --seed 17 --print      shows it
"""

import argparse
import os
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import programs
from harness import arguments
from harness.family import Family
from harness.linked import LinkedComparison
from harness.reducer import Files, reduce
from harness.rewriter import Mismatch, Rewriter
from random_families import signature

# Finds most of the undefined behaviour that the reducer's edits can bring in.
STRICT = ["-fsanitize=undefined", "-fsanitize-undefined-trap-on-error", "-ftrivial-auto-var-init=pattern"]


def write(files: Files, folder: Path) -> Family:
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text)
    return Family.load(folder)


@dataclass
class Trial:
    rewriter: Rewriter
    configurations: int

    def run(self, files: Files, defined_behaviour: bool = False) -> Mismatch | list[str]:
        """What went wrong, or else the caveats."""
        with tempfile.TemporaryDirectory() as scratch:
            family = write(files, Path(scratch, "sources"))
            comparison = LinkedComparison(family, self.rewriter, Path(scratch), self.configurations)
            try:
                return comparison.check()
            except Mismatch as mismatch:
                undefined = defined_behaviour and comparison.variants(STRICT) != comparison.variants([])
                return [] if undefined else mismatch

    def reduced(self, files: Files, mismatch: Mismatch) -> Files:
        def still_fails(candidate: Files) -> bool:
            result = self.run(candidate, defined_behaviour=mismatch.kind == "wrong outcome")
            return isinstance(result, Mismatch) and signature(result) == signature(mismatch)

        return reduce(files, still_fails)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    arguments.add_programs(parser)
    parser.add_argument("--seed", type=int, default=1, help="the first seed")
    parser.add_argument("--count", type=int, default=1, help="how many seeds in a row")
    parser.add_argument("-j", type=int, default=os.cpu_count(), help="how many programs at once")
    parser.add_argument("--configurations", type=int, default=4, help="how many of each program are compared")
    parser.add_argument("--without", action="append", default=[], choices=sorted(programs.SCENES), metavar="SCENE",
                        help="leave out this function of utils/programs")
    parser.add_argument("--failures", type=Path, default=Path("scratch/programs"), help="where failing programs go")
    parser.add_argument("--reduce", action="store_true", help="shrink each failing program")
    parser.add_argument("--print", action="store_true", help="only print the programs")
    args = parser.parse_args()
    seeds = range(args.seed, args.seed + args.count)

    if args.print:
        for name, text in (file for seed in seeds for file in programs.generate(seed, args.without).items()):
            print(f"//--- {name}\n{text}", end="")
        return 0
    trial = Trial(arguments.rewriter(parser, args), args.configurations)

    def caveats(seed: int) -> list[str] | None:
        """None if the program fails."""
        files = programs.generate(seed, args.without)
        result = trial.run(files)
        if not isinstance(result, Mismatch):
            for message in sorted(set(result)):
                print(f"caveat in {seed}: {message}", flush=True)
            return result
        if args.reduce:
            files = trial.reduced(files, result)
        folder = write(files, args.failures / str(seed)).path
        (folder / "failure.txt").write_text(f"{result}\n")
        print(f"FAIL {folder}: {signature(result)}", flush=True)
        return None

    with ThreadPoolExecutor(args.j) as pool:
        passed = [result for result in pool.map(caveats, seeds) if result is not None]
    print(f"{len(passed)} passed, {len(seeds) - len(passed)} failed; {sum(map(bool, passed))} with a caveat")
    return int(len(passed) < len(seeds))


if __name__ == "__main__":
    sys.exit(main())

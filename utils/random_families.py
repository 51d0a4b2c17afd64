#!/usr/bin/env python3
"""Holds the tool against the compiler on random families.

    utils/random_families.py --count 2000           a long run; failing families stay in --failures
    utils/random_families.py --seed 17 --reduce     shrinks that family, if it fails
    utils/random_families.py --seed 17 --print      shows it
"""

import argparse
import os
import re
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import generator
from generator.program import MAIN
from harness import arguments
from harness.comparison import Comparison
from harness.family import Family
from harness.reducer import Files, reduce
from harness.rewriter import Mismatch, Rewriter
from harness.toolchain import Behaviour, Compiler, Unbuilt

# Finds the undefined behaviour that the reducer's edits can bring in.
STRICT = ["-fsanitize=undefined", "-fsanitize-trap=all", "-Werror=uninitialized", "-Werror=sometimes-uninitialized",
          "-Werror=return-type", "-Werror=format", "-Werror=unsequenced"]


def write(files: Files, folder: Path) -> Family:
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text)
    return Family.load(folder / MAIN)


def signature(mismatch: Mismatch) -> str:
    """The same for two failures that are likely one fault."""
    cause = re.search(r"(?:Assertion|UNREACHABLE|error:|warning:).*", mismatch.detail)
    return mismatch.kind + (": " + re.sub(r"'[^']*'|\S*/\S*|\d+", "_", cause[0])[:160] if cause else "")


@dataclass
class Trial:
    rewriter: Rewriter
    gcc: bool

    def failure(self, files: Files, defined_behaviour: bool = False) -> Mismatch | None:
        with tempfile.TemporaryDirectory() as scratch:
            comparison = Comparison(write(files, Path(scratch)), self.rewriter, Path(scratch))
            try:
                comparison.check(Compiler("gcc", is_clang=False) if self.gcc else None)
            except Mismatch as mismatch:
                if defined_behaviour and mismatch.kind.startswith("wrong outcome") and not self._is_defined(comparison):
                    return None
                return mismatch
        return None

    @staticmethod
    def _is_defined(comparison: Comparison) -> bool:
        strict = comparison.clang.variants(comparison.family, comparison.valid, comparison.folder / "strict", STRICT)
        return strict == comparison.expected and all(
            isinstance(outcome, Unbuilt) or outcome.status in range(64) for outcome in strict)

    def check_generator(self, files: Files) -> Mismatch | None:
        """The generator's own promise: some variant runs, and none has undefined behaviour."""
        with tempfile.TemporaryDirectory() as scratch:
            comparison = Comparison(write(files, Path(scratch)), self.rewriter, Path(scratch))
            if not any(isinstance(outcome, Behaviour) for outcome in comparison.expected):
                return Mismatch("no variant builds")
            return None if self._is_defined(comparison) else Mismatch("a variant has undefined behaviour")

    def reduced(self, files: Files, mismatch: Mismatch) -> Files:
        def still_fails(candidate: Files) -> bool:
            failure = self.failure(candidate, defined_behaviour=True)
            return failure is not None and signature(failure) == signature(mismatch)

        return reduce(files, still_fails)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    arguments.add_programs(parser)
    parser.add_argument("--seed", type=int, default=1, help="the first seed")
    parser.add_argument("--count", type=int, default=1, help="how many seeds in a row")
    parser.add_argument("-j", type=int, default=os.cpu_count(), help="how many families at once")
    parser.add_argument("--gcc", action="store_true", help="compare under GCC as well")
    parser.add_argument("--without", action="append", default=[], choices=sorted(generator.PRODUCTIONS),
                        metavar="PRODUCTION", help="leave out this function of utils/generator")
    parser.add_argument("--failures", type=Path, default=Path("scratch/random"), help="where failing families go")
    parser.add_argument("--reduce", action="store_true", help="shrink each failing family")
    parser.add_argument("--print", action="store_true", help="only print the families")
    parser.add_argument("--check-generator", action="store_true",
                        help="test the families, not the tool: they must run cleanly under UBSan")
    args = parser.parse_args()
    seeds = range(args.seed, args.seed + args.count)

    if args.print:
        for name, text in (file for seed in seeds for file in generator.generate(seed, args.without).items()):
            print(f"//--- {name}\n{text}", end="")
        return 0
    trial = Trial(Rewriter(args.tool, args.clang) if args.check_generator else arguments.rewriter(parser, args),
                  args.gcc)

    def passes(seed: int) -> bool:
        files = generator.generate(seed, args.without)
        mismatch = trial.check_generator(files) if args.check_generator else trial.failure(files)
        if mismatch is None:
            return True
        if args.reduce:
            files = trial.reduced(files, mismatch)
            mismatch = trial.failure(files) or mismatch
        family = write(files, args.failures / str(seed))
        family.path.with_name("failure.txt").write_text(f"{mismatch}\n")
        print(f"FAIL {family.path}: {signature(mismatch)}", flush=True)
        return False

    with ThreadPoolExecutor(args.j) as pool:
        passed = sum(pool.map(passes, seeds))
    print(f"{passed} passed, {len(seeds) - passed} failed")
    return int(passed < len(seeds))


if __name__ == "__main__":
    sys.exit(main())

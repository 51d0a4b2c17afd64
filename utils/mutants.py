#!/usr/bin/env python3
"""Holds the conditions of --check's errors against the compiler, on real C with conditionals put into it.

    utils/mutants.py --count 500                         the libraries of Debian's libstb-dev
    utils/mutants.py --count 100 lapi.c -- -Iinclude     any files, with the flags that preprocess them
    utils/mutants.py --seed 17 --print                   shows that mutant
"""

import argparse
import os
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import arguments, mutator
from harness.rewriter import Mismatch
from harness.toolchain import Compiler

STB = Path("/usr/include/stb")
# Each library, and the macro that asks for its definitions.
STB_LIBRARIES = {"stb_c_lexer.h": "STB_C_LEXER", "stb_ds.h": "STB_DS", "stb_rect_pack.h": "STB_RECT_PACK",
                 "stb_image_write.h": "STB_IMAGE_WRITE", "stb_sprintf.h": "STB_SPRINTF",
                 "stb_truetype.h": "STB_TRUETYPE", "stb_dxt.h": "STB_DXT", "stb_hexwave.h": "STB_HEXWAVE"}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    arguments.add_programs(parser)
    parser.add_argument("sources", type=Path, nargs="*", help="files that compile; the seeds take them in turn")
    parser.add_argument("--seed", type=int, default=1, help="the first seed")
    parser.add_argument("--count", type=int, default=1, help="how many seeds in a row")
    parser.add_argument("--features", type=int, default=3, help="how many conditionals each mutant gets")
    parser.add_argument("-j", type=int, default=os.cpu_count(), help="how many mutants at once")
    parser.add_argument("--failures", type=Path, default=Path("scratch/mutants"), help="where failing mutants go")
    parser.add_argument("--print", action="store_true", help="only print the mutants")
    split = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    args, flags = parser.parse_args(sys.argv[1:split]), sys.argv[split + 1:]
    if not args.sources and not STB.is_dir():
        parser.error("name some sources, or install libstb-dev")
    inputs = [(source, flags) for source in args.sources] or [
        (STB / name, [f"-D{macro}_IMPLEMENTATION", "-includestring.h"]) for name, macro in STB_LIBRARIES.items()]
    try:
        programs = [mutator.Program(args.clang, source, own) for source, own in inputs]
    except ValueError as error:
        parser.error(str(error))
    seeds = range(args.seed, args.seed + args.count)

    def mutant(seed: int) -> tuple[str, int]:
        program = programs[seed % len(programs)]
        mutations = mutator.mutate(program, seed, args.features)
        return program.write(mutations), len(mutations)

    if args.print:
        print(*(mutant(seed)[0] for seed in seeds), sep="")
        return 0
    tool = arguments.rewriter(parser, args).tool

    def rejected_variants(seed: int) -> int | None:
        text, features = mutant(seed)
        with tempfile.TemporaryDirectory() as scratch:
            Path(scratch, "mutant.c").write_text(text)
            try:
                return mutator.check(tool, Compiler(args.clang), Path(scratch, "mutant.c"), features)
            except Mismatch as mismatch:
                args.failures.mkdir(parents=True, exist_ok=True)
                (args.failures / f"{seed}.c").write_text(text)
                (args.failures / f"{seed}.txt").write_text(f"{mismatch}\n")
                print(f"FAIL {args.failures}/{seed}.c: {mismatch.kind}", flush=True)
                return None

    with ThreadPoolExecutor(args.j) as pool:
        passed = [count for count in pool.map(rejected_variants, seeds) if count is not None]
    print(f"{len(passed)} passed, {len(seeds) - len(passed)} failed; {sum(passed)} variants do not compile")
    return int(len(passed) < len(seeds))


if __name__ == "__main__":
    sys.exit(main())

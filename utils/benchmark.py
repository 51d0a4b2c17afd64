#!/usr/bin/env python3
"""Measures the tool. Every figure is a ratio within one run, or a count.

    utils/benchmark.py project BUILD [--sample N] [-- options for the tool]
    utils/benchmark.py scaling

`project` takes any compile_commands.json. The floor of a unit is one `clang -fsyntax-only` with its flags.
`scaling` grows a generated unit tenfold, once in features and once in lines.
"""

import argparse
import json
import random
import sys
import tempfile
from pathlib import Path

from harness import arguments
from harness.timing import Project, Run, fastest, measure, print_units, read_database


def benchmark_project(args: argparse.Namespace, tool: Path, options: list[str], scratch: Path) -> None:
    database = args.build / "compile_commands.json" if args.build.is_dir() else args.build
    entries = read_database(database)
    sources = sorted(path for path in entries if path.suffix == ".c")
    sample = sorted(random.Random(args.seed).sample(sources, args.sample)) if args.sample < len(sources) else []
    project = Project(tool, args.clang, database, entries, sample, options, scratch)

    cold = project.run("-j1", f"--cache={scratch}/cache")
    units = project.units(cold, args.repeat)
    warm = fastest(args.repeat, lambda: project.run("-j1", f"--cache={scratch}/cache"))

    print_units(units)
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

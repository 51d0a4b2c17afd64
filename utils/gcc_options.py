#!/usr/bin/env python3
"""Gives the tool each option that a GCC lists, in a database with one entry for each.

    utils/gcc_options.py gcc arm-none-eabi-gcc
    utils/gcc_options.py --every 50 gcc             a sample
    utils/gcc_options.py --like=-fprofile.* gcc     those that match

An option that takes a value gets the first one that its help names, or 1. If GCC compiles a small file with the option,
the tool must find that file's one error too, and cover all of it.
"""

import argparse
import json
import re
import sys
import tempfile
from pathlib import Path

from harness import arguments
from harness.toolchain import execute

SOURCE = "static int always;\n#ifdef USE_BROKEN\nint broken = missing;\n#endif\n"
SECONDS = 3600


def listed(compiler: str, folder: Path) -> list[str]:
    options = set()
    for kind in ("target", "common", "c", "optimizers", "warnings"):
        text = execute([compiler, f"--help={kind}"], folder).stdout
        for name, equals, value in re.findall(r"^  (-[\w+#-]+)(=?)(\S*)", text, re.M):
            first = re.match(r"[\[<]+([\w-]+)[|,]", value)
            options.add(name + equals + (first[1] if first else "1") * bool(equals))
    return sorted(options)


def compiles(compiler: str, options: list[str], folder: Path) -> bool:
    (folder / "trial.o").unlink(missing_ok=True)
    done = execute([compiler, *options, "-c", "trial.c", "-o", "trial.o"], folder)
    return not done.returncode and (folder / "trial.o").exists()


def accepted(compiler: str, options: list[str], folder: Path) -> list[str]:
    """Those that work alone. Most work together, so they are tried by halves."""
    if not options or compiles(compiler, options, folder):
        return options
    half = len(options) // 2
    return accepted(compiler, options[:half], folder) + accepted(compiler, options[half:], folder) if half else []


def failures(tool: Path, compiler: str, like: str, every: int, folder: Path) -> tuple[int, list[str]]:
    """How many options were tried, and what went wrong."""
    (folder / "trial.c").write_text(SOURCE)
    chosen = [option for option in listed(compiler, folder) if re.fullmatch(like, option)]
    options = accepted(compiler, chosen[::every], folder)
    for number in range(len(options)):
        (folder / f"{number}.c").write_text(SOURCE)
    (folder / "compile_commands.json").write_text(json.dumps([
        {"directory": str(folder), "file": f"{number}.c", "arguments": [compiler, option, "-c", f"{number}.c"]}
        for number, option in enumerate(options)]))
    done = execute([tool, "-p", ".", "--check", "--feature=USE_BROKEN", "--report=report.json"], folder, SECONDS)
    report = json.loads((folder / "report.json").read_text())
    right = ({unit["file"] for unit in report["units"] if unit["status"] == "complete"} &
             {each["file"] for each in report["findings"] if each["line"] == 3 and each["status"] == "confirmed"})
    wrong = [f"{compiler} {option}: " + "; ".join(re.findall(rf"^{number}\.c:.*", done.stderr, re.M)[:1])
             for number, option in enumerate(options)
             if f"{number}.c" not in right and compiles(compiler, [option], folder)]
    return len(options), report.get("errors", []) + wrong


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    arguments.add_programs(parser)
    parser.add_argument("compilers", nargs="+")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only every Nth option")
    parser.add_argument("--like", default=".*", metavar="REGEX", help="take only the options that match")
    args = parser.parse_args()
    tool, tried, failed = arguments.rewriter(parser, args).tool, 0, []
    for compiler in args.compilers:
        with tempfile.TemporaryDirectory() as scratch:
            count, wrong = failures(tool, compiler, args.like, args.every, Path(scratch).resolve())
        tried += count
        failed += wrong
    print(*failed, f"{tried - len(failed)} passed, {len(failed)} failed", sep="\n")
    return int(bool(failed) or not tried)


if __name__ == "__main__":
    sys.exit(main())

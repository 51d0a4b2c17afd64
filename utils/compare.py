#!/usr/bin/env python3
"""Rewrites a family, and holds the result against each configuration compiled on its own.

If they agree, this prints the findings, the caveats and the rewritten program, for FileCheck:

    finding: net.c:12: error: use of undeclared identifier 'peer6' [compile] when NET && !IPV6
    caveat: net.c:4: 'probe' is in its section in every configuration
    uncovered: 0

The code that chooses the configuration is left out, and so are #line directives, blank lines and the test's own
RUN and CHECK comments, so that no pattern matches by accident.
harness/family.py lists the comments that describe a family.
"""

import argparse
import re
import sys
import tempfile
from pathlib import Path

from harness import arguments
from harness.comparison import Comparison
from harness.family import Family
from harness.rewriter import Mismatch, Rewritten
from harness.toolchain import Behaviour, Compiler

TEST_COMMENT = re.compile(rb"(?://|/\*) (?:[A-Z][-A-Z0-9]*(?:\{LITERAL\})?:|@[a-z]).*")


def show(rewritten: Rewritten) -> None:
    for finding in rewritten.findings:
        print(f"finding: {Path(finding['file']).name}:{finding['line']}: {finding['severity']}: "
              f"{finding['message']} [{finding['check']}] when {finding['condition']}")
    for unit in rewritten.units:
        for caveat in unit["caveats"]:
            print(f"caveat: {Path(caveat['file']).name}:{caveat['line']}: {caveat['message']}")
        print(f"uncovered: {unit['uncovered']}")
    sys.stdout.flush()
    for output in rewritten.outputs:
        text = output.file.read_bytes()
        lines = TEST_COMMENT.sub(b"", text[text.find(b"\n#line ") + 1:]).splitlines()
        sys.stdout.buffer.writelines(line + b"\n" for line in lines if line.strip() and not line.startswith(b"#line "))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("family", type=Path, help="a .c file, or a folder of the units of one program")
    arguments.add_programs(parser)
    parser.add_argument("--plugin", type=Path, help="rewrite a single file with this plugin, not with the tool")
    parser.add_argument("--gcc", action="store_true", help="compare under GCC as well")
    parser.add_argument("--partial", action="store_true", help="expect some configurations to be given up")
    parser.add_argument("--never-runs", action="store_true", help="expect that no configuration builds")
    parser.add_argument("--keep", type=Path, help="work in this folder, and leave it")
    args = parser.parse_args()
    rewriter = arguments.rewriter(parser, args, args.plugin)

    with tempfile.TemporaryDirectory() as scratch:
        comparison = Comparison(Family.load(args.family), rewriter, Path(args.keep or scratch).resolve(), args.partial)
        try:
            if any(isinstance(outcome, Behaviour) for outcome in comparison.expected) == args.never_runs:
                raise Mismatch("some configuration builds" if args.never_runs else "no configuration builds")
            show(comparison.check(Compiler("gcc", is_clang=False) if args.gcc else None))
        except Mismatch as mismatch:
            print(f"{args.family}: {mismatch}", file=sys.stderr)
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())

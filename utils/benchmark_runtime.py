#!/usr/bin/env python3
"""Measures how much slower the one program is than a real build, both made by `gcc -O2`.

    utils/benchmark_runtime.py zlib SOURCES
    utils/benchmark_runtime.py lua SOURCES
    utils/benchmark_runtime.py sqlite SOURCES       the folder with sqlite3.c

Both run a workload from utils/workloads in turns, with no feature set, and must print the same. The figure is the ratio
of their least processor times.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from harness import arguments

WORKLOADS = Path(__file__).resolve().with_name("workloads")


@dataclass
class Subject:
    sources: list[Path]
    features: list[str]
    flags: list[str] = field(default_factory=list)
    arguments: list[str] = field(default_factory=list)


def zlib(root: Path) -> Subject:
    sources = [path for path in sorted(root.glob("*.c")) if not path.name.startswith("gz")]
    return Subject([*sources, WORKLOADS / "zlib.c"],
                   ["FASTEST", "NO_GZIP", "ZLIB_DEBUG", "DYNAMIC_CRC_TABLE", "BUILDFIXED", "UNALIGNED_OK", "LIT_MEM",
                    "INFLATE_STRICT", "PKZIP_BUG_WORKAROUND"])


def lua(root: Path) -> Subject:
    compatibility = sorted(set(re.findall(r"defined\((LUA_COMPAT_\w+)\)", (root / "luaconf.h").read_text()
                                          + "".join(path.read_text() for path in root.glob("*.c")))))
    return Subject([path for path in sorted(root.glob("l*.c")) if path.name not in ("ltests.c", "luac.c")],
                   ["LUA_32BITS", "LUAI_ASSERT", "LUA_USE_APICHECK", *compatibility],
                   arguments=[str(WORKLOADS / "lua.lua")])


def sqlite(root: Path) -> Subject:
    names = ["ENABLE_COLUMN_METADATA", "ENABLE_PREUPDATE_HOOK", "ENABLE_STAT4", "ENABLE_STMT_SCANSTATUS",
             "ENABLE_UNLOCK_NOTIFY", "ENABLE_API_ARMOR", "ENABLE_NORMALIZE", "ENABLE_CURSOR_HINTS", "SECURE_DELETE",
             "OMIT_AUTHORIZATION", "OMIT_PROGRESS_CALLBACK", "OMIT_SHARED_CACHE", "OMIT_TRACE", "OMIT_DEPRECATED"]
    return Subject([root / "sqlite3.c", WORKLOADS / "sqlite.c"], [f"SQLITE_{name}" for name in names],
                   ["-DSQLITE_OMIT_LOAD_EXTENSION"])


def seconds(program: Path, words: list[str]) -> tuple[float, bytes]:
    before = os.times()
    output = subprocess.run([program, *words], env={"RECONFIGURE": ""}, capture_output=True, check=True).stdout
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system, output


def main() -> int:
    subjects = {"zlib": zlib, "lua": lua, "sqlite": sqlite}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("project", choices=sorted(subjects))
    parser.add_argument("sources", type=Path)
    arguments.add_programs(parser)
    parser.add_argument("--repeat", type=int, default=5, help="how often each program runs")
    parser.add_argument("--keep", type=Path, help="work in this folder, and leave it; its real build is reused")
    args = parser.parse_args()
    root = args.sources.resolve()
    subject = subjects[args.project](root)
    compiler = ["gcc", "-O2", "-w", f"-I{root}", *subject.flags]

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(args.keep or scratch).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "compile_commands.json").write_text(json.dumps([
            {"directory": str(root), "file": str(source), "arguments": [*compiler, "-c", str(source)]}
            for source in subject.sources]))
        subprocess.run([arguments.rewriter(parser, args).tool, "-j1", "-p", folder, "-o", folder / "out",
                        *(f"--feature={name}" for name in subject.features)], check=True)
        outputs = [entry["file"] for entry in json.loads((folder / "out/compile_commands.json").read_text())]
        if not (folder / "real").exists():
            subprocess.run([*compiler, *subject.sources, "-lm", "-o", folder / "real"], check=True)
        subprocess.run([*compiler, *outputs, "-lm", "-o", folder / "all"], check=True)
        runs = [(seconds(folder / "real", subject.arguments), seconds(folder / "all", subject.arguments))
                for _ in range(args.repeat)]

    if any(real[1] != ours[1] for real, ours in runs):
        sys.exit("the two programs print different things")
    real, ours = (min(run[side][0] for run in runs) for side in (0, 1))
    print(f"{args.project}, {len(subject.features)} features: {ours:.2f} s over {real:.2f} s is {ours / real:.2f}")
    return 0


if __name__ == "__main__":
    sys.exit(main())

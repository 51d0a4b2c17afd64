#!/usr/bin/env python3
"""Runs clang-format and clang-tidy on all C++, flake8 on all Python, and mypy on the Python outside test/.

Nearly all of clang-tidy's time goes into LLVM's headers, so the sources of one folder are checked as one unit.
Sources whose private names clash in it are split into smaller batches. A clean batch is remembered by its
preprocessed text.
"""

import argparse
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "clang-reconfigure-lint"


def run(*command: str | Path) -> tuple[bool, str]:
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                          errors="replace")
    return done.returncode == 0, done.stdout


def tracked_files() -> list[str]:
    listed = run("git", "ls-files", "--cached", "--others", "--exclude-standard")[1].splitlines()
    return [name for name in listed if (ROOT / name).is_file()]


def is_python(name: str) -> bool:
    with (ROOT / name).open("rb") as file:
        return name.endswith(".py") or re.match(rb"#!.*python", file.readline()) is not None


@dataclass
class Tidy:
    build: Path
    llvm: str

    def batches(self) -> list[tuple[list[str], list[str]]]:
        """The sources that share a folder and flags, with those flags; the largest first."""
        groups: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for entry in json.loads((self.build / "compile_commands.json").read_text()):
            sources = [entry["file"]]
            if Path(entry["file"]).is_relative_to(self.build):
                # A unity file stands for the sources that it includes.
                unity = "/Unity/" in entry["file"]
                sources = re.findall(r'^#include "(.*)"', Path(entry["file"]).read_text(), re.M) if unity else []
            words = shlex.split(entry["command"])
            flags = [word for word in words[1:words.index("-o")] if word != "-Werror"]
            for source in sources:
                groups[(str(Path(source).parent), *flags)].append(source)
        return sorted(((sorted(files), list(key[1:])) for key, files in groups.items()), key=lambda b: -len(b[0]))

    def check(self, sources: list[str], flags: list[str]) -> tuple[bool, str]:
        unit = self.build / "lint" / ("-".join(Path(sources[0]).parts[-3:]))
        unit.parent.mkdir(exist_ok=True)
        unit.write_text("".join(f'#include "{source}"\n' for source in sources))
        text = run(f"clang++-{self.llvm}", *flags, "-E", "-C", unit)[1].replace(str(ROOT), "")
        stamp = CACHE / hashlib.sha256((self.llvm + (ROOT / ".clang-tidy").read_text() + text).encode()).hexdigest()
        if stamp.exists():
            return True, ""

        clean, messages = run(f"clang-tidy-{self.llvm}", "--quiet", "--config-file=.clang-tidy", unit,
                              "--", *flags, "-w", "-ferror-limit=0")
        if "[clang-diagnostic-error]" in messages and len(sources) > 1:
            clashing = [s for s in sources if re.search(rf"^{re.escape(s)}:\d+:\d+: error: .*-error\]", messages, re.M)]
            if not 0 < len(clashing) < len(sources):
                clashing = sources[len(sources) // 2:]
            halves = [self.check(part, flags) for part in ([s for s in sources if s not in clashing], clashing)]
            clean, messages = all(half[0] for half in halves), "".join(half[1] for half in halves)
        if clean:
            CACHE.mkdir(parents=True, exist_ok=True)
            stamp.touch()
        return clean, messages


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="a configured build folder")
    parser.add_argument("--llvm", default="19", help="the version of clang-format and clang-tidy")
    parser.add_argument("--no-tidy", action="store_true", help="leave out clang-tidy, which takes minutes")
    parser.add_argument("-j", type=int, default=os.cpu_count(), help="how many programs run at once")
    args = parser.parse_args()

    files = tracked_files()
    python = [name for name in files if is_python(name)]
    tidy = Tidy(args.build.resolve(), args.llvm)
    with ThreadPoolExecutor(args.j) as pool:
        checks = [pool.submit(tidy.check, *batch) for batch in ([] if args.no_tidy else tidy.batches())]
        checks += [
            pool.submit(run, f"clang-format-{args.llvm}", "--dry-run", "--Werror",
                        *(name for name in files if name.endswith(".cpp") or
                          name.endswith(".h") and "/Inputs/" not in name and not name.startswith("examples/"))),
            pool.submit(run, "flake8", *python),
            pool.submit(run, "mypy", "--strict", "--scripts-are-modules",
                        *(name for name in python if not name.startswith("test/") and name != "lit.cfg.py")),
        ]
    failures = [messages for clean, messages in (check.result() for check in checks) if not clean]
    print(*failures, f"{len(checks) - len(failures)} passed, {len(failures)} failed", sep="\n")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())

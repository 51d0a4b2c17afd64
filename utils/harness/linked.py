"""Holds a rewritten program of several files against real builds, by the compiler and the link that it names.

    // @build gcc -O2 archive      the compiler, its flag, and what becomes of library.c: object, archive or shared
"""

import json
import random
import re
from dataclasses import dataclass
from pathlib import Path

from .family import Configuration, Family
from .rewriter import REWRITE_SECONDS, Mismatch, Rewriter
from .toolchain import Behaviour, execute, observe

LIBRARY = "library.c"


@dataclass
class LinkedComparison:
    family: Family
    rewriter: Rewriter
    folder: Path
    most_configurations: int

    def __post_init__(self) -> None:
        note = re.search(r"// @build (\w+) (\S+) (\w+)", "".join(source.read_text() for source in self.family.sources))
        compiler, level, self.kind = note.groups() if note else ("clang", "-O0", "object")
        self.command = [self.rewriter.clang if compiler == "clang" else compiler, level, "-w", "-fPIC"]

    def configurations(self) -> list[Configuration]:
        everything = self.family.configurations()
        return random.Random(0).sample(everything, min(len(everything), self.most_configurations))

    def build(self, sources: list[Path], flags: list[str], folder: Path) -> str:
        """Makes `program` in the folder. Returns the complaint of the step that fails, if one does."""
        folder.mkdir(parents=True, exist_ok=True)
        objects = [f"{source.stem}.o" for source in sources if source.name != LIBRARY]
        library = {"object": "library.o", "archive": "library.a", "shared": str(folder / "library.so")}[self.kind]
        steps = [[*self.command, *flags, "-c", *map(str, sources)]]
        if self.kind == "archive":
            steps.append(["ar", "rc", library, "library.o"])
        if self.kind == "shared":
            steps.append([self.command[0], "-shared", "library.o", "-o", library])
        steps.append([self.command[0], *flags, *objects, library, "-o", "program"])
        return next((done.stderr or "?" for step in steps if (done := execute(step, folder)).returncode), "")

    def variants(self, checks: list[str]) -> list[Behaviour | None]:
        """None for a configuration that does not build."""
        folder = self.folder / "variant"
        return [None if self.build(self.family.sources, [*checks, *self.family.defines(configuration)], folder)
                else observe(folder / "program") for configuration in self.configurations()]

    def check(self) -> list[str]:
        """Raises Mismatch at the first difference. Returns the caveats."""
        expected = self.variants([])
        if None in expected:
            raise Mismatch("a variant does not build")
        (self.folder / "compile_commands.json").write_text(json.dumps([
            {"directory": str(source.parent), "file": str(source), "arguments": [*self.command, "-c", str(source)]}
            for source in self.family.sources]))
        done = execute([self.rewriter.tool, "-j1", *self.family.tool_options(), "-p", ".", "-o", "out",
                        "--report=report.json"], self.folder, REWRITE_SECONDS)
        if done.returncode:
            raise Mismatch(f"the rewrite ends with status {done.returncode}", done.stderr)
        report = json.loads((self.folder / "report.json").read_text())
        if errors := [finding for finding in report["findings"] if finding["severity"] == "error"]:
            raise Mismatch("a variant that builds is blamed", errors[0]["message"])
        if complaint := self.build(sorted((self.folder / "out").rglob("*.c")), [], self.folder / "all"):
            raise Mismatch("the output does not build", complaint)
        for configuration, outcome in zip(self.configurations(), expected):
            selection = self.family.selection(configuration)
            if (actual := observe(self.folder / "all/program", selection)) != outcome:
                raise Mismatch("wrong outcome", f"RECONFIGURE={selection}\n  variant: {outcome}\n  rewritten: {actual}")
        return [caveat["message"] for unit in report["units"] for caveat in unit["caveats"]]

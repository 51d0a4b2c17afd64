"""Runs clang-reconfigure on a family, as the tool or as the plugin."""

import json
import shlex
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .family import Configuration, Family
from .toolchain import execute

REWRITE_SECONDS = 300


class Mismatch(Exception):
    """The rewritten program or the report is wrong. The kind names the fault without its details."""

    def __init__(self, kind: str, detail: str = "") -> None:
        super().__init__(f"{kind}: {detail}" if detail else kind)
        self.kind = kind
        self.detail = detail


@dataclass
class Output:
    """One rewritten unit, and how to compile it."""

    file: Path
    folder: Path
    arguments: list[str]


@dataclass
class Rewritten:
    # None for the plugin, whose status is the compiler's.
    status: int | None
    messages: str
    units: list[dict[str, Any]]
    findings: list[dict[str, Any]]
    outputs: list[Output]


@dataclass(frozen=True)
class Rewriter:
    tool: Path
    clang: str
    plugin: Path | None = None

    def rewrite(self, family: Family, host: Configuration | None, folder: Path) -> Rewritten:
        """The plugin runs inside a compilation of the configuration `host`; without one, the tool is used."""
        report = folder / "report.json"
        report.unlink(missing_ok=True)
        options = [*family.tool_options(), f"--report={report}"]
        single = Output(folder / "out.c", folder, [*family.flags, "-c", "out.c"])
        single.file.unlink(missing_ok=True)

        as_plugin = False
        if family.path.is_dir():
            (folder / "compile_commands.json").write_text(json.dumps([
                {"directory": str(family.path), "file": str(source),
                 "arguments": [self.clang, *family.flags, "-c", str(source)]}
                for source in family.sources
            ]))
            command = [str(self.tool), *options, "-p", ".", "-o", "out"]
        elif self.plugin and host is not None:
            as_plugin = True
            command = [self.clang, f"-fplugin={self.plugin}",
                       *(f"-fplugin-arg-reconfigure-{option.lstrip('-')}" for option in [*options, "o=out.c"]),
                       *family.flags, *family.defines(host), "-c", str(family.path), "-o", "host.o"]
        else:
            command = [str(self.tool), *options, str(family.path), "-o", "out.c", "--", *family.flags]

        try:
            done = execute(command, folder, REWRITE_SECONDS)
        except subprocess.TimeoutExpired:
            raise Mismatch("the rewrite does not end") from None
        if done.returncode < 0 or not report.exists() or (as_plugin and done.returncode):
            raise Mismatch("the rewrite crashes", f"status {done.returncode}\n{done.stderr}")
        results = json.loads(report.read_text())
        outputs = _read_database(folder / "out/compile_commands.json") if family.path.is_dir() else [single]
        return Rewritten(None if as_plugin else done.returncode, done.stderr, results["units"], results["findings"],
                         [output for output in outputs if output.file.exists()])


def _read_database(path: Path) -> list[Output]:
    return [
        Output(Path(entry["directory"], entry["file"]), Path(entry["directory"]),
               (entry.get("arguments") or shlex.split(entry["command"]))[1:])
        for entry in (json.loads(path.read_text()) if path.exists() else [])
    ]

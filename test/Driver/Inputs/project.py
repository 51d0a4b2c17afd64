"""Helps tests with projects.

  project.py database COMPILER [FLAG...]   lists the sources below the working directory in compile_commands.json
  project.py build DIR [FLAG...]           compiles DIR/compile_commands.json, and links DIR/program
"""

import json
import subprocess
import sys
from pathlib import Path


def database(command: list[str]) -> None:
    sources = sorted(path for path in Path().rglob("*") if path.suffix in (".c", ".cpp", ".S"))
    Path("compile_commands.json").write_text(json.dumps([
        {"directory": str(Path.cwd()), "file": str(path), "arguments": [*command, "-c", str(path)]}
        for path in sources], indent=1))


def build(folder: str, *flags: str) -> None:
    entries = json.loads(Path(folder, "compile_commands.json").read_text())
    for entry in entries:
        subprocess.run(entry["arguments"], cwd=entry["directory"], check=True)
    objects = [entry["output"] for entry in entries]
    subprocess.run([entries[-1]["arguments"][0], *objects, *flags, "-o", Path(folder, "program")], check=True)


if sys.argv[1] == "database":
    database(sys.argv[2:])
else:
    build(*sys.argv[2:])

"""Builds and runs C programs."""

import enum
import functools
import re
import shlex
import shutil
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .family import Configuration, Family

RUN_SECONDS = 20


class Unbuilt(enum.Enum):
    COMPILE = "does not compile"
    LINK = "does not link"


@dataclass(frozen=True)
class Behaviour:
    """What can be seen of one run. The status is None if it did not end."""

    status: int | None
    output: bytes


Outcome = Behaviour | Unbuilt


def execute(command: Sequence[str | Path], folder: Path,
            seconds: float | None = None) -> "subprocess.CompletedProcess[str]":
    return subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True,
                          errors="replace", timeout=seconds)


def observe(program: Path, selection: str = "") -> Behaviour:
    environment = {"RECONFIGURE": selection, "ASAN_OPTIONS": "exitcode=99:detect_leaks=0:symbolize=0"}
    try:
        done = subprocess.run(["program"], executable=program, cwd=program.parent, env=environment,
                              stdin=subprocess.DEVNULL, capture_output=True, timeout=RUN_SECONDS)
    except subprocess.TimeoutExpired:
        return Behaviour(None, b"")
    return Behaviour(done.returncode, done.stdout)


@dataclass(frozen=True)
class Compiler:
    path: str
    is_clang: bool = True

    def command(self, flags: Sequence[str]) -> list[str]:
        # The pattern makes a read of an uninitialized variable repeatable.
        return [self.path, "-O0", "-ftrivial-auto-var-init=pattern", *flags]

    def link(self, objects: Sequence[Path], program: Path, flags: Sequence[str]) -> str:
        """Returns the linker's complaint, if any."""
        command = [self.path, *flags, *map(str, objects), "-lm", "-o", str(program)]
        if self.is_clang and not flags:
            inputs = {"/dev/null": list(map(str, objects)), "a.out": [str(program)]}
            command = [new for word in _driver_job(self.path, "/dev/null", "-lm", *_FAST_LINKER)
                       for new in inputs.get(word, [word])]
        done = execute(command, program.parent)
        return done.stderr if done.returncode else ""

    def variants(self, family: Family, configurations: list[Configuration], folder: Path,
                 checks: Sequence[str] = ()) -> list[Outcome]:
        """The outcome of each configuration, compiled on its own. `checks` are flags that need no library."""
        folder.mkdir(parents=True, exist_ok=True)
        if self.is_clang and not family.flags and len(family.sources) == 1:
            compiled = self._compile_together(family, configurations, folder, checks)
        else:
            compiled = [self._compile(family, [*checks, *family.defines(c)], folder / f"variant{i}")
                        for i, c in enumerate(configurations)]

        known: dict[tuple[bytes, ...], Outcome] = {(): Unbuilt.COMPILE}
        outcomes = []
        for objects in compiled:
            key = tuple(path.read_bytes() for path in objects)
            if key not in known:
                program = objects[0].with_suffix("")
                known[key] = Unbuilt.LINK if self.link(objects, program, family.flags) else observe(program)
            outcomes.append(known[key])
        return outcomes

    def rejects(self, source: Path, configurations: Sequence[Configuration]) -> list[bool]:
        """Whether Clang has an error in each configuration of Boolean features, all from one start of it."""
        job = _driver_job(self.path, "-fsyntax-only", "-fno-spell-checking", "-ferror-limit=0", "-x", "c", "/dev/null")
        names = [f"variant{i}.c" for i in range(len(configurations))]
        for name, configuration in zip(names, configurations):
            defines = "".join(f"#define {macro} 1\n" for macro, value in configuration.items() if value)
            # The warning marks where this input's messages start.
            source.with_name(name).write_text(f'#warning next\n{defines}#include "{source.name}"\n')
        messages = execute([*job[:-1], *names], source.parent).stderr
        sections = re.split(r"^variant\d+\.c:1:2: warning: next", messages, flags=re.MULTILINE)[1:]
        if len(sections) != len(names):
            raise RuntimeError(f"{self.path} did not read every variant:\n{messages}")
        return [re.search(r"^\S+:\d+:\d+: (fatal )?error: ", text, re.MULTILINE) is not None for text in sections]

    def _compile(self, family: Family, flags: list[str], stem: Path) -> list[Path]:
        """The objects of one variant; none if it does not compile."""
        command = self.command([*family.flags, *flags])
        objects = [stem.with_name(f"{stem.name}-{source.stem}.o") for source in family.sources]
        failed = any(execute([*command, "-c", source, "-o", target], stem.parent).returncode
                     for source, target in zip(family.sources, objects))
        return [] if failed else objects

    def _compile_together(self, family: Family, configurations: list[Configuration], folder: Path,
                          checks: Sequence[str]) -> list[list[Path]]:
        """Starting Clang costs more than compiling a small variant, and -cc1 takes many inputs."""
        job = _driver_job(*self.command([*(checks or ["-w"]), "-ferror-limit=0", "-c", "-x", "c", "/dev/null"]))
        command = [*job[:job.index("-o")], "-x", "c"]
        names = [f"variant{i}.c" for i in range(len(configurations))]
        for name, configuration in zip(names, configurations):
            defines = "".join(f"#define {m} {value}\n" for m, value in family.macros(configuration).items())
            (folder / name).write_text(f'{defines}#include "{family.path}"\n')
            (folder / name).with_suffix(".o").unlink(missing_ok=True)

        # After one error Clang writes no more objects, but it still names the inputs that have errors.
        pending = names
        while pending:
            done = execute([*command, *pending], folder)
            missing = [name for name in pending if not (folder / name).with_suffix(".o").exists()]
            blamed = _inputs_with_errors(done.stderr)
            pending = [name for name in missing[1:] if name not in blamed]
        objects = [(folder / name).with_suffix(".o") for name in names]
        return [[path] if path.exists() else [] for path in objects]


def _inputs_with_errors(messages: str) -> set[str]:
    sections = re.split(r"^In file included from (variant\d+\.c):", messages, flags=re.MULTILINE)
    return {name for name, text in zip(sections[1::2], sections[2::2])
            if re.search(r"^\S+:\d+:\d+: (fatal )?error: ", text, re.MULTILINE)}


_FAST_LINKER = ["-fuse-ld=gold"] if shutil.which("ld.gold") else []


@functools.cache
def _driver_job(*command: str) -> tuple[str, ...]:
    """The last program that Clang's driver would start, so that it can be started without the driver."""
    return tuple(shlex.split(execute([*command, "-###"], Path.cwd()).stderr.splitlines()[-1]))

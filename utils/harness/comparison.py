"""The rewritten program must do what each variant does, and the report must say which do not build."""

from dataclasses import dataclass
from pathlib import Path

from .condition import holds
from .family import Configuration, Family
from .rewriter import Mismatch, Rewriter, Rewritten
from .toolchain import Behaviour, Compiler, Outcome, Unbuilt, execute, observe

REFUSED = Behaviour(125, b"")


@dataclass
class Comparison:
    family: Family
    rewriter: Rewriter
    folder: Path
    # A limit is meant to be reached: configurations that the report gives up must be refused.
    partial: bool = False

    def __post_init__(self) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        self.clang = Compiler(self.rewriter.clang)
        everything = self.family.configurations()
        self.valid = [c for c in everything if self.family.is_valid(c)]
        self.invalid = [c for c in everything if not self.family.is_valid(c)]
        self.expected = self.clang.variants(self.family, self.valid, self.folder / "clang")

    def check(self, gcc: Compiler | None = None) -> Rewritten:
        """Raises Mismatch at the first difference."""
        compiling = [c for c, outcome in zip(self.valid, self.expected) if outcome != Unbuilt.COMPILE]
        rewritten = self.rewriter.rewrite(self.family, compiling[0] if compiling else None, self.folder)
        self._check_status(rewritten, "failed" if not compiling else "partial" if self.partial else "complete")
        self._check_findings(rewritten)
        self._check_limits(rewritten)
        if compiling:
            self._check_program(rewritten, self.clang, self.expected)
        if compiling and gcc:
            by_gcc = gcc.variants(self.family, self.valid, self.folder / "gcc")
            if any(ours != Unbuilt.COMPILE and theirs == Unbuilt.COMPILE
                   for ours, theirs in zip(self.expected, by_gcc)):
                raise Mismatch("GCC rejects a variant that Clang accepts")
            self._check_program(rewritten, gcc, [ours if ours == Unbuilt.COMPILE else theirs
                                                 for ours, theirs in zip(self.expected, by_gcc)])
        return rewritten

    def _name(self, configuration: Configuration) -> str:
        return f"RECONFIGURE={self.family.selection(configuration)}"

    @staticmethod
    def _given_up(rewritten: Rewritten, configuration: Configuration) -> bool:
        return any(holds(unit["uncovered"], configuration) for unit in rewritten.units if unit["status"] == "partial")

    def _check_status(self, rewritten: Rewritten, wanted: str) -> None:
        statuses = {unit["status"] for unit in rewritten.units}
        worst = next((status for status in ("failed", "partial", "complete") if status in statuses), "missing")
        if worst != wanted:
            raise Mismatch(f"the unit is {worst}, not {wanted}", rewritten.messages)
        if rewritten.status not in (None, {"failed": 2, "partial": 3, "complete": 0}[wanted]):
            raise Mismatch(f"exit status {rewritten.status} for a {wanted} unit", rewritten.messages)

    def _check_findings(self, rewritten: Rewritten) -> None:
        for configuration, outcome in zip(self.valid, self.expected):
            errors = [f for f in rewritten.findings
                      if f["severity"] == "error" and holds(f["condition"], configuration)]
            wrong = [f for f in errors if outcome != Unbuilt.LINK or f["check"] != "link"]
            if outcome != Unbuilt.COMPILE and wrong:
                raise Mismatch("a variant that compiles is blamed",
                               f"{self._name(configuration)}: {wrong[0]['message']}")
            if outcome == Unbuilt.COMPILE and not errors and not self._given_up(rewritten, configuration):
                raise Mismatch("no finding for a variant that does not compile", self._name(configuration))

    def _check_limits(self, rewritten: Rewritten) -> None:
        parses = max(unit["parses"] for unit in rewritten.units)
        if parses > self.family.max_parses:
            raise Mismatch("too many parses", f"{parses}, above {self.family.max_parses:g}")
        size = sum(output.file.stat().st_size for output in rewritten.outputs) / 1024
        if size > self.family.max_kb:
            raise Mismatch("the output is too large", f"{size:.1f} KB, above {self.family.max_kb:g}")

    def _check_program(self, rewritten: Rewritten, compiler: Compiler, expected: list[Outcome]) -> None:
        name = "Clang" if compiler.is_clang else "GCC"
        program = self.folder / f"rewritten-{name.lower()}"
        objects = [Path(f"{program}{index}.o") for index in range(len(rewritten.outputs))]
        for output, target in zip(rewritten.outputs, objects):
            done = execute([*compiler.command(output.arguments), "-o", target], output.folder)
            if done.returncode:
                raise Mismatch(f"{name} rejects the output", done.stderr)
        if not any(isinstance(outcome, Behaviour) for outcome in expected):
            return
        if complaint := compiler.link(objects, program, self.family.flags):
            raise Mismatch("the output does not link", complaint)

        for configuration, outcome in [*zip(self.valid, expected), *((c, REFUSED) for c in self.invalid)]:
            if outcome == Unbuilt.LINK:
                continue
            if not isinstance(outcome, Behaviour) or self._given_up(rewritten, configuration):
                outcome = REFUSED
            actual = observe(program, self.family.selection(configuration))
            if actual != outcome:
                raise Mismatch(f"wrong outcome with {name}",
                               f"{self._name(configuration)}\n{_difference(outcome, actual)}")


def _difference(variant: Behaviour, rewritten: Behaviour) -> str:
    ours, theirs = ([*run.output.splitlines(keepends=True), b"(the end)"] for run in (variant, rewritten))
    line = next((i for i, pair in enumerate(zip(ours, theirs)) if pair[0] != pair[1]), len(ours) - 1)
    return (f"  variant:   status {variant.status}, line {line + 1}: {ours[line]!r}\n"
            f"  rewritten: status {rewritten.status}, line {line + 1}: {theirs[line]!r}")

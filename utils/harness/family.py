"""A family, and what its comments say about it.

    // @features A B LEVEL=0..3    without it: every macro that a conditional tests
    // @constraint A || !B
    // @flags -std=c89 -I%S/Inputs %S is the family's folder
    // @options --max-variants=4   more options for the tool
    // @max-parses 4
    // @max-kb 40                  the size of the output
"""

import itertools
import math
import random
import re
import shlex
from dataclasses import dataclass, field
from pathlib import Path

from .condition import holds

Configuration = dict[str, int]

# A family with more configurations than this is sampled.
MOST_CONFIGURATIONS = 64
SAMPLE_SIZE = 20


@dataclass(frozen=True)
class Feature:
    name: str
    boolean: bool = True
    low: int = 0
    high: int = 1

    @staticmethod
    def parse(word: str) -> "Feature":
        name, _, bounds = word.partition("=")
        if not bounds:
            return Feature(name)
        low, high = bounds.split("..")
        return Feature(name, False, int(low), int(high))

    def __str__(self) -> str:
        return self.name if self.boolean else f"{self.name}={self.low}..{self.high}"


@dataclass
class Family:
    """One .c file, or a folder whose .c files are the units of one program."""

    path: Path
    sources: list[Path]
    features: list[Feature]
    constraints: list[str] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)
    options: list[str] = field(default_factory=list)
    max_parses: float = math.inf
    max_kb: float = math.inf

    @staticmethod
    def load(path: Path) -> "Family":
        path = path.resolve()
        sources = sorted(path.glob("*.c")) if path.is_dir() else [path]
        text = "\n".join(source.read_text("latin-1") for source in sources)

        def lines(key: str) -> list[str]:
            return [found.strip() for found in re.findall(rf"(?://|/\*) @{key} ((?:(?!\*/).)*)", text)]

        def words(key: str) -> list[str]:
            return [w.replace("%S", str(sources[0].parent)) for line in lines(key) for w in shlex.split(line)]

        return Family(
            path,
            sources,
            [Feature.parse(word) for word in words("features") or _tested_macros(text)],
            lines("constraint"),
            words("flags"),
            words("options"),
            min(map(float, words("max-parses")), default=math.inf),
            min(map(float, words("max-kb")), default=math.inf),
        )

    def tool_options(self) -> list[str]:
        return [
            *(f"--feature={feature}" for feature in self.features),
            *(f"--constraint={constraint}" for constraint in self.constraints),
            *self.options,
        ]

    def is_valid(self, configuration: Configuration) -> bool:
        return all(holds(constraint, configuration) for constraint in self.constraints)

    def macros(self, configuration: Configuration) -> dict[str, int]:
        """The macros that are defined in this configuration."""
        return {f.name: configuration[f.name] for f in self.features if configuration[f.name] or not f.boolean}

    def defines(self, configuration: Configuration) -> list[str]:
        return [f"-D{name}={value}" for name, value in self.macros(configuration).items()]

    def selection(self, configuration: Configuration) -> str:
        """The value of RECONFIGURE for this configuration."""
        macros = self.macros(configuration)
        return ",".join(f.name if f.boolean else f"{f.name}={macros[f.name]}"
                        for f in self.features if f.name in macros)

    def configurations(self, seed: int = 0) -> list[Configuration]:
        """All of them if they are few; else both extremes and a sample from sparse to dense."""
        names = [feature.name for feature in self.features]
        if math.prod(f.high - f.low + 1 for f in self.features) <= MOST_CONFIGURATIONS:
            rows = itertools.product(*(range(f.low, f.high + 1) for f in self.features))
            return [dict(zip(names, row)) for row in rows]
        dice = random.Random(seed)
        sample = [
            {f.name: dice.randint(f.low + 1, f.high) if f.high > f.low and dice.random() < density else f.low
             for f in self.features}
            for density in (step / (SAMPLE_SIZE - 1) for step in range(SAMPLE_SIZE - 1))
        ]
        return [*sample, {f.name: f.high for f in self.features}]


def _tested_macros(text: str) -> list[str]:
    tests = re.findall(r"^[ \t]*#[ \t]*(?:el)?if(?:n?def)?\b((?:(?!/[/*]).)*)", text, re.MULTILINE)
    names = dict.fromkeys(name for test in tests for name in re.findall(r"\b[A-Za-z]\w*", test))
    return [name for name in names if name != "defined"]

#!/usr/bin/env python3
"""Holds the tool's reading of Kconfig against the kernel's own `conf`, on small random trees.

    utils/random_kconfig.py --count 200 [--seed 1] [--conf linux/scripts/kconfig/conf]

Without --conf, it is built from Debian's linux-source-6.1. For each tree, a program that prints every option is
rewritten. It must accept just the configurations that `conf --olddefconfig` leaves as they are, and print conf's
values.
"""

import argparse
import os
import random
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from harness import arguments

ARCHIVE = Path("/usr/src/linux-source-6.1.tar.xz")
REFUSED = 125


def build_conf(folder: Path) -> Path:
    subprocess.run(["tar", "-xf", ARCHIVE, "--strip-components=3", "--wildcards", "*/scripts/kconfig/*"],
                   cwd=folder, check=True)
    parts = ["conf", "confdata", "expr", "lexer.lex", "menu", "parser.tab", "preprocess", "symbol", "util"]
    for command in (["flex", "-o", "lexer.lex.c", "lexer.l"],
                    ["bison", "-t", "-o", "parser.tab.c", "--defines=parser.tab.h", "parser.y"],
                    ["cc", "-w", "-o", "conf", *(f"{part}.c" for part in parts)]):
        subprocess.run(command, cwd=folder, check=True)
    return folder / "conf"


@dataclass
class Option:
    name: str
    kind: str
    # An integer is a feature if it has ranges, and all their bounds are constants.
    free: bool = True

    @property
    def is_switch(self) -> bool:
        return self.kind in ("bool", "tristate")


class Generator:
    """An option depends on earlier ones and selects later ones, so there is no cycle."""

    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        kinds = rng.choices(["bool", "tristate", "int", "hex"], [4, 4, 3, 1], k=6)
        self.options = [Option("MODULES", "bool"), *map(Option, "ABCDEF", kinds)]
        self.members = self.options[2:4] if rng.random() < 0.4 else []
        for member in self.members:
            member.kind = rng.choice(["bool", "tristate"])

    def expression(self, earlier: list[Option], depth: int = 2) -> str:
        rng = self.rng
        if depth and rng.random() < 0.4:
            return f"({self.expression(earlier, depth - 1)} {rng.choice(['&&', '||'])} " \
                   f"{self.expression(earlier, depth - 1)})"
        option = rng.choice(earlier)
        other = rng.choice([each.name for each in earlier if each.is_switch == option.is_switch])
        if option.is_switch:
            return rng.choice(["{}", "{}", "!{}", "{}=y", "{}!=n", "{}=" + other, "m && {}"]).format(option.name)
        return f"{option.name} {rng.choice(['=', '!=', '<', '<=', '>', '>='])} {rng.choice([other, '2', '3', '5'])}"

    def condition(self, earlier: list[Option]) -> str:
        return f" if {self.expression(earlier)}" if self.rng.random() < 0.6 else ""

    def switch(self, option: Option, earlier: list[Option], later: list[Option]) -> list[str]:
        rng, values = self.rng, [*"ymn", *(each.name for each in earlier if each.is_switch)]
        lines = [f"default {rng.choice(values)}{self.condition(earlier)}"
                 for _ in range(0 if option in self.members else rng.randrange(3))]
        targets = [each.name for each in later if each.is_switch and each not in self.members]
        if targets and rng.random() < 0.5:
            lines.append(f"{rng.choice(['select', 'select', 'imply'])} {rng.choice(targets)}{self.condition(earlier)}")
        return lines

    def integer(self, option: Option, earlier: list[Option]) -> list[str]:
        rng, others = self.rng, [each.name for each in earlier if each.kind == option.kind]
        values = ["1", "3", "4", "7", "12", *others * 2]
        lines = [f"default {rng.choice(values)}{self.condition(earlier)}", f"default {rng.choice(values)}"]
        bounds = [(rng.choice("123"), rng.choice(["4", "6", "11", *others])) for _ in range(rng.randrange(3))]
        option.free = bool(bounds) and all(high not in others for _, high in bounds)
        # The last range always applies, so that the integer has bounds.
        lines += [f"range {'0' if high in others else low} {high}{self.condition(earlier) * (i + 1 < len(bounds))}"
                  for i, (low, high) in enumerate(bounds)]
        return lines

    def text(self) -> str:
        rng, lines = self.rng, ["config MODULES", 'bool "m"', "modules"]
        for index, option in list(enumerate(self.options))[1:]:
            member = option in self.members
            earlier = [each for each in self.options[:index] if not (member and each in self.members)]
            if self.members[:1] == [option]:
                kinds: list[list[str]] = [[], ["optional"], [f"depends on {self.expression(earlier)}"]]
                lines += ["choice", 'prompt "c"', *rng.choice(kinds)]
            prompt = ' "p"' if member else rng.choice(["", ' "p"', ' "p"' + self.condition(earlier)])
            lines += [f"config {option.name}", option.kind + prompt]
            if rng.random() < 0.4:
                lines.append(f"depends on {self.expression(earlier)}")
            lines += self.switch(option, earlier, self.options[index + 1:]) if option.is_switch \
                else self.integer(option, earlier)
            if self.members[1:] == [option]:
                lines.append("endchoice")
        return "\n".join(lines) + "\n"


class Trial:
    def __init__(self, seed: int, folder: Path, conf: Path) -> None:
        self.rng, self.folder, self.conf = random.Random(seed), folder, conf
        generator = Generator(self.rng)
        (folder / "Kconfig").write_text(generator.text())
        self.options = generator.options

    def wish(self) -> dict[str, str]:
        choices = {"bool": "ny", "tristate": "nmy"}
        return {option.name: self.rng.choice(choices.get(option.kind, ["2", "3", "4", "5", "10"]))
                for option in self.options}

    def write(self, values: dict[str, str]) -> None:
        (self.folder / ".config").write_text("".join(f"CONFIG_{name}={value}\n" for name, value in values.items()))

    def complete(self, values: dict[str, str], how: str = "--olddefconfig") -> dict[str, str]:
        self.write(values)
        subprocess.run([self.conf, how, "Kconfig"], cwd=self.folder, check=True, capture_output=True)
        found = dict(re.findall(r"^CONFIG_(\w+)=(.*)", (self.folder / ".config").read_text(), re.M))
        return {option.name: found.get(option.name, "n") for option in self.options
                if option.is_switch or option.name in found}

    def program(self) -> str:
        lines = ["#include <stdio.h>", '#include "include/generated/autoconf.h"', "int main(void) {"]
        for option in self.options:
            name = f"CONFIG_{option.name}"
            if option.is_switch:
                lines += [f"#ifdef {name}", 'puts("y");', f"#elif defined {name}_MODULE", 'puts("m");']
            else:
                lines += [f"#ifdef {name}", f'printf("%{"x" if option.kind == "hex" else "d"}\\n", (int){name});']
            lines += ["#else", 'puts("n");', "#endif"]
        return "\n".join([*lines, "}\n"])

    def run(self, values: dict[str, str]) -> list[str] | None:
        self.write(values)
        done = subprocess.run(["./a.out"], cwd=self.folder, env={**os.environ, "RECONFIGURE": "@.config"},
                              capture_output=True, text=True)
        return None if done.returncode == REFUSED else done.stdout.split()

    def disagreement(self, tool: Path) -> str | None:
        build = self.complete(self.complete(self.wish()), "--syncconfig")
        (self.folder / "a.c").write_text(self.program())
        subprocess.run([tool, "--kconfig=Kconfig", "a.c", "-o", "all.c"], cwd=self.folder, check=True)
        subprocess.run(["cc", "-w", "all.c"], cwd=self.folder, check=True)
        held = {option.name for option in self.options if not option.free}
        for _ in range(30):
            wish = {name: value for name, value in self.wish().items() if name not in held}
            kept = {name: build[name] for name in held if name in build}
            valid = self.complete(wish | kept)
            # Where a value is out of its range, conf may take two runs to settle.
            if self.complete(valid | kept) != valid:
                continue
            expected = [valid.get(option.name, "n").removeprefix("0x") for option in self.options]
            if (printed := self.run(valid)) != expected:
                return f"from {build}, {valid} is valid, but the program gives {printed}"
            name = self.rng.choice([name for name in wish if name in valid])
            near = valid | {name: wish[name]}
            settled = self.complete(near | kept)
            # An integer without a value has no line to compare.
            if settled.keys() - held == near.keys() - held and self.run(near) is not None \
                    and any(settled[name] != near[name] for name in near.keys() - held):
                return f"from {build}, conf turns {near} into {settled}, but the program accepts it"
        return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    arguments.add_programs(parser)
    parser.add_argument("--conf", type=Path, help="the kernel's scripts/kconfig/conf")
    parser.add_argument("--seed", type=int, default=1, help="of the first tree")
    parser.add_argument("--count", type=int, default=100)
    args = parser.parse_args()
    tool, failures = arguments.rewriter(parser, args).tool, 0
    with tempfile.TemporaryDirectory() as built:
        conf = args.conf.resolve() if args.conf else build_conf(Path(built))
        for seed in range(args.seed, args.seed + args.count):
            with tempfile.TemporaryDirectory() as folder:
                if cause := Trial(seed, Path(folder), conf).disagreement(Path(tool)):
                    failures += 1
                    print(f"tree {seed}: {cause}\n{Path(folder, 'Kconfig').read_text()}")
    print(f"{args.count - failures} of {args.count} trees agree")
    sys.exit(failures > 0)


if __name__ == "__main__":
    main()

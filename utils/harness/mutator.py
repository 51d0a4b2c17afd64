"""Makes families out of real C, by putting conditionals around pieces of it.

The generator writes only what its authors thought of. A mutant is a real program in which a few tokens, a statement,
a member or a type depend on a feature. Most of its variants do not compile, and `--check` must say exactly which.
"""

import itertools
import json
import random
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from .condition import holds
from .rewriter import Mismatch
from .toolchain import Compiler, execute

TOKEN = re.compile(r"""(?:u8|[uUL])?(?:"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')|\.?\d(?:[eEpP][+-]|[\w.])*|\w+"""
                   r"|\.\.\.|<<=|>>=|->|\+\+|--|<<|>>|&&|\|\||[-+*/%&|^<>=!]=|\S")
TYPES = ["int", "char", "unsigned", "long", "short", "float", "double", "void"]
OTHER_TYPES = [*TYPES, "void *", "const int", "int *", "_Bool", "struct { int x; }"]
QUALIFIERS = ["const", "static", "extern", "register", "volatile", "typedef", "*"]
KEYWORDS = {*TYPES, *QUALIFIERS, "if", "else", "for", "while", "do", "return", "struct", "union", "enum", "sizeof",
            "switch", "case", "break", "continue", "goto", "default"}


@dataclass(frozen=True)
class Mutation:
    """The tokens from `begin` to `end` are there when the feature is off, and `instead` when it is on."""

    begin: int
    end: int
    instead: str = ""


class Program:
    """The tokens of one preprocessed file. Those of system headers are never changed."""

    def __init__(self, clang: str, source: Path, flags: Sequence[str]) -> None:
        done = execute([clang, "-E", "-xc", *flags, source.resolve()], Path.cwd())
        if done.returncode:
            raise ValueError(f"{source} cannot be preprocessed:\n{done.stderr}")
        self.tokens: list[str] = []
        self.own: list[int] = []
        self.line_starts: set[int] = set()
        system = False
        for line in done.stdout.splitlines():
            if marker := re.match(r'# \d+ ".*"(.*)', line):
                system = "3" in marker[1].split()
            elif not line.lstrip().startswith("#"):
                first = len(self.tokens)
                self.line_starts.add(first)
                self.tokens += TOKEN.findall(line)
                self.own += [] if system else range(first, len(self.tokens))
        self.places: dict[str, list[int]] = defaultdict(list)
        for at in self.own:
            if self.tokens[at].isidentifier() and self.tokens[at] not in KEYWORDS:
                self.places[self.tokens[at]].append(at)
        if not self.places:
            raise ValueError(f"{source} has no code of its own")
        self.members = self._find_members()

    def _find_members(self) -> list[int]:
        """The last token of each declaration in a record."""
        members, in_record = [], [False]
        for at in self.own:
            if self.tokens[at] == "{":
                in_record.append(bool({"struct", "union"} & set(self.tokens[max(at - 2, 0):at])))
            elif self.tokens[at] == "}" and len(in_record) > 1:
                in_record.pop()
            elif self.tokens[at] == ";" and in_record[-1]:
                members.append(at)
        return members

    def statement(self, at: int) -> tuple[int, int]:
        """The tokens around `at`, from one semicolon or brace to the next."""
        begin = end = at
        while begin > self.own[0] and self.tokens[begin - 1] not in ";{}":
            begin -= 1
        while end + 1 < len(self.tokens) and self.tokens[end] not in ";{":
            end += 1
        return begin, end + (self.tokens[end] == ";")

    def write(self, mutations: Sequence[Mutation]) -> str:
        words = [("\n" if at in self.line_starts else " ") + token for at, token in enumerate(self.tokens)] + ["\n"]
        for number, each in enumerate(mutations):
            words[each.begin] = f"\n#ifdef M{number}\n{each.instead}\n#else\n{words[each.begin]}"
            words[each.end - 1] += "\n#endif\n"
        return "".join(words)


def _drop_tokens(program: Program, at: int, dice: random.Random) -> Mutation:
    begin = max(at - dice.randrange(4), 0)
    return Mutation(begin, min(begin + 1 + dice.randrange(5), len(program.tokens)))


def _drop_statement(program: Program, at: int, dice: random.Random) -> Mutation:
    return Mutation(*program.statement(at))


def _repeat_statement(program: Program, at: int, dice: random.Random) -> Mutation:
    begin, end = program.statement(at)
    return Mutation(begin, end, " ".join(program.tokens[begin:end] * 2))


def _qualify(program: Program, at: int, dice: random.Random) -> Mutation:
    begin, _ = program.statement(at)
    place = dice.choice([begin, begin, at])
    return Mutation(place, place + 1, f"{dice.choice([*QUALIFIERS, 'const', 'const'])} {program.tokens[place]}")


def _change_type(program: Program, at: int, dice: random.Random) -> Mutation:
    begin, end = program.statement(at)
    place = dice.choice([each for each in range(begin, end) if program.tokens[each] in TYPES] or [begin])
    return Mutation(place, place + 1, dice.choice(OTHER_TYPES))


def _rename(program: Program, at: int, dice: random.Random) -> Mutation:
    near = [token for token in program.tokens[max(at - 40, 0):at + 40] if token in program.places]
    return Mutation(at, at + 1, dice.choice([*near, "0", "1", "-1"]))


MUTATORS: list[Callable[[Program, int, random.Random], Mutation]] = [
    _drop_tokens, _drop_statement, _drop_statement, _repeat_statement, _qualify, _change_type, _change_type, _rename]


def mutate(program: Program, seed: int, features: int) -> list[Mutation]:
    """Mutations that do not overlap. Each is at a name near the last one, so that they interact."""
    dice = random.Random(seed)
    at = dice.choice(program.members if program.members and dice.random() < 0.4 else program.own)
    chosen: list[Mutation] = []
    for _ in range(features * 20):
        begin, end = program.statement(at)
        names = [each for each in range(begin, end) if program.tokens[each] in program.places]
        if not names:
            at = dice.choice(program.own)
            continue
        at = dice.choice(names)
        new = dice.choice(MUTATORS)(program, at, dice)
        if new.begin < new.end and all(new.end <= old.begin or old.end <= new.begin for old in chosen):
            chosen.append(new)
        if len(chosen) == features:
            break
        places = program.places[program.tokens[at]]
        at = dice.choice([places[0], dice.choice(places), min(end + 1, program.own[-1])])
    return chosen


def check(tool: Path, clang: Compiler, mutant: Path, features: int) -> int:
    """Raises Mismatch unless the tool's errors hold just where Clang has one. Returns how many variants have."""
    names = [f"M{number}" for number in range(features)]
    done = execute([tool, "-j1", "--no-settings", "--check", "--report=report.json", mutant.name,
                    *(f"--feature={name}" for name in names)], mutant.parent)
    if done.returncode not in (0, 1):
        raise Mismatch(f"the tool ended with status {done.returncode}", done.stderr)
    report = json.loads((mutant.parent / "report.json").read_text())
    if report["units"][0]["status"] != "complete":
        raise Mismatch("some configurations were not lifted", done.stderr)
    errors = [each["condition"] for each in report["findings"] if each["severity"] == "error"]
    configurations = [dict(zip(names, values)) for values in itertools.product((0, 1), repeat=features)]
    rejected = clang.rejects(mutant, configurations)
    for configuration, fails in zip(configurations, rejected):
        if fails != any(holds(condition, configuration) for condition in errors):
            flags = " ".join(f"-D{name}" for name in names if configuration[name])
            raise Mismatch("an error is missed" if fails else "an error is false", f"with [{flags}]\n{done.stderr}")
    return sum(rejected)

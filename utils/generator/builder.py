"""The state of a family as it is written: which configurations reach this point, and which names each one has."""

import enum
import itertools
import random
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from harness.family import Configuration, Feature

# A set of configurations, as one bit for each.
Mask = int
Text = Callable[[], str]


@dataclass(frozen=True)
class Condition:
    text: str
    mask: Mask


class Kind(enum.Enum):
    VARIABLE = enum.auto()  # Any integer lvalue: x, r.member, a[0].
    VALUE = enum.auto()  # Can only be read.
    CONSTANT = enum.auto()  # An integer constant expression from 1 to 99.
    TYPE = enum.auto()  # An integer type.
    STRING = enum.auto()  # A macro for a string literal.
    ARRAY = enum.auto()
    ENUM = enum.auto()
    RECORD = enum.auto()
    FUNCTION = enum.auto()
    VALUE_MACRO = enum.auto()  # Takes one expression.
    STATEMENT_MACRO = enum.auto()  # Takes one expression.
    IF_MACRO = enum.auto()  # Keeps or drops its arguments.


@dataclass
class Symbol:
    name: str
    kind: Kind
    mask: Mask
    # Members, enumerators or parameters, each with the condition around it.
    parts: list[tuple[str, Condition | None]] = field(default_factory=list)


@dataclass(frozen=True)
class Production:
    role: str
    weight: float
    # Returns None, before it declares anything, if it does not apply here.
    write: Callable[["Builder"], str | None]


PRODUCTIONS: dict[str, Production] = {}
# A role's plain productions are in every family.
PLAIN = "plain_"


def production(role: str, weight: float = 1) -> Callable[[Callable[["Builder"], str | None]], None]:
    def register(write: Callable[["Builder"], str | None]) -> None:
        assert write.__name__ not in PRODUCTIONS
        PRODUCTIONS[write.__name__] = Production(role, weight, write)
    return register


class Builder:
    def __init__(self, dice: random.Random, features: list[Feature], configurations: list[Configuration],
                 enabled: Collection[str]) -> None:
        self.dice = dice
        self.features = features
        self.configurations = configurations
        self.productions = [p for name, p in PRODUCTIONS.items() if name in enabled or name.startswith(PLAIN)]
        self.everywhere: Mask = (1 << len(configurations)) - 1
        self.here = self.everywhere
        self.scopes: list[dict[str, Symbol]] = [{}]
        self.headers: dict[str, str] = {}
        # How many productions of each role are open.
        self.depth = {p.role: 0 for p in PRODUCTIONS.values()}
        # A name that must not be read, because its own initializer is being written.
        self.hidden = ""
        # Whether the current full expression may still have an effect.
        self.may_tick = False
        self.in_loop = False
        self._serial = itertools.count(1)
        self.literals = list(self._literals())

    def write(self, role: str) -> str:
        """The text of a random production. Deep in a nest, only plain ones are used."""
        deep = self.depth[role] >= 2
        plain = [p for name, p in PRODUCTIONS.items() if name.startswith(PLAIN)]
        candidates = [p for p in (plain if deep else self.productions) if p.role == role]
        self.depth[role] += 1
        text = None
        while text is None:
            text = self.dice.choices(candidates, [p.weight for p in candidates])[0].write(self)
        self.depth[role] -= 1
        return text

    def chance(self, probability: float) -> bool:
        return self.dice.random() < probability

    def one_of(self, *texts: str) -> str:
        return self.dice.choice(texts)

    def number(self, low: int = 1, high: int = 9) -> str:
        return str(self.dice.randint(low, high))

    def repeat(self, text: Text, low: int, high: int, separator: str = "\n") -> str:
        return separator.join(text() for _ in range(self.dice.randint(low, high)))

    # Names

    def fresh(self, prefix: str) -> str:
        return f"{prefix}{next(self._serial)}"

    def declare(self, name: str, kind: Kind, parts: list[tuple[str, Condition | None]] | None = None) -> None:
        self.scopes[-1].setdefault(name, Symbol(name, kind, 0, parts or [])).mask |= self.here

    def symbols(self) -> list[Symbol]:
        merged: dict[str, Symbol] = {}
        for symbol in (symbol for scope in self.scopes for symbol in scope.values()):
            merged.setdefault(symbol.name, Symbol(symbol.name, symbol.kind, 0, symbol.parts)).mask |= symbol.mask
        return [symbol for symbol in merged.values() if symbol.name != self.hidden]

    def pick(self, *kinds: Kind, plain_name: bool = False) -> Symbol | None:
        """A symbol that every configuration here has."""
        usable = [s for s in self.symbols()
                  if s.kind in kinds and not self.here & ~s.mask and (s.name.isidentifier() or not plain_name)]
        return self.dice.choice(usable) if usable else None

    @contextmanager
    def scope(self) -> Iterator[None]:
        self.scopes.append({})
        yield
        self.scopes.pop()

    # Conditionals

    def mask(self, test: Callable[[Configuration], object]) -> Mask:
        return sum(1 << i for i, configuration in enumerate(self.configurations) if test(configuration))

    def _literals(self) -> Iterator[Condition]:
        for feature in self.features:
            name = feature.name
            on = self.mask(lambda c: c[name])
            if feature.boolean:
                yield from [Condition(f"defined({name})", on)] * 3
                yield Condition(name, on)
                yield Condition(f"!defined({name})", self.everywhere & ~on)
            else:
                yield Condition(name, on)
                yield Condition(f"{name} == 1", self.mask(lambda c: c[name] == 1))
                yield Condition(f"{name} < 2", self.mask(lambda c: c[name] < 2))
                yield Condition(f"{name} * 2 > 3", self.mask(lambda c: c[name] * 2 > 3))

    def _any_condition(self) -> Condition:
        first, second = self.dice.choices(self.literals, k=2)
        if self.chance(0.75):
            return first
        if self.chance(0.6):
            return Condition(f"{first.text} && {second.text}", first.mask & second.mask)
        return Condition(f"{first.text} || {second.text}", first.mask | second.mask)

    def condition(self, within: Mask | None = None) -> Condition:
        """If it can, one that divides the configurations here, and holds only `within` a set of them."""
        for _ in range(20):
            candidate = self._any_condition()
            chosen = candidate.mask & self.here
            if chosen not in (0, self.here) and (within is None or not chosen & ~within):
                break
        return candidate

    @contextmanager
    def narrowed(self, mask: Mask) -> Iterator[None]:
        before = self.here
        self.here &= mask
        yield
        self.here = before

    def under(self, condition: Condition | None, text: Text, otherwise: Text | None = None) -> str:
        if condition is None:
            return text()
        with self.narrowed(condition.mask):
            result = f"\n{_directive(condition.text)}\n{text()}\n"
        if otherwise:
            with self.narrowed(~condition.mask):
                result += f"#else\n{otherwise()}\n"
        return result + "#endif\n"

    def optional(self, text: Text) -> str:
        return self.under(self.condition(), text)

    def maybe_condition(self, probability: float = 0.5) -> Condition | None:
        return self.condition() if self.chance(probability) else None

    def either(self, first: Text, second: Text | None = None) -> str:
        """Exactly one alternative in each configuration. Sometimes there is a third."""
        other = second or first
        if self.chance(0.8):
            return self.under(self.condition(), first, other)
        one = self.condition()
        with self.narrowed(one.mask):
            result = f"\n{_directive(one.text)}\n{first()}\n"
        with self.narrowed(~one.mask):
            two = self.condition()
            with self.narrowed(two.mask):
                result += f"#elif {two.text}\n{other()}\n"
            with self.narrowed(~two.mask):
                return result + f"#else\n{first()}\n#endif\n"

    def maybe_either(self, text: Text, probability: float = 0.4) -> str:
        return self.either(text) if self.chance(probability) else text()


def _directive(test: str) -> str:
    for start, directive in (("defined(", "#ifdef"), ("!defined(", "#ifndef")):
        if test.startswith(start) and test[len(start):-1].isidentifier():
            return f"{directive} {test[len(start):-1]}"
    return f"#if {test}"

"""Puts a whole family together."""

import random
from collections.abc import Collection
from pathlib import Path

from harness.family import Family, Feature

from .builder import PRODUCTIONS, Builder, Kind
from .expressions import bounded
from .statements import call, item, show, show_scope

MAIN = "family.c"
FEATURE_SETS = ["A B C", "A B C", "A B C", "A B LEVEL=0..2", "A B C D"]

PRELUDE = r"""
int printf(const char *, ...);
int puts(const char *);
#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define QUOTE_(x) #x
#define QUOTE(x) QUOTE_(x)
#define JOIN_(a, b) a##b
#define JOIN(a, b) JOIN_(a, b)
static void show(long value) { printf("%ld\n", value); }
static int tick(int n) { static int ticks; printf("tick %d\n", n); return ++ticks % 4; }
"""


def generate(seed: int, without: Collection[str] = ()) -> dict[str, str]:
    """The files of one family, by name. The same seed gives the same text."""
    dice = random.Random(seed)
    features = [Feature.parse(word) for word in dice.choice(FEATURE_SETS).split()]
    share = dice.uniform(0.15, 0.7)
    enabled = [name for name in PRODUCTIONS if dice.random() < share and name not in without]
    b = Builder(dice, features, Family(Path(), [], features).configurations(), enabled)

    notes = f"// @features {' '.join(map(str, features))}"
    if b.chance(0.1):
        notes += f"\n// @constraint {b.one_of('A || B', '!A || B', 'A != B')}"
    externals = b.repeat(lambda: b.write("external"), 2, 6)
    with b.scope():
        items = [item(b) for _ in range(dice.randint(2, 4))]
        if b.chance(0.15):
            items.insert(dice.randint(0, len(items)), b.write("error"))
        items.append(show_scope(b))
    for function in (symbol for symbol in b.symbols() if symbol.kind == Kind.FUNCTION):
        condition = b.condition(function.mask) if b.here & ~function.mask else None
        items.append(b.under(condition, lambda: "" if b.here & ~function.mask else show(call(b, function))))
    body = "\n".join([*items, show_scope(b), f"return ({bounded(b)}) & 63;"])
    files = {MAIN: f"{notes}{PRELUDE}{externals}\nint main(void) {{\n{body}\n}}", **b.headers}
    return {name: "".join(f"{line.strip()}\n" for line in text.splitlines() if line.strip())
            for name, text in files.items()}

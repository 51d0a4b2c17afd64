"""Puts a program together from scenes. Each scene is a function that main calls, with what it needs in other files."""

import random
from collections.abc import Callable, Collection

from .records import Record, RecordMaker

MAIN = "main.c"
HEADER = "shared.h"
OBJECTS = [MAIN, "one.c", "two.c"]
# It may be built as an archive or as a shared library.
LIBRARY = "library.c"

PRELUDE = r"""
int printf(const char *, ...);
void *memset(void *, int, unsigned long), *memcpy(void *, const void *, unsigned long);
#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define OFFSET(type, member) __builtin_offsetof(type, member)
void show(long value);
void show_bytes(const void *from, unsigned long size);
void *take(unsigned long size);
"""

SUPPORT = r"""
void show(long value) { printf("%ld\n", value); }
void show_bytes(const void *from, unsigned long size) {
const unsigned char *p = from;
while (size--) printf("%02x", *p++);
printf("\n");
}
static unsigned char heap[1 << 18] __attribute__((aligned(16)));
static unsigned long used;
void *take(unsigned long size) {
void *p = heap + used;
show(size);
used += (size + 15) / 16 * 16;
return p;
}
"""


class Program:
    def __init__(self, dice: random.Random, features: list[str]) -> None:
        self.dice = dice
        self.maker = RecordMaker(dice, features)
        self.files = {HEADER: [PRELUDE], **{name: [f'#include "{HEADER}"'] for name in [*OBJECTS, LIBRARY]}}
        self.files[LIBRARY].append(SUPPORT)
        self.records: list[Record] = []
        self.count = 0
        for _ in range(dice.randint(1, 3)):
            record = self.maker.record(self.name("r"), self.records[-1:])
            self.records.append(record)
            self.declare(f"{record.definition}\n{record.prototypes()}")
            self.define(record.functions())

    def name(self, stem: str) -> str:
        self.count += 1
        return f"{stem}{self.count}"

    def record(self) -> Record:
        return self.dice.choice(self.records)

    def condition(self) -> str:
        return self.maker.condition()

    def declare(self, text: str) -> None:
        self.files[HEADER].append(text)

    def define(self, text: str, file: str = "") -> None:
        self.files[file or self.dice.choice([*OBJECTS, LIBRARY])].append(text)

    def function(self, head: str, body: str, file: str = "") -> None:
        self.declare(f"{head};")
        self.define(f"{head} {{\n{body}\n}}", file)


# Gets the file that its statements will be in, and returns them.
Scene = Callable[[Program, str], str]
SCENES: dict[str, Scene] = {}


def scene(function: Scene) -> Scene:
    SCENES[function.__name__] = function
    return function


def generate(seed: int, without: Collection[str] = ()) -> dict[str, str]:
    """The files of one program, by name. The same seed gives the same text."""
    dice = random.Random(seed)
    features = [f"F{index}" for index in range(dice.choice([2, 3, 6, 7]))]
    p = Program(dice, features)
    calls = []
    for chosen in dice.sample(sorted(set(SCENES) - set(without)), dice.randint(3, 6)):
        file, name = dice.choice(OBJECTS), p.name(chosen)
        p.function(f"void {name}(void)", SCENES[chosen](p, file), file)
        calls.append(f"{name}();")
    p.define("\n".join(["int main(void) {", *calls, "return 0;", "}"]), MAIN)
    p.files[MAIN].insert(0, f"// @features {' '.join(features)}\n"
                            f"// @build {dice.choice(['gcc', 'clang'])} {dice.choice(['-O0', '-O2'])} "
                            f"{dice.choice(['object', 'archive', 'shared'])}")
    return {name: "".join(f"{line}\n" for line in "\n".join(parts).splitlines() if line)
            for name, parts in p.files.items()}

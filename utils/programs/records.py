"""Records with optional members, and the functions that fill and print them."""

import random
from collections.abc import Iterator
from dataclasses import dataclass, field

SCALARS = ["char", "unsigned char", "short", "int", "unsigned", "long", "long long", "float", "double"]
BIT_FIELDS = {"unsigned": 32, "int": 32, "unsigned char": 8, "unsigned short": 16, "unsigned long long": 64}


def guarded(condition: str, text: str, otherwise: str = "") -> str:
    if not condition:
        return text
    return f"#if {condition}\n{text}\n" + (f"#else\n{otherwise}\n" if otherwise else "") + "#endif"


@dataclass
class Member:
    name: str
    # Empty if it is always there.
    condition: str
    declaration: str
    # Of an array, or 0.
    length: int = 0
    record: "Record | None" = None
    # Those of an anonymous record, as far as they can hold values at once.
    inner: "list[Member]" = field(default_factory=list)
    is_bit_field: bool = False


@dataclass
class Record:
    name: str
    type: str
    members: list[Member]
    definition: str
    is_packed: bool

    def places(self) -> Iterator[tuple[str, str, Member]]:
        """The condition and the designator of each number in it, outside nested records' own members."""
        def walk(members: list[Member], around: str) -> Iterator[tuple[str, str, Member]]:
            for member in members:
                condition = " && ".join(f"({each})" for each in (around, member.condition) if each)
                yield from walk(member.inner, condition)
                for index in range(max(member.length, 1)) if member.name else ():
                    yield condition, member.name + (f"[{index}]" if member.length else ""), member
        return walk(self.members, "")

    def numbers(self) -> list[tuple[str, str, Member]]:
        """Likewise, down to the numbers in nested records."""
        found = []
        for condition, path, member in self.places():
            if not member.record:
                found.append((condition, path, member))
            for inner, rest, leaf in member.record.numbers() if member.record else ():
                found.append((" && ".join(each for each in (condition, inner) if each), f"{path}.{rest}", leaf))
        return found

    def functions(self, linkage: str = "") -> str:
        numbers = self.numbers()
        fill = "\n".join(guarded(condition, f"p->{path} = (seed + {index}) % 50;")
                         for index, (condition, path, _) in enumerate(numbers))
        total = "\n".join(guarded(condition, f"n = (n * 31 + (long)p->{path}) % 1000003;")
                          for condition, path, _ in numbers)
        return (f"{linkage}void fill_{self.name}({self.type} *p, int seed) {{\n{fill}\n}}\n"
                f"{linkage}long sum_{self.name}(const {self.type} *p) {{\nlong n = 0;\n{total}\nreturn n;\n}}")

    def prototypes(self) -> str:
        return f"void fill_{self.name}({self.type} *, int);\nlong sum_{self.name}(const {self.type} *);"


class RecordMaker:
    def __init__(self, dice: random.Random, features: list[str]) -> None:
        self.dice = dice
        self.features = features
        self.count = 0

    def condition(self) -> str:
        first, second = self.dice.sample(self.features, 2)
        return self.dice.choice([f"defined {first}"] * 4 + [
            f"!defined {first}", f"defined {first} && !defined {second}", f"defined {first} || defined {second}"])

    def _member(self, nestable: list[Record], depth: int) -> Member:
        dice = self.dice
        self.count += 1
        name = f"m{self.count}"
        condition = self.condition() if dice.random() < 0.55 else ""
        kind = dice.choice(["scalar"] * 4 + ["retyped", "array", "bits", "bits", "padding", "aligned", "pointer",
                                             "nested", "nested", "anonymous"])
        scalar = dice.choice(SCALARS)
        if kind == "retyped":
            return Member(name, "", guarded(self.condition(), f"{scalar} {name};", f"{dice.choice(SCALARS)} {name};"))
        if kind == "array":
            return Member(name, condition, guarded(self.condition(), f"{scalar} {name}[2];",
                                                   f"{scalar} {name}[{dice.randint(2, 5)}];"), length=2)
        if kind == "bits":
            unit = dice.choice(list(BIT_FIELDS))
            return Member(name, condition, f"{unit} {name} : {dice.randint(2, min(BIT_FIELDS[unit], 27))};",
                          is_bit_field=True)
        if kind == "padding":
            return Member("", condition, f"unsigned : {dice.choice([0, 3, 17])};")
        if kind == "aligned":
            return Member(name, condition, f"{scalar} {name} __attribute__((aligned(16)));")
        if kind == "pointer":
            return Member("", condition, f"const char *{name};")
        if kind == "nested" and nestable:
            inner, length = dice.choice(nestable), dice.choice([0, 0, 2])
            return Member(name, condition, f"{inner.type} {name}{'[2]' if length else ''};", length, inner)
        if kind == "anonymous" and depth < 2:
            parts = [self._first(), *(self._member(nestable, depth + 1) for _ in range(dice.randint(1, 2)))]
            keyword = dice.choice(["struct", "union"])
            return Member("", condition, f"{keyword} {{\n{self.body(parts)}\n}};",
                          inner=parts if keyword == "struct" else parts[:1])
        return Member(name, condition, f"{scalar} {name};")

    def _first(self) -> Member:
        self.count += 1
        return Member(f"m{self.count}", "", f"{self.dice.choice(SCALARS)} m{self.count};")

    @staticmethod
    def body(members: list[Member]) -> str:
        return "\n".join(guarded(member.condition, member.declaration) for member in members)

    def record(self, name: str, nestable: list[Record]) -> Record:
        """It has an `int key` in every configuration."""
        dice = self.dice
        members = [self._member(nestable, 0) for _ in range(dice.choice([1, 2, 3, 5, 8]))]
        members.insert(dice.randint(0, len(members)), Member("key", "", "int key;"))
        style = dice.choice(["plain"] * 5 + ["typedef", "typedef", "packed", "pack"])
        body = self.body(members)
        definition = {
            "plain": f"struct {name} {{\n{body}\n}};",
            "typedef": f"typedef struct {{\n{body}\n}} {name}_t;",
            "packed": f"struct __attribute__((packed)) {name} {{\n{body}\n}};",
            "pack": f"#pragma pack(push, 2)\nstruct {name} {{\n{body}\n}};\n#pragma pack(pop)",
        }[style]
        return Record(name, f"{name}_t" if style == "typedef" else f"struct {name}", members, definition,
                      style in ("packed", "pack"))

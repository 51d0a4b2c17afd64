"""Turns a Kconfig tree into features and constraints, for Kconfig.cpp.

Usage: read_kconfig.py REQUEST.json > RESULT.json

A tristate expression becomes two conditions: that it is at least m, and that
it is y. An option that is not free stands for its value in the build.
"""

import fnmatch
import gc
import json
import os
import re
import sys
from typing import IO, Any, Iterable, Iterator, NamedTuple, Union

try:
    import kconfiglib as kc  # type: ignore[import]
except ImportError:
    sys.exit("Kconfiglib is missing; install python3-kconfiglib")


class Chain(NamedTuple):
    """Parts joined by || or by &&: one that has this value decides."""
    decisive: bool
    parts: tuple[Any, ...]


# A string is a name or a comparison, or the negation of one.
Cond = Union[bool, str, Chain]

KINDS = {kc.BOOL: "bool", kc.TRISTATE: "tristate", kc.INT: "int",
         kc.HEX: "hex", kc.STRING: "string"}
RELATIONS = {kc.EQUAL: "==", kc.UNEQUAL: "!=", kc.LESS: "<",
             kc.LESS_EQUAL: "<=", kc.GREATER: ">", kc.GREATER_EQUAL: ">="}
SOURCE_FOLDERS = {"i386": "x86", "x86_64": "x86", "sparc32": "sparc",
                  "sparc64": "sparc", "parisc64": "parisc", "sh64": "sh"}


def assume(cond: Cond, known: dict[Cond, bool]) -> Cond:
    if not isinstance(cond, Chain):
        return known.get(cond, cond)
    parts = tuple(assume(part, known) for part in cond.parts)
    return cond if parts == cond.parts else join(cond.decisive, parts)


def join(decisive: bool, given: Iterable[Cond]) -> Cond:
    parts: dict[Cond, None] = {}
    for part in given:
        if isinstance(part, Chain) and part.decisive == decisive:
            parts.update(dict.fromkeys(part.parts))
        elif part is decisive:
            return decisive
        elif not isinstance(part, bool):
            parts[part] = None
    if len(parts) < 2:
        return next(iter(parts), not decisive)
    # A part matters only where its neighbours do not decide.
    simple = [part for part in parts if isinstance(part, str)]
    known = {negate(part): decisive for part in simple}
    if any(part in known for part in simple):
        return decisive
    known.update(dict.fromkeys(simple, not decisive))
    shorter = tuple(assume(part, known) if known and isinstance(part, Chain)
                    else part for part in parts)
    if shorter == tuple(parts):
        return Chain(decisive, shorter)
    return join(decisive, shorter)


def both(*parts: Cond) -> Cond:
    return join(False, parts)


def either(*parts: Cond) -> Cond:
    return join(True, parts)


def negate(cond: Cond) -> Cond:
    if isinstance(cond, Chain):
        return Chain(not cond.decisive, tuple(map(negate, cond.parts)))
    if isinstance(cond, bool):
        return not cond
    return cond[1:] if cond.startswith("!") else "!" + cond


def implies(premise: Cond, conclusion: Cond) -> Cond:
    return either(negate(premise), conclusion)


def spell(cond: Cond) -> str:
    if isinstance(cond, Chain):
        operator = " || " if cond.decisive else " && "
        return "(" + operator.join(map(spell, cond.parts)) + ")"
    return cond if isinstance(cond, str) else str(int(cond))


class Tri(NamedTuple):
    on: Cond
    yes: Cond


def constant(value: int) -> Tri:
    return Tri(value >= 1, value == 2)


def least(*values: Tri) -> Tri:
    return Tri(both(*(v.on for v in values)), both(*(v.yes for v in values)))


def most(*values: Tri) -> Tri:
    return Tri(either(*(v.on for v in values)),
               either(*(v.yes for v in values)))


def is_switch(sym: Any) -> bool:
    return sym.orig_type in (kc.BOOL, kc.TRISTATE)


def number(sym: Any, like: Any) -> int:
    """The value of sym, read in the base of the option like."""
    try:
        return int(sym.str_value, 16 if like.orig_type == kc.HEX else 0)
    except ValueError:
        return 0


class Tree(kc.Kconfig):  # type: ignore[misc]
    def _open(self, filename: str, mode: str) -> IO[str]:
        with open(filename, "rb") as file:
            wide = file.read(2) in (b"\xff\xfe", b"\xfe\xff")
        return open(filename, mode, errors="replace",
                    encoding="utf-16" if wide else "utf-8-sig")

    def _tokenize(self, line: str) -> Any:
        # Linux 5.13 renamed this attribute, after Kconfiglib 14.1.
        if line.strip() == "modules":
            line = "option modules"
        return super()._tokenize(line)


class Translator:
    def __init__(self, tree: Tree, request: dict[str, Any]) -> None:
        self.tree = tree
        self.request = request
        self.symbols = [s for s in tree.unique_defined_syms
                        if s.orig_type in KINDS and not s.env_var]
        self.free = {s for s in self.symbols
                     if is_switch(s) and self.wanted(self.macro(s))}
        self.ranges = {s: bounds for s in self.symbols
                       if (bounds := self.range_of(s))}
        self.free.update(self.ranges)
        self.modules = self.value(tree.modules).on
        self.concerned = self.find_concerned()

    def find_concerned(self) -> set[Any]:
        """The options and choices whose rules can name a free option."""
        if self.tree.modules in self.free:
            return {*self.symbols, *self.tree.unique_choices}
        found = self.free.union(*(sym._dependents for sym in self.free))
        while choices := {other for item in found
                          if isinstance(item, kc.Choice)
                          for other in (*item._dependents, *item.syms)} - found:
            found |= choices
        return found | {sym.choice for sym in found
                        if isinstance(sym, kc.Symbol) and sym.choice}

    def macro(self, sym: Any) -> str:
        return str(self.tree.config_prefix + sym.name)

    def wanted(self, name: str) -> bool:
        def matches(key: str) -> bool:
            return any(fnmatch.fnmatchcase(name, glob)
                       for glob in self.request[key])
        named = self.request["named"]
        return bool(re.fullmatch(r"[A-Za-z_]\w*", name)) and (
            not matches("fixed") and (name in named or matches("globs")
                                      or not (named or self.request["globs"])))

    def range_of(self, sym: Any) -> Union[tuple[int, int], None]:
        """The bounds of an integer that is free. A glob frees none."""
        name, named = self.macro(sym), self.request["named"]
        if is_switch(sym) or not self.wanted(name):
            if named.get(name) and is_switch(sym):
                sys.exit(f"{name} is no integer; give it without a range")
            return None
        if name in named and sym.orig_type == kc.STRING:
            sys.exit(f"{name} is a string, and so cannot be a feature")
        if named.get(name):
            low, high = named[name]
        elif not sym.ranges or any(bound.nodes for entry in sym.ranges
                                   for bound in entry[:2]):
            if name in named:
                sys.exit(f"{name} has no constant range; "
                         f"give one, as in --feature={name}=0..9")
            return None
        elif name in named or not (named or self.request["globs"]):
            low = min(number(entry[0], sym) for entry in sym.ranges)
            high = max(number(entry[1], sym) for entry in sym.ranges)
        else:
            return None
        if self.request["keeps_inactive"] and not named.get(name):
            low = min(low, 0)
        return (low, high) if -2**63 < low <= high < 2**63 else None

    def value(self, expr: Any) -> Tri:
        if isinstance(expr, kc.Choice):
            return self.visibility(expr)
        if not isinstance(expr, tuple):
            if expr not in self.free or not is_switch(expr):
                return constant(expr.tri_value)
            name = self.macro(expr)
            if expr.orig_type == kc.BOOL:
                return Tri(name, name)
            return Tri(either(name, name + "_MODULE"), name)
        if expr[0] in (kc.AND, kc.OR):
            # Chains of selects lean left, and are thousands long.
            operator, operands = expr[0], []
            while isinstance(expr, tuple) and expr[0] == operator:
                operands.append(self.value(expr[2]))
                expr = expr[1]
            combine = least if operator == kc.AND else most
            return combine(self.value(expr), *reversed(operands))
        if expr[0] == kc.NOT:
            inner = self.value(expr[1])
            return Tri(negate(inner.yes), negate(inner.on))
        holds = self.compare(expr)
        return Tri(holds, holds)

    def compare(self, expr: Any) -> Cond:
        relation, left, right = expr
        if left in self.ranges or right in self.ranges:
            like = left if left in self.ranges else right
            return (f"({self.term(left, like)} {RELATIONS[relation]} "
                    f"{self.term(right, like)})")
        if left not in self.free and right not in self.free:
            return bool(kc.expr_value(expr))
        return either(*(both(when, also)
                        for when, one in self.alternatives(left)
                        for also, other in self.alternatives(right)
                        if kc.expr_value((relation, one, other))))

    def alternatives(self, sym: Any) -> list[tuple[Cond, Any]]:
        if sym not in self.free:
            return [(True, sym)]
        on, yes = self.value(sym)
        return [(negate(on), self.tree.n), (yes, self.tree.y),
                (both(on, negate(yes)), self.tree.m)]

    def term(self, sym: Any, like: Any) -> str:
        return self.macro(sym) if sym in self.ranges else str(
            number(sym, like))

    def promote(self, item: Any, value: Tri) -> Tri:
        """m is y for a bool, and for any option while modules are off."""
        if item.orig_type != kc.TRISTATE:
            return Tri(value.on, value.on)
        return Tri(value.on,
                   either(value.yes, both(value.on, negate(self.modules))))

    def visibility(self, item: Any) -> Tri:
        return self.promote(item, most(*(self.value(node.prompt[1])
                                         for node in item.nodes
                                         if node.prompt)))

    def defaults(self, sym: Any) -> Iterator[tuple[Cond, Any, Tri]]:
        """Each default, after the condition that it is the first to apply."""
        none_yet: Cond = True
        for default, cond in sym.defaults:
            applies = self.value(cond)
            yield both(none_yet, applies.on), default, applies
            none_yet = both(none_yet, negate(applies.on))

    def switch_rules(self, sym: Any) -> Iterator[Cond]:
        own, visible = self.value(sym), self.visibility(sym)
        if sym.orig_type == kc.TRISTATE:
            yield implies(own.on, either(own.yes, self.modules))
            if sym in self.free:
                name = self.macro(sym)
                yield negate(both(name, name + "_MODULE"))
        if sym.choice:
            yield implies(own.on, visible.on)
            yield implies(own.yes, visible.yes)
            return
        selected = self.promote(sym, self.value(sym.rev_dep))
        yield implies(selected.on, own.on)
        yield implies(selected.yes, own.yes)
        yield implies(both(visible.on, own.yes),
                      either(visible.yes, selected.yes))
        if visible.on is True:
            return
        implied = least(self.value(sym.weak_rev_dep),
                        self.value(sym.direct_dep))
        given = self.promote(sym, most(selected, implied, *(
            least(Tri(first, first), applies, self.value(default))
            for first, default, applies in self.defaults(sym))))
        for has, gets in zip(own, given):
            yield implies(has, either(visible.on, gets))
            yield implies(both(gets, negate(visible.on)), has)

    def integer_rules(self, sym: Any) -> Iterator[Cond]:
        name, visible = self.macro(sym), self.visibility(sym).on
        within: Cond = True
        for low, high, cond in reversed(sym.ranges):
            applies = self.value(cond).on
            inside = both(f"({name} >= {self.term(low, sym)})",
                          f"({name} <= {self.term(high, sym)})")
            within = both(implies(applies, inside), either(applies, within))
        yield implies(visible, within)
        for first, default, _ in self.defaults(sym):
            yield implies(both(negate(visible), first),
                          f"({name} == {self.term(default, sym)})")
        yield either(self.active(sym), f"({name} == {self.ranges[sym][0]})")

    def choice_rules(self, choice: Any) -> Iterator[Cond]:
        values = [self.value(sym) for sym in choice.syms]
        for i, one in enumerate(values):
            for other in values[:i] + values[i + 1:]:
                yield implies(one.yes, negate(other.on))
        if not choice.is_optional:
            offered = either(*(self.visibility(sym).on for sym in choice.syms))
            as_modules = choice.orig_type == kc.TRISTATE and self.modules
            yield implies(offered, either(as_modules,
                                          *(value.yes for value in values)))

    def constraints(self) -> list[list[str]]:
        origins: dict[str, str] = {}
        for item in self.symbols + self.tree.unique_choices:
            if item not in self.concerned:
                continue
            if isinstance(item, kc.Choice):
                rules = self.choice_rules(item)
            elif is_switch(item):
                rules = self.switch_rules(item)
            elif item in self.ranges:
                rules = self.integer_rules(item)
            else:
                continue
            node = item.nodes[0]
            for rule in rules:
                # What no feature takes part in is the build's own business.
                if not isinstance(rule, bool):
                    origins.setdefault(spell(rule),
                                       f"{node.filename}:{node.linenr}")
        return [list(entry) for entry in origins.items()]

    def active(self, sym: Any) -> Cond:
        return either(self.visibility(sym).on,
                      *(self.value(cond).on for _, cond in sym.defaults))

    def cases(self, sym: Any) -> list[list[str]]:
        if is_switch(sym):
            return []
        if sym in self.ranges:
            return [[spell(self.active(sym)), ""]]
        visible = self.visibility(sym).on
        cases = [(self.value(cond).on, default.str_value)
                 for default, cond in sym.defaults]
        if sym.visibility:
            cases.insert(0, (visible, sym.str_value))
        reachable: dict[str, str] = {}
        for when, text in cases:
            if when is not False and (text or sym.orig_type == kc.STRING):
                reachable.setdefault(spell(when), literal(sym, text))
            if when is True:
                break
        if list(reachable) == ["1"]:
            return []
        return [list(case) for case in reachable.items()]

    def option(self, sym: Any) -> dict[str, Any]:
        return {"name": self.macro(sym), "type": KINDS[sym.orig_type],
                "free": sym in self.free, "cases": self.cases(sym),
                "value": literal(sym, sym.str_value) * bool(sym.config_string),
                "range": self.ranges.get(sym, [])}

    def warnings(self) -> list[str]:
        changed = [self.macro(sym) for sym in self.symbols
                   if is_switch(sym) and sym.user_value is not None
                   and sym.user_value != sym.tri_value]
        if not changed:
            return []
        return [f"{self.request['dot_config']}: the Kconfig tree gives other "
                f"values for {len(changed)} options, such as {changed[0]}; "
                "check that CC and ARCH are as in the build"]


def literal(sym: Any, text: str) -> str:
    if sym.orig_type == kc.STRING:
        return f'"{kc.escape(text)}"'
    if sym.orig_type == kc.HEX and text and not text.lower().startswith("0x"):
        return "0x" + text
    return text


def imitate_make(request: dict[str, Any]) -> None:
    """Sets the variables that a kernel's Makefile gives to Kconfig."""
    wanted = {"srctree": os.path.dirname(request["kconfig"]),
              "CC": request["compiler"] or "cc", "LD": "ld", "NM": "nm",
              "OBJCOPY": "objcopy", "RUSTC": "rustc", "BINDGEN": "bindgen",
              "PAHOLE": "pahole", "ARCH": os.uname().machine}
    if request["dot_config"]:
        with open(request["dot_config"], errors="replace") as file:
            start = file.read(4096)
        if found := re.search(r"^# Linux/(\w+) (\S+)", start, re.M):
            wanted.update(ARCH=found[1], KERNELVERSION=found[2])
        if found := re.search(r'^CONFIG_CC_VERSION_TEXT="(.*)"', start, re.M):
            wanted.update(CC_VERSION_TEXT=found[1])
    arch = os.environ.get("ARCH", wanted["ARCH"])
    wanted["SRCARCH"] = SOURCE_FOLDERS.get(arch, arch)
    for name, value in wanted.items():
        os.environ.setdefault(name, value)


def main() -> None:
    # The tree is millions of objects, and none of them becomes garbage.
    gc.disable()
    with open(sys.argv[1], encoding="utf-8") as file:
        request = json.load(file)
    try:
        imitate_make(request)
        tree = Tree(request["kconfig"], warn=False)
        if request["dot_config"]:
            tree.load_config(request["dot_config"])
    except (kc.KconfigError, OSError) as error:
        sys.exit(str(error).strip())
    translator = Translator(tree, request)
    print(json.dumps({
        "options": [translator.option(s) for s in translator.symbols],
        "constraints": translator.constraints(),
        "inputs": [os.path.join(tree.srctree, name)
                   for name in tree.kconfig_filenames],
        "keeps_inactive": request["keeps_inactive"],
        "warnings": translator.warnings()}), flush=True)
    os._exit(0)


if __name__ == "__main__":
    main()

"""Parses a Kconfig tree with Kconfiglib, and prints its rules for Kconfig/Rules.cpp.

Usage: read_kconfig.py REQUEST.json > RULES

The rules depend on no .config and on no choice of features, so one answer serves every run on the tree. They are a
sequence of fields, each ended by a null. A list starts with its length.
"""

import gc
import glob
import io
import json
import os
import re
import sys
from typing import IO, Any, Iterable, Iterator

try:
    import kconfiglib as kc  # type: ignore[import]
except ImportError:
    sys.exit("Kconfiglib is missing; install python3-kconfiglib")

# In the order of kconfig::Type and kconfig::Expr::Operator.
TYPES = [kc.UNKNOWN, kc.BOOL, kc.TRISTATE, kc.INT, kc.HEX, kc.STRING]
OPERATORS = [None, kc.NOT, kc.AND, kc.OR, kc.EQUAL, kc.UNEQUAL, kc.LESS, kc.LESS_EQUAL, kc.GREATER, kc.GREATER_EQUAL]
SHELL_VARIABLE = re.compile(r"\$[({]?([A-Za-z_]\w*)")
# Each shell sets these anew.
VOLATILE = {"_", "OLDPWD", "SHLVL"}
# A symbol that is no side of a comparison.
LONE_SYMBOL = re.compile(r'"[^"]*"|[\w"]+\s*[!<>]?[=<>]\s*(?:"[^"]*"|[\w-]+)|(\w+)')


class Tree(kc.Kconfig):  # type: ignore[misc]
    """Reads the syntax that is newer than Kconfiglib 14.1, and notes all that the result depends on."""

    def __init__(self, path: str, texts: dict[str, str]) -> None:
        self.texts = texts
        self.latest: Any = None
        self.modules_switch: Any = None
        self.transitional: set[Any] = set()
        self.variables_read = {"srctree", "CONFIG_", "PATH", "KCONFIG_FUNCTIONS"}
        self.scripts: set[str] = set()
        self.patterns: set[str] = set()
        kc.iglob = self.find
        super().__init__(path, warn=False)

    def find(self, pattern: str) -> list[str]:
        found = glob.glob(pattern) or [pattern] * (os.path.realpath(pattern) in self.texts)
        if found != [pattern]:
            self.patterns.add(pattern)
        return found

    def _open(self, filename: str, mode: str) -> IO[str]:
        if (text := self.texts.get(os.path.realpath(filename))) is not None:
            return io.StringIO(text, newline=None)
        with open(filename, "rb") as file:
            wide = file.read(2) in (b"\xff\xfe", b"\xfe\xff")
        return open(filename, mode, errors="replace", encoding="utf-16" if wide else "utf-8-sig")

    def _fn_val(self, args: list[str]) -> Any:
        if args[0] not in self.variables and args[0] not in self._functions:
            self.variables_read.add(args[0])
        if args[0] == "shell" and len(args) == 2:
            self.note_command(args[1])
        return super()._fn_val(args)

    def note_command(self, command: str) -> None:
        """A command may read variables and files, and so may a script that it names."""
        self.variables_read.update(SHELL_VARIABLE.findall(command))
        for word in re.findall(r"[\w./+-]+", command):
            if os.path.isfile(word) and (path := os.path.abspath(word)) not in self.scripts:
                with open(path, errors="replace") as file:
                    text = file.read(1 << 16)
                if "\0" not in text:
                    self.scripts.add(path)
                    self.variables_read.update(SHELL_VARIABLE.findall(text))

    def _tokenize(self, line: str) -> Any:
        if "$" in line:
            self.variables_read.update(re.findall(r"\$\{?([A-Za-z_]\w*)", line))
        bare = line.partition("#")[0].strip()
        if bare in ("modules", "option modules"):
            self.modules_switch, line = self.latest, "\n"
        elif bare == "transitional":
            self.transitional.add(self.latest)
            line = "\n"
        elif bare.startswith("depends") and (found := re.fullmatch(r"depends\s+on\s(.+)\sif\s(.+)", bare)):
            applies = LONE_SYMBOL.sub(lambda word: f"({word[1]} != n)" if word[1] else word[0], found[2])
            line = f"depends on ({found[1]}) || !({applies})"
        tokens = super()._tokenize(line)
        if bare.startswith(("config", "menuconfig")) and len(tokens) > 2:
            self.latest = tokens[1]
        return tokens


class Writer:
    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.symbols = [tree.n, tree.m, tree.y, *tree.unique_defined_syms, *tree.unique_choices]
        self.numbers = {symbol: number for number, symbol in enumerate(self.symbols)}
        # Kconfiglib knows the switch for modules by its usual name alone.
        if tree.modules_switch and not tree.modules.nodes:
            self.numbers[tree.modules] = self.numbers[tree.modules_switch]
        self.expressions: dict[tuple[int, ...], int] = {}
        self.known: dict[int, int] = {}

    def symbol(self, symbol: Any) -> int:
        if symbol not in self.numbers:
            self.numbers[symbol] = len(self.symbols)
            self.symbols.append(symbol)
        return self.numbers[symbol]

    def node(self, operator: Any, operands: list[int]) -> int:
        return self.expressions.setdefault((OPERATORS.index(operator), len(operands), *operands), len(self.expressions))

    def expression(self, whole: Any) -> int:
        if id(whole) in self.known:
            return self.known[id(whole)]
        if not isinstance(whole, tuple):
            number = self.node(None, [self.symbol(whole)])
        elif whole[0] in (kc.AND, kc.OR):
            # Chains of selects lean left, and are thousands long.
            rest, operands = whole, []
            while isinstance(rest, tuple) and rest[0] == whole[0]:
                operands.append(rest[2])
                rest = rest[1]
            number = self.node(whole[0], [self.expression(part) for part in (rest, *reversed(operands))])
        else:
            read = self.expression if whole[0] == kc.NOT else self.symbol
            number = self.node(whole[0], [read(part) for part in whole[1:]])
        self.known[id(whole)] = number
        return number

    def describe(self, item: Any) -> Iterator[Any]:
        choice, no = isinstance(item, kc.Choice), self.tree.n
        transitional = item in self.tree.transitional
        prompts = [self.tree.y] if transitional else [node.prompt[1] for node in item.nodes if node.prompt]
        yield from (item.name or "", TYPES.index(item.orig_type))
        yield f"{item.nodes[0].filename}:{item.nodes[0].linenr}" if item.nodes else ""
        yield int(not choice and bool(item.nodes) and item.orig_type != kc.UNKNOWN and not item.env_var
                  and not transitional)
        yield from (int(choice), int(choice and item.is_optional))
        yield self.node(kc.OR, [self.expression(prompt) for prompt in prompts])
        yield from map(self.expression, (no, no, no) if choice else (item.direct_dep, item.rev_dep, item.weak_rev_dep))
        yield from listed([[self.expression(value), self.expression(when)] for value, when in item.defaults])
        yield from listed([[self.symbol(low), self.symbol(high), self.expression(when)]
                           for low, high, when in ([] if choice else item.ranges)])
        yield from listed([[self.symbol(member)] for member in (item.syms if choice else [])])

    def fields(self) -> Iterator[Any]:
        tree = self.tree
        modules = self.symbol(tree.modules_switch or tree.modules)
        # Describing a symbol can add others, such as constants.
        described = [list(self.describe(symbol)) for symbol in self.symbols]
        files = [os.path.join(tree.srctree, name) for name in tree.kconfig_filenames]
        variables = tree.variables_read | {symbol.env_var for symbol in tree.unique_defined_syms if symbol.env_var}
        for names in (dict.fromkeys([*files, *sorted(tree.scripts)]), sorted(tree.patterns),
                      sorted(variables - VOLATILE)):
            yield from listed([[name] for name in names])
        yield from (tree.config_prefix, modules)
        yield from listed(list(self.expressions))
        yield from listed(described)


def listed(items: list[Any]) -> Iterable[Any]:
    return [len(items), *(field for item in items for field in item)]


def main() -> None:
    # The tree is millions of objects, and none of them becomes garbage.
    gc.disable()
    with open(sys.argv[1], encoding="utf-8") as file:
        request = json.load(file)
    os.environ.update(request["environment"])
    # $(info ...) prints.
    output, sys.stdout = sys.stdout.buffer, sys.stderr
    try:
        tree = Tree(request["kconfig"], request["texts"])
    except (kc.KconfigError, OSError) as error:
        sys.exit(str(error).strip())
    output.write("".join(f"{field}\0" for field in Writer(tree).fields()).encode(errors="surrogateescape"))
    output.flush()
    os._exit(0)


if __name__ == "__main__":
    main()

"""Holds read_kconfig.py against Kconfiglib itself, on small random trees.

A configuration is valid if Kconfiglib, given it as a .config, changes nothing.
The constraints must hold in just those.
"""

import itertools
import random
import re
import sys
from pathlib import Path
from typing import Any

sys.path.insert(0, sys.argv[1])
import read_kconfig  # noqa: E402

NAMES = list("ABCDE")


def expression(rng: random.Random, names: list[str], depth: int = 2) -> str:
    name = rng.choice(names)
    if depth == 0 or rng.random() < 0.5:
        return rng.choice([name, name, "!" + name, name + "=y", name + "!=n", name + "=" + rng.choice(names)])
    return f"({expression(rng, names, depth - 1)} {rng.choice(['&&', '||'])} {expression(rng, names, depth - 1)})"


def random_tree(rng: random.Random) -> str:
    """An option depends on earlier ones, and selects later ones, so there is no cycle."""
    lines = ["config MODULES", '\tbool "m"', "\tmodules"]
    chosen = NAMES[1:3] if rng.random() < 0.4 else []
    for i, name in enumerate(NAMES):
        earlier = ["MODULES"] + [n for n in NAMES[:i] if not (name in chosen and n in chosen)]
        later = [n for n in NAMES[i + 1:] if n not in chosen]
        if chosen[:1] == [name]:
            lines += ["choice", '\tprompt "c"'] + rng.choice([[], ["\toptional"], ["\tdepends on A"]])
        kind = "bool" if name in chosen else rng.choice(["bool", "tristate"])
        prompt = ' "p"' if name in chosen else rng.choice(["", ' "p"', f' "p" if {expression(rng, earlier)}'])
        lines += [f"config {name}", f"\t{kind}{prompt}"]
        if rng.random() < 0.5:
            lines.append(f"\tdepends on {expression(rng, earlier)}")
        for _ in range(0 if name in chosen else rng.randrange(3)):
            lines.append(f"\tdefault {rng.choice(['y', 'm', 'n', *earlier])} if {expression(rng, earlier)}")
        if later and rng.random() < 0.4:
            lines.append(f"\tselect {rng.choice(later)} if {expression(rng, earlier)}")
        if chosen[1:] == [name]:
            lines.append("endchoice")
    return "\n".join(lines) + "\n"


def holds(condition: str, macros: set[str]) -> bool:
    text = re.sub(r"\w+", lambda name: str(name[0] in macros), condition)
    return bool(eval(text.replace("&&", "and").replace("||", "or").replace("!", "not ")))


def check(path: Path, fixed: list[str]) -> int:
    tree: Any = read_kconfig.Tree(str(path), warn=False)
    request = {"named": {}, "globs": [], "fixed": fixed, "keeps_inactive": False}
    translator = read_kconfig.Translator(tree, request)
    constraints = [condition for condition, _ in translator.constraints()]
    domains = [[sym.str_value] if sym not in translator.free else "ny" if sym.orig_type == read_kconfig.kc.BOOL
               else "nmy" for sym in translator.symbols]
    valid = 0
    for values in itertools.product(*domains):
        pairs = list(zip(translator.symbols, values))
        dot_config = path.with_name(".config")
        dot_config.write_text("".join(f"CONFIG_{sym.name}={value}\n" for sym, value in pairs))
        tree.load_config(str(dot_config))
        expected = all(sym.str_value == value for sym, value in pairs)
        macros = {f"CONFIG_{sym.name}" + "_MODULE" * (value == "m") for sym, value in pairs if value != "n"}
        if all(holds(condition, macros) for condition in constraints) != expected:
            sys.exit(f"{path.read_text()}fixed: {fixed}\n{macros} should be {'' if expected else 'in'}valid")
        valid += expected
    return valid


def main() -> None:
    path, count = Path(sys.argv[2], "Kconfig"), int(sys.argv[3])
    for seed in range(count):
        rng = random.Random(seed)
        path.write_text(random_tree(rng))
        fixed = ["CONFIG_" + name for name in ["MODULES", *NAMES] if seed % 2 and rng.random() < 0.3]
        if not check(path, fixed):
            sys.exit(f"tree {seed} has no valid configuration")
    print(count, "trees agree")


main()

"""Block items that do not compile in some configurations."""

from .builder import Builder, production


def rarely(b: Builder, text: str) -> str:
    return b.optional(lambda: b.optional(lambda: text))


def both(b: Builder, first: str, second: str) -> str:
    """An error only where two conditions meet."""
    return b.optional(lambda: first) + b.optional(lambda: second)


@production("error", 2)
def plain_undeclared(b: Builder) -> str:
    name = b.fresh("lost")
    return both(b, f"int {name} = 1;", f"show({name});")


@production("error")
def error_directive(b: Builder) -> str:
    return rarely(b, b.one_of('#error "not supported"', '#include "absent.h"', '_Static_assert(0, "not supported");'))


@production("error")
def syntax_error(b: Builder) -> str:
    return rarely(b, b.one_of("tick(1) tick(2);", "show(1 +);", "{", "else tick(1);", "int;]"))


@production("error")
def redefinition(b: Builder) -> str:
    name = b.fresh("twice")
    text = b.one_of(f"int {name} = 1;", f"{name}: tick(1);", f"enum {{ {name} }};", f"struct {name} {{ int m; }};")
    return both(b, text, text)


@production("error")
def duplicate_case(b: Builder) -> str:
    return f"switch (tick(1)) {{{both(b, 'case 1: tick(2);', 'case 1: tick(3);')}default: tick(4); }}"


@production("error")
def missing_part(b: Builder) -> str:
    name = b.fresh("part")
    if b.chance(0.5):
        return both(b, f"goto {name};", f"{name}: tick(1);")
    return (f"struct {{ int first; {b.optional(lambda: 'int second;')} }} {name} = {{1}};"
            + b.optional(lambda: f"show({name}.second);"))


@production("error")
def type_error(b: Builder) -> str:
    name = b.fresh("typed")
    declaration, use = b.dice.choice([(f"const int {name} = 1;", f"{name}++;"),
                                      (f"double {name} = 1;", f"{name} %= 2;"),
                                      (f"int {name}[1] = {{1}};", f"{name} = 0;")])
    return b.under(b.condition(), lambda: declaration, lambda: f"int {name} = 1;") + b.optional(lambda: use)

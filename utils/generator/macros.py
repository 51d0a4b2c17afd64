"""Macros whose definitions vary."""

from .builder import Builder, Condition, Kind, production
from .declarations import declare_array
from .expressions import INTEGERS
from .statements import show


def define(b: Builder, name: str, *bodies: str) -> str:
    """One of the bodies in each configuration: by #else, by #undef, or as a default."""
    def line() -> str:
        return f"#define {name} {b.one_of(*bodies)}"

    bare = name.partition("(")[0]
    style = b.one_of("else", "else", "undef", "default")
    if style == "else":
        return b.either(line)
    if style == "undef":
        return f"\n{line()}" + b.optional(lambda: f"#undef {bare}\n{line()}")
    return b.optional(line) + f"#ifndef {bare}\n{line()}\n#endif\n"


@production("external", 2)
def constant_macro(b: Builder) -> str:
    name, other = b.fresh("SIZE"), b.pick(Kind.CONSTANT)
    bodies = [b.number(), b.number(), b.number() + "u", f"({b.number()} + 1)", *([other.name] if other else [])]
    bodies += [f"({feature.name} + 1)" for feature in b.features if not feature.boolean]
    b.declare(name, Kind.CONSTANT)
    return define(b, name, *bodies)


@production("external", 0.7)
def unparenthesized_macro(b: Builder) -> str:
    name = b.fresh("SUM")
    b.declare(f"({name} * 3)", Kind.VALUE)
    return define(b, name, "1 + 2", "4", "5 - 1", "2 | 4", "0 ? 1 : 2")


@production("external")
def derived_condition(b: Builder) -> str | None:
    if b.here != b.everywhere:
        return None
    name, condition = b.fresh("HAVE"), b.condition()
    if b.chance(0.5):
        text = b.under(condition, lambda: f"#define {name}")
        b.literals += [Condition(f"defined({name})", condition.mask)] * 3
    else:
        text = b.under(condition, lambda: f"#define {name} 1", lambda: f"#define {name} 0")
        b.literals += [Condition(name, condition.mask), Condition(f"{name} + 1 == 1", b.here & ~condition.mask)]
        b.declare(name, Kind.VALUE)
    return text


@production("external", 0.7)
def is_enabled(b: Builder) -> str:
    name, feature = b.fresh("IS_ON"), b.dice.choice(b.features)
    b.declare(f"{name}({feature.name})", Kind.VALUE)
    if b.here == b.everywhere:
        b.literals.append(Condition(f"{name}({feature.name})", b.mask(lambda c: c[feature.name] == 1)))
    return (f"\n#define {name}_MARK_1 0,\n#define {name}_SECOND(a, b, ...) b\n"
            f"#define {name}_PICK(marked) {name}_SECOND(marked 1, 0, 0)\n"
            f"#define {name}_PASTE(value) {name}_PICK({name}_MARK_##value)\n"
            f"#define {name}(option) {name}_PASTE(option)\n")


@production("external")
def if_macro(b: Builder) -> str:
    name = b.fresh("IF")
    b.declare(name, Kind.IF_MACRO)
    return b.either(lambda: f"#define {name}(...) __VA_ARGS__", lambda: f"#define {name}(...)")


@production("external")
def type_macro(b: Builder) -> str:
    name = b.fresh("WORD")
    b.declare(name, Kind.TYPE)
    return define(b, name, *INTEGERS)


@production("external")
def string_macro(b: Builder) -> str:
    name, other = b.fresh("TEXT"), b.pick(Kind.CONSTANT)
    quoted = [f"QUOTE({other.name})"] if other else []
    b.declare(name, Kind.STRING)
    return define(b, name, '"one"', '"three"', '"a" "b"', f"QUOTE({b.dice.choice(b.features).name})", *quoted)


@production("external", 1.5)
def value_macro(b: Builder) -> str:
    name, other = b.fresh("CALC"), b.pick(Kind.VALUE_MACRO)
    nested = [f"({other.name}(x)) % 9"] if other else []
    b.declare(name, Kind.VALUE_MACRO)
    return define(b, f"{name}(x)", "((x) + 1)", "((x) + (x))", "x - 1", "0", "sizeof(#x)", "(unsigned char)(x)",
                  "({ long t = (x); t * 2; })", *nested)


@production("external", 1.5)
def statement_macro(b: Builder) -> str:
    name = b.fresh("LOG")
    b.declare(name, Kind.STATEMENT_MACRO)
    if b.chance(0.3):
        return define(b, f"{name}(...)", "", 'printf("%s %ld\\n", #__VA_ARGS__, (long)(__VA_ARGS__))', "((void)0)")
    return define(b, f"{name}(x)", "", "show(x)", "do { show(x); show(__LINE__); } while (0)", "do { } while (0)",
                  "do { static int calls; show(++calls + (x)); } while (0)", "puts(#x)")


@production("external", 0.7)
def pasted_name(b: Builder) -> str:
    stem = b.fresh("pasted")
    b.declare(f"JOIN({stem}_, {stem}_END)", Kind.VARIABLE)
    return f"static int {stem}_a = 1;\nstatic {b.one_of(*INTEGERS)} {stem}_b = 2;" + define(b, f"{stem}_END", "a", "b")


@production("external", 0.5)
def self_referring_macro(b: Builder) -> str:
    name = b.fresh("self")
    b.declare(name, Kind.VALUE)
    return f"static {b.write('type')} {name} = 5;" + define(b, name, name, f"({name} + 1)", f"(2 * {name})")


@production("external", 0.7)
def x_macro(b: Builder) -> str:
    name, array = b.fresh("LIST"), b.fresh("a")
    more = b.either(lambda: f"#define {name}_MORE(X) X({b.fresh('X')}, {b.number()})",
                    lambda: f"#define {name}_MORE(X)")
    declare_array(b, array)
    b.declare(f"{name}_LAST", Kind.CONSTANT)
    return (f"{more}#define {name}(X) X({name}_FIRST, 1) {name}_MORE(X) X({name}_LAST, 2)\n"
            f"#define {name}_NAME(name, value) name,\n#define {name}_ROW(name, value) [name] = value + sizeof #name,\n"
            f"enum {{ {name}({name}_NAME) }};\nstatic int {array}[] = {{{name}({name}_ROW)}};")


@production("item", 0.5)
def pushed_macro(b: Builder) -> str:
    name = b.fresh("LOCAL")
    push, pop = (f'#pragma {verb}_macro("{name}")' for verb in ("push", "pop"))
    condition = b.maybe_condition()
    return (f"{define(b, name, '1', '2', '3L')}\n{b.under(condition, lambda: push)}\n#undef {name}\n"
            f"{define(b, name, '4', '5')}{show(name)}\n{b.under(condition, lambda: pop)}\n{show(name)}")

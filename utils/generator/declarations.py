"""Objects, at file scope or in a block, and typedefs, enums and functions."""

from .builder import Builder, Condition, Kind, production
from .expressions import bounded, constant, integer_type, string
from .statements import item, show_scope


def at_file_scope(b: Builder) -> bool:
    return len(b.scopes) == 1


def storage(b: Builder) -> str:
    """Empty only for an automatic object."""
    if at_file_scope(b):
        return b.one_of("static ", "static ", " ", "static _Thread_local ", b.optional(lambda: "static") + " ")
    return b.one_of("", "", "", "static ", b.optional(lambda: "static") + " ")


def initial_value(b: Builder, stored: str) -> str:
    return constant(b) if stored else bounded(b)


def variable(b: Builder, name: str) -> str:
    stored, b.hidden = storage(b), name
    text = f"{stored}{integer_type(b)} {name} = {initial_value(b, stored)};"
    b.hidden = ""
    b.declare(name, Kind.VARIABLE)
    return text


@production("object", 3)
def plain_variable(b: Builder) -> str:
    return variable(b, b.fresh("v"))


@production("object", 2)
def either_variable(b: Builder) -> str:
    name = b.fresh("v")
    return b.either(lambda: variable(b, name))


@production("object", 2)
def shadowing_variable(b: Builder) -> str | None:
    outer = b.pick(Kind.VARIABLE, plain_name=True)
    if not outer or outer.name in b.scopes[-1]:
        return None
    name = outer.name
    return b.optional(lambda: variable(b, name))


@production("object")
def optional_declarators(b: Builder) -> str:
    stored = storage(b)

    def declarator() -> str:
        name = b.fresh("v")
        text = f"{name} = {initial_value(b, stored)}"
        b.declare(name, Kind.VARIABLE)
        return text

    return f"{stored}{integer_type(b)} {declarator()}{b.repeat(lambda: b.optional(lambda: ', ' + declarator()), 1, 2)};"


@production("object", 0.5)
def optional_initializer(b: Builder) -> str:
    name = b.fresh("v")
    attribute = b.optional(lambda: "__attribute__((aligned(16)))") if b.chance(0.3) else ""
    text = f"static {integer_type(b)} {name} {attribute}{b.optional(lambda: '= ' + constant(b))};"
    b.declare(name, Kind.VARIABLE)
    return text


@production("object", 0.7)
def constant_or_variable(b: Builder) -> str:
    """One name that is an object, an enumerator or a macro, by configuration."""
    name = b.fresh("n")
    text = b.either(lambda: b.one_of(f"static const long {name} = {b.number()};", f"enum {{ {name} = {b.number()} }};",
                                     f"#define {name} {b.number()}"))
    b.declare(name, Kind.VALUE)
    return text


def declare_array(b: Builder, name: str) -> None:
    b.declare(name, Kind.ARRAY)
    b.declare(f"{name}[0]", Kind.VARIABLE)


@production("object", 1.5)
def sized_array(b: Builder) -> str:
    name, stored = b.fresh("a"), storage(b)
    text = f"{stored}{integer_type(b)} {name}[1 + ({constant(b)}) % 5] = {{{initial_value(b, stored)}}};"
    declare_array(b, name)
    return text


@production("object", 1.5)
def table(b: Builder) -> str:
    name, stored = b.fresh("a"), storage(b)
    # An overridden initializer may or may not be evaluated, so a designator only moves ahead.
    indices = iter(range(6, 99, 6))

    def entry() -> str:
        designator = f"[{next(indices)}] = " if b.chance(0.15) else ""
        return f"{designator}{initial_value(b, stored)}, "

    entries = [b.under(b.maybe_condition(0.7), entry) for _ in range(b.dice.randint(1, 3))]
    text = f"{stored}{integer_type(b)} {name}[] = {{{''.join(entries)}{entry()}}};"
    declare_array(b, name)
    return text


@production("object", 0.5)
def matrix(b: Builder) -> str:
    name, stored = b.fresh("a"), storage(b)
    values = b.repeat(lambda: b.under(b.maybe_condition(), lambda: b.number() + ","), 1, 3, " ")
    text = f"{stored}int {name}[2][{b.either(lambda: b.number(2, 4))}] = {{{values} 1}};"
    b.declare(f"{name}[0]", Kind.ARRAY)
    b.declare(f"{name}[1][0]", Kind.VARIABLE)
    return text


@production("object", 0.7)
def character_array(b: Builder) -> str:
    name = b.fresh("a")
    text = f"{storage(b)}char {name}[] = {string(b)};"
    declare_array(b, name)
    return text


@production("object", 0.5)
def variable_length_array(b: Builder) -> str | None:
    if at_file_scope(b):
        return None
    name = b.fresh("a")
    length = b.either(lambda: b.one_of(b.number(1, 3), f"1 + tick({b.number()}) % 3"))
    return f"{{\n{integer_type(b)} {name}[{length}];\n{name}[0] = 1;\nshow(sizeof {name} + {name}[0]);\n}}"


@production("object", 0.5)
def static_pointer(b: Builder) -> str:
    first, second, name = b.fresh("v"), b.fresh("v"), b.fresh("p")
    kind = b.pick(Kind.TYPE)
    spelled = kind.name if kind else "int"
    text = (f"static {spelled} {first} = {constant(b)}, {second} = {constant(b)};\n"
            f"static {spelled} *{b.one_of('', 'const ')}{name} = &{b.either(lambda: first, lambda: second)};")
    for lvalue in (first, second, f"(*{name})"):
        b.declare(lvalue, Kind.VARIABLE)
    return text


@production("object")
def typedef(b: Builder) -> str:
    name = b.fresh("type")
    text = b.either(lambda: f"typedef {integer_type(b)} {name};")
    b.declare(name, Kind.TYPE)
    return text


@production("object")
def enumeration(b: Builder) -> str:
    tag = b.fresh("tag")
    parts = [(b.fresh("E"), b.maybe_condition(0.6)) for _ in range(b.dice.randint(2, 3))] + [(b.fresh("E"), None)]
    start = b.fresh("E")

    def enumerator(name: str, index: int) -> str:
        b.declare(name, Kind.CONSTANT)
        return f"{name}{f' = {start} + {2 * index + 2}' if b.chance(0.2) else ''}, "

    first = f"{start} = {b.maybe_either(lambda: b.number(0, 2))}, "
    rest = "".join(b.under(condition, lambda: enumerator(name, i)) for i, (name, condition) in enumerate(parts))
    b.declare(tag, Kind.ENUM, parts)
    return f"enum {tag} {{{first}{rest}}};"


def definition(b: Builder, name: str, parameters: list[tuple[str, Condition | None]], prototype: bool) -> str:
    def parameter(named: str) -> str:
        return f"{integer_type(b)} {named}"

    head = f"static {integer_type(b)} {name}({parameter(parameters[0][0])}"
    head += "".join(b.under(condition, lambda: ", " + parameter(named)) for named, condition in parameters[1:]) + ")"
    with b.scope():
        for named, condition in parameters:
            with b.narrowed(condition.mask if condition else b.everywhere):
                b.declare(named, Kind.VARIABLE)
        body = b.repeat(lambda: item(b), 1, 2)
        early = b.optional(lambda: f"if ({bounded(b)}) return {bounded(b)};") if b.chance(0.2) else ""
        text = f"{head} {{\n{body}\n{show_scope(b)}\n{early}\nreturn {bounded(b)};\n}}"
    return f"{head};\n{text}" if prototype else text


def function(b: Builder, alternatives: bool, optional_parameters: float) -> str:
    name = b.fresh("f")
    parameters: list[tuple[str, Condition | None]] = [(b.fresh("x"), None)]
    parameters += [(b.fresh("x"), b.maybe_condition(optional_parameters)) for _ in range(b.dice.randint(0, 2))]
    text = b.maybe_either(lambda: definition(b, name, parameters, b.chance(0.2)), alternatives)
    b.declare(name, Kind.FUNCTION, parameters)
    return text


@production("external", 4)
def plain_global(b: Builder) -> str:
    return b.write("object")


@production("external", 1.5)
def plain_function(b: Builder) -> str:
    return function(b, False, 0)


@production("external")
def either_function(b: Builder) -> str:
    return function(b, True, 0)


@production("external")
def varying_signature(b: Builder) -> str:
    return function(b, False, 0.8)


@production("external", 0.5)
def function_or_macro(b: Builder) -> str:
    name, parameter = b.fresh("f"), b.fresh("x")
    text = b.either(lambda: definition(b, name, [(parameter, None)], False), lambda: f"#define {name}(x) ((x) + 1)")
    b.declare(name, Kind.FUNCTION, [(parameter, None)])
    return text


@production("external", 0.5)
def function_pointer(b: Builder) -> str:
    first, second, name = b.fresh("f"), b.fresh("f"), b.fresh("hook")
    kind = b.pick(Kind.TYPE)
    spelled = kind.name if kind else "long"
    b.declare(name, Kind.FUNCTION, [("x", None)])
    return (f"static {spelled} {first}({spelled} x) {{ return x % 100 + 1; }}\n"
            f"static {spelled} {second}({spelled} x) {{ return x % 100 - 1; }}\n"
            f"static {spelled} (*{name})({spelled}) = {b.either(lambda: first, lambda: second)};")


@production("external", 0.3)
def constructor(b: Builder) -> str:
    with b.scope():
        body = item(b)
    return f"{b.optional(lambda: '__attribute__((constructor))')}static void {b.fresh('start')}(void) {{\n{body}\n}}"


@production("external", 2)
def optional_external(b: Builder) -> str:
    return b.optional(lambda: b.write("external"))


@production("external")
def header(b: Builder) -> str:
    """Guarded, and perhaps first reached under a condition."""
    name, guard = b.fresh("header") + ".h", b.fresh("GUARD_")
    body = b.repeat(lambda: b.write("external"), 1, 2)
    b.headers[name] = b.one_of(f"#ifndef {guard}\n#define {guard}\n{body}\n#endif", f"#pragma once\n{body}")
    include = f'\n#include "{name}"\n'
    if b.chance(0.2):
        include = f'\n#define {guard}_NAME "{name}"\n#include {guard}_NAME\n'
    return (b.optional(lambda: include) if b.chance(0.6) else "") + include


@production("external", 0.4)
def template_header(b: Builder) -> str:
    """One file, included twice with other macros."""
    name = b.fresh("template") + ".h"
    step = b.optional(lambda: f"x += {b.number()};")
    b.headers[name] = f"static TYPE NAME(TYPE x) {{{step}return x % 100; }}\n#undef NAME\n#undef TYPE"

    def instance() -> str:
        called = b.fresh("f")
        b.declare(called, Kind.FUNCTION, [("x", None)])
        kind = b.maybe_either(lambda: f"#define TYPE {b.one_of('int', 'unsigned char', 'long')}")
        return f'\n#define NAME {called}\n{kind}\n#include "{name}"\n'

    return instance() + b.under(b.maybe_condition(), instance)

"""Structs and unions. A record's parts are the paths of its integer members."""

from .builder import Builder, Condition, Kind, Symbol, production
from .declarations import at_file_scope, initial_value, storage
from .expressions import integer_type

Parts = list[tuple[str, Condition | None]]


def member(b: Builder, parts: Parts, condition: Condition | None) -> str:
    name, inner = b.fresh("m"), b.pick(Kind.RECORD)
    shape = b.dice.choices(["integer", "bits", "array", "anonymous", "nested"], [5, 1.5, 1, 0.7, 1])[0]
    if shape == "nested" and inner and condition is None:
        parts += [(f"{name}.{path}", around) for path, around in inner.parts]
        return f"{inner.name} {name};"
    if shape == "array":
        parts.append((f"{name}[0]", condition))
        return f"{integer_type(b)} {name}[{b.maybe_either(lambda: b.number(1, 3))}];"
    parts.append((name, condition))
    if shape == "bits":
        return f"{b.one_of('unsigned', 'signed int')} {name} : {b.maybe_either(lambda: b.number(2, 9))};"
    text = f"{integer_type(b)} {name};"
    return f"struct {{ {text} }};" if shape == "anonymous" else text


@production("external", 3)
def record(b: Builder) -> str:
    tag = b.fresh("record")
    parts: Parts = []
    conditions = [None, *(b.maybe_condition(0.7) for _ in range(b.dice.randint(1, 3)))]
    b.dice.shuffle(conditions)
    body = "\n".join(b.under(condition, lambda: member(b, parts, condition)) for condition in conditions)
    packed = b.under(b.maybe_condition(), lambda: " __attribute__((packed))") if b.chance(0.15) else ""
    name, text = f"struct {tag}", f"struct {tag} {{\n{body}\n}}{packed};"
    if b.chance(0.3):
        name, text = tag, f"typedef struct {{\n{body}\n}}{packed} {tag};"
    if b.chance(0.1):
        condition = b.condition()
        text = b.under(condition, lambda: "#pragma pack(push, 2)") + text \
            + b.under(condition, lambda: "#pragma pack(pop)")
    b.declare(name, Kind.RECORD, parts)
    return f"{text}\n{record_variable(b, Symbol(name, Kind.RECORD, b.here, parts))}"


def declare_members(b: Builder, prefix: str, kind: Symbol) -> None:
    for path, condition in kind.parts:
        with b.narrowed(condition.mask if condition else b.everywhere):
            b.declare(prefix + path, Kind.VARIABLE)


def initializer(b: Builder, kind: Symbol, stored: str) -> str:
    def value() -> str:
        return initial_value(b, stored) + ", "

    style = b.one_of("designated", "mirrored", "shifting", "zero")
    if style == "designated":
        chosen = [part for part in kind.parts if b.chance(0.7)] or kind.parts
        return "{" + "".join(b.under(condition, lambda: f".{path} = {value()}") for path, condition in chosen) + "}"
    if style == "mirrored":
        return "{" + "".join(b.under(condition, value) for _, condition in kind.parts) + "}"
    if style == "shifting":
        return "{" + "".join(value() for _, condition in kind.parts if condition is None) + "}"
    return "{0}"


def record_variable(b: Builder, kind: Symbol) -> str:
    name, stored = b.fresh("r"), storage(b)
    shape = b.one_of("one", "one", "braced rows", "elided rows")
    if shape == "one":
        text = f"{stored}{kind.name} {name} = {initializer(b, kind, stored)};"
        declare_members(b, name + ".", kind)
        return text
    if shape == "braced rows":
        rows = b.optional(lambda: initializer(b, kind, stored) + ",") + initializer(b, kind, stored)
    else:
        rows = b.repeat(b.number, 2, 5, ", ")
    declare_members(b, f"{name}[COUNT({name}) - 1].", kind)
    return f"{stored}{kind.name} {name}[] = {{{rows}}};"


@production("object", 2)
def record_object(b: Builder) -> str | None:
    kind = b.pick(Kind.RECORD)
    return record_variable(b, kind) if kind else None


@production("object", 2)
def record_copy(b: Builder) -> str | None:
    kind = b.pick(Kind.RECORD)
    if not kind or at_file_scope(b):
        return None
    copy, pointer = b.fresh("r"), b.fresh("p")
    source = f"({kind.name}){initializer(b, kind, '')}"
    declare_members(b, pointer + "->", kind)
    return f"{kind.name} {copy}, *{pointer} = &{copy};\n{copy} = {source};"


@production("external")
def record_by_value(b: Builder) -> str | None:
    kind = b.pick(Kind.RECORD)
    if not kind:
        return None
    step, name = b.fresh("step"), b.fresh("f")
    changes = "".join(b.under(condition, lambda: f"r.{path} += {b.number()};") for path, condition in kind.parts)
    path = next(path for path, condition in kind.parts if condition is None)
    b.declare(name, Kind.FUNCTION, [("x", None)])
    return (f"static {kind.name} {step}({kind.name} r) {{{changes} return r; }}\n"
            f"static long {name}(int x) {{ return {step}(({kind.name}){{.{path} = x}}).{path}; }}")


@production("expression", 0.7)
def record_layout(b: Builder) -> str | None:
    kind = b.pick(Kind.RECORD)
    return b.one_of(f"sizeof({kind.name})", f"_Alignof({kind.name})") if kind else None


@production("external", 0.7)
def offset_of(b: Builder) -> str:
    tag, name = b.fresh("record"), b.fresh("OFFSET")
    middle = b.optional(lambda: f"{integer_type(b)} middle;")
    text = (f"struct {tag} {{ char first; {middle} {integer_type(b)} last; }};\n"
            f"enum {{ {name} = __builtin_offsetof(struct {tag}, last) }};")
    b.declare(name, Kind.CONSTANT)
    return text


@production("object", 0.7)
def punned_union(b: Builder) -> str:
    name = b.fresh("u")
    # The first member is the widest, so every byte has a value.
    text = (f"{storage(b)}union {{ {b.optional(lambda: 'unsigned long wide;')} unsigned word;"
            f" unsigned char bytes[{b.maybe_either(lambda: b.number(2, 4))}]; }} {name} = {{{b.number(256, 999)}}};")
    b.declare(f"{name}.bytes[1]", Kind.VARIABLE)
    b.declare(f"({name}.word % 1000)", Kind.VALUE)
    return text

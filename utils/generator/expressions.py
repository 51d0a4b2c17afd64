"""Integer types, expressions, constants and strings."""

from .builder import Builder, Kind, production

INTEGERS = ("int", "int", "unsigned", "long", "unsigned long", "short", "unsigned short", "signed char",
            "unsigned char")


def integer_type(b: Builder) -> str:
    return b.write("type")


def operand(b: Builder) -> str:
    return b.write("expression")


def full(b: Builder) -> str:
    """An expression that nothing else is evaluated beside."""
    b.may_tick = True
    text = operand(b)
    b.may_tick = False
    return text


def leaf(b: Builder) -> str:
    symbol = b.pick(Kind.VARIABLE, Kind.VALUE, Kind.CONSTANT)
    return symbol.name if symbol and b.chance(0.85) else b.one_of(b.number(), b.number(10, 300), "-3", "5u", "7L")


def bounded(b: Builder) -> str:
    """A value that is small in whichever type it is converted to, or else unsigned."""
    return leaf(b) if b.chance(0.5) else f"({operand(b)}) % 1000"


def constant(b: Builder) -> str:
    """An integer constant expression, at least 1."""
    symbol = b.pick(Kind.CONSTANT)
    return symbol.name if symbol and b.chance(0.5) else b.maybe_either(b.number, 0.15)


def string(b: Builder) -> str:
    def piece() -> str:
        symbol = b.pick(Kind.STRING)
        return symbol.name if symbol and b.chance(0.5) else f'"{b.fresh("s")}{b.one_of("", " ", "-", "..")}"'

    return piece() + b.repeat(lambda: b.one_of(b.optional(piece), b.either(piece), " " + piece()), 0, 2, "")


@production("type", 5)
def plain_type(b: Builder) -> str:
    symbol = b.pick(Kind.TYPE)
    return symbol.name if symbol and b.chance(0.5) else b.one_of(*INTEGERS)


@production("type")
def either_type(b: Builder) -> str:
    return b.either(lambda: b.one_of(*INTEGERS))


@production("type", 0.5)
def optional_specifier(b: Builder) -> str:
    return b.optional(lambda: b.one_of("unsigned", "long", "short")) + "int"


@production("type", 0.3)
def type_of(b: Builder) -> str | None:
    symbol = b.pick(Kind.VARIABLE, plain_name=True)
    return f"__typeof__({symbol.name})" if symbol else None


@production("expression", 6)
def plain_leaf(b: Builder) -> str:
    return leaf(b)


@production("expression", 3)
def binary(b: Builder) -> str:
    operator = b.one_of("+", "-", "^", "|", "&", "<", "==", ">=", "&&", "||")
    return f"({operand(b)} {operator} {operand(b)})"


@production("expression")
def scaled(b: Builder) -> str:
    return f"({operand(b)} {b.one_of('* 3', '/ 2', '% 7', '>> 1')})"


@production("expression")
def unary(b: Builder) -> str:
    return f"{b.one_of('-', '~', '!')}({operand(b)})"


@production("expression", 0.5)
def ternary(b: Builder) -> str:
    return f"({operand(b)} ? {operand(b)} : {operand(b)})"


@production("expression")
def cast(b: Builder) -> str:
    return f"({integer_type(b)})({bounded(b)})"


@production("expression", 2)
def effect(b: Builder) -> str | None:
    if not b.may_tick:
        return None
    b.may_tick = False
    return b.maybe_either(lambda: f"tick({b.number()})")


@production("expression", 2)
def either_operand(b: Builder) -> str:
    return b.either(lambda: operand(b))


@production("expression", 1.5)
def optional_operands(b: Builder) -> str:
    operators = b.one_of("|", "+", "+ -", "^", "&", "&&", "||", "&& ||", "| + &").split()
    if b.chance(0.3):
        heads = b.repeat(lambda: b.optional(lambda: f"{operand(b)} {b.one_of(*operators)}"), 1, 2, "")
        return f"({heads} {operand(b)})"
    first = operand(b)
    return f"({first}{b.repeat(lambda: b.optional(lambda: f'{b.one_of(*operators)} {operand(b)}'), 1, 3, '')})"


@production("expression", 0.5)
def either_operator(b: Builder) -> str:
    return f"({operand(b)} + 2 {b.either(lambda: b.one_of('+', '-', '<', '&', '||'))} {operand(b)} * 2)"


@production("expression", 0.5)
def optional_prefix(b: Builder) -> str:
    return f"({b.optional(lambda: b.one_of('-', '!', '~', '(unsigned char)'))} ({operand(b)}))"


@production("expression", 0.4)
def cut_parentheses(b: Builder) -> str:
    condition = b.condition()
    return f"({b.under(condition, lambda: '(')} {leaf(b)} + {leaf(b)} {b.under(condition, lambda: ')')} * 3)"


@production("expression", 0.7)
def size_of(b: Builder) -> str:
    symbol = b.pick(Kind.VARIABLE, Kind.ARRAY, Kind.TYPE, Kind.STRING, plain_name=True)
    return f"sizeof({symbol.name if symbol else string(b)})"


@production("expression", 0.3)
def generic_selection(b: Builder) -> str:
    return f"_Generic(+({leaf(b)}), int: 1, unsigned: 2, {b.optional(lambda: 'long: 3,')} default: 4)"


@production("expression", 0.3)
def statement_expression(b: Builder) -> str:
    name = b.fresh("t")
    return f"({{ long {name} = {leaf(b)}; {b.optional(lambda: f'{name} += {b.number()};')} {name}; }})"


@production("expression", 0.3)
def compound_literal(b: Builder) -> str:
    return f"({integer_type(b)}[]){{{b.optional(lambda: b.number() + ',')} {b.number()}, 0}}[{b.number(0, 1)}]"


@production("expression")
def element(b: Builder) -> str | None:
    array = b.pick(Kind.ARRAY)
    return f"{array.name}[(unsigned)({leaf(b)}) % COUNT({array.name})]" if array else None


@production("expression", 1.5)
def macro_call(b: Builder) -> str | None:
    macro = b.pick(Kind.VALUE_MACRO)
    b.may_tick = False
    return f"({macro.name}({b.maybe_either(lambda: leaf(b))}))" if macro else None


@production("expression")
def if_macro_operand(b: Builder) -> str | None:
    macro = b.pick(Kind.IF_MACRO)
    return f"({leaf(b)} {macro.name}({b.one_of('+', '|', '&&')} {leaf(b)}))" if macro else None


@production("expression", 0.2)
def position(b: Builder) -> str:
    return b.one_of("__LINE__", "__COUNTER__")

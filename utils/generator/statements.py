"""Statements. A "statement" is one statement in every configuration; an "item" is any part of a block."""

from .builder import Builder, Kind, Symbol, production
from .expressions import bounded, full, leaf, operand, string


def statement(b: Builder) -> str:
    return b.write("statement")


def item(b: Builder) -> str:
    return b.write("item")


def show(expression: str) -> str:
    return f"show({expression});"


def show_scope(b: Builder) -> str:
    """Prints what the innermost scope declares, each where it is present."""
    def show_symbol(symbol: Symbol) -> str:
        if b.here & ~symbol.mask:
            return ""
        if symbol.kind == Kind.ARRAY:
            return f"for (unsigned i = 0; i < COUNT({symbol.name}); i++) {show(symbol.name + '[i]')}"
        return f"puts({symbol.name});" if symbol.kind == Kind.STRING else show(symbol.name)

    shown = (Kind.VARIABLE, Kind.VALUE, Kind.CONSTANT, Kind.ARRAY, Kind.STRING)
    return "\n".join(
        b.under(b.condition(s.mask), lambda: show_symbol(s)) if b.here & ~s.mask else show_symbol(s)
        for s in b.symbols() if s.name in b.scopes[-1] and s.kind in shown
    )


def block(b: Builder, most: int = 2) -> str:
    with b.scope():
        return f"{{\n{b.repeat(lambda: item(b), 1, most)}\n{show_scope(b)}\n}}"


def loop_body(b: Builder, counter: str) -> str:
    with b.scope():
        b.declare(counter, Kind.VALUE)
        before, b.in_loop = b.in_loop, True
        body = block(b)
        b.in_loop = before
    return body


@production("item", 6)
def plain_item(b: Builder) -> str:
    return statement(b)


@production("item", 4)
def plain_local(b: Builder) -> str:
    return b.write("object")


@production("item", 3)
def optional_items(b: Builder) -> str:
    symbols = b.symbols()
    condition = b.condition(b.dice.choice(symbols).mask if symbols else None)
    return b.under(condition, lambda: b.repeat(lambda: item(b), 1, 2), (lambda: item(b)) if b.chance(0.3) else None)


@production("item")
def cut_braces(b: Builder) -> str:
    condition = b.condition()
    opening, closing = b.dice.choice([("if ({}) {{", "}"), ("do {{", "} while (0);"), ("{{", "}"),
                                      ("if ({}) {{ tick(1); }} else {{", "}"), ("if ({}) {{", "} else tick(2);")])
    head = b.under(condition, lambda: opening.format(full(b)))
    with b.scope():
        body = b.repeat(lambda: item(b), 1, 2)
    return head + body + b.under(condition, lambda: closing)


@production("item")
def if_macro_statement(b: Builder) -> str | None:
    macro = b.pick(Kind.IF_MACRO)
    return f"{macro.name}({show(leaf(b))})" if macro else None


@production("item", 0.7)
def forward_goto(b: Builder) -> str:
    label, condition = b.fresh("skip"), b.maybe_condition()
    jump = b.under(condition, lambda: f"if ({full(b)}) goto {label};")
    return f"{jump}\n{statement(b)}\n{b.under(condition if b.chance(0.5) else None, lambda: label + ':')} tick(3);"


@production("item", 0.4)
def moving_label(b: Builder) -> str:
    label, condition = b.fresh("to"), b.condition()
    jump = b.one_of(f"goto {label};", f"{{ void *target = &&{label}; goto *target; }}")
    return (f"{jump}\ntick(4);{b.under(condition, lambda: label + ':')} {statement(b)}"
            f"{b.under(condition, lambda: '', lambda: label + ':')} tick(5);")


@production("item", 0.4)
def backward_goto(b: Builder) -> str:
    label, turns = b.fresh("again"), b.fresh("turns")
    return (f"int {turns} = 0;\n{label}: {statement(b)}\n"
            f"{b.optional(lambda: f'if (++{turns} < 2) goto {label};')}")


@production("statement", 4)
def plain_show(b: Builder) -> str:
    return show(full(b))


@production("statement", 4)
def plain_assignment(b: Builder) -> str | None:
    target = b.pick(Kind.VARIABLE)
    if not target:
        return None
    return b.one_of(f"{target.name} = {bounded(b)};", f"{target.name} += {b.number()};", f"{target.name}--;",
                    show(f"{target.name}++"))


@production("statement", 4)
def plain_call(b: Builder) -> str | None:
    function = b.pick(Kind.FUNCTION)
    return show(call(b, function)) if function else None


def call(b: Builder, function: Symbol) -> str:
    arguments = "".join(b.under(condition, lambda: f", {bounded(b)}") for _, condition in function.parts[1:])
    return f"{function.name}({bounded(b)}{arguments})"


@production("statement")
def either_target(b: Builder) -> str | None:
    def target() -> str:
        symbol = b.pick(Kind.VARIABLE)
        assert symbol
        return symbol.name

    return f"{b.either(target)} {b.one_of('=', '+=', '^=')} {b.number()};" if b.pick(Kind.VARIABLE) else None


@production("statement", 0.5)
def through_pointer(b: Builder) -> str | None:
    target, name = b.pick(Kind.VARIABLE, plain_name=True), b.fresh("p")
    if not target:
        return None
    return f"{{ __typeof__({target.name}) *{name} = &{target.name}; *{name} += 1; {show(target.name)} }}"


@production("statement", 1.5)
def either_statement(b: Builder) -> str:
    return b.either(lambda: statement(b))


@production("statement")
def print_string(b: Builder) -> str:
    return b.one_of(f"puts({string(b)});", "puts(__func__);")


@production("statement")
def optional_arguments(b: Builder) -> str:
    conditions = [b.condition() for _ in range(b.dice.randint(1, 2))]
    formats = "".join(b.under(condition, lambda: '" %ld"') for condition in conditions)
    values = "".join(b.under(condition, lambda: f", (long)({operand(b)})") for condition in conditions)
    return f'printf("list" {formats} "\\n" {values});'


@production("statement")
def macro_statement(b: Builder) -> str | None:
    macro = b.pick(Kind.STATEMENT_MACRO)
    return f"{macro.name}({b.maybe_either(lambda: leaf(b))});" if macro else None


@production("statement", 1.5)
def if_else(b: Builder) -> str:
    return f"if ({full(b)}) {block(b)}" + (b.optional(lambda: f"else {block(b)}") if b.chance(0.5) else "")


@production("statement")
def else_if_chain(b: Builder) -> str:
    def link() -> str:
        return f"if ({full(b)}) {{ {statement(b)} }}"

    if b.chance(0.5):
        return f"{b.repeat(lambda: b.optional(lambda: link() + ' else'), 1, 3, '')} {{ {statement(b)} }}"
    links = b.repeat(lambda: b.under(b.maybe_condition(0.8), lambda: f" else {link()}"), 1, 3, "")
    return link() + links + b.one_of("", " else tick(6);")


@production("statement")
def optional_head(b: Builder) -> str:
    counter = b.fresh("i")

    def head() -> str:
        return b.one_of(f"if ({full(b)})", f"for (int {counter} = 0; {counter} < 2; {counter}++)")

    return (b.optional(head) if b.chance(0.6) else b.either(head)) + b.one_of(show(full(b)), block(b))


@production("statement", 1.5)
def loop(b: Builder) -> str:
    counter = b.fresh("i")
    start = b.maybe_either(lambda: f"{b.one_of('int', 'long', 'unsigned char')} {counter} = {b.number(0, 1)}")
    step = b.optional(lambda: ", tick(7)") if b.chance(0.3) else ""
    return f"for ({start}; {counter} < {b.maybe_either(lambda: b.number(2, 3))}; {counter}++{step}) " \
        + loop_body(b, counter)


@production("statement")
def leave_loop(b: Builder) -> str | None:
    if not b.in_loop:
        return None
    return f"if ({full(b)}) {{ {b.maybe_either(lambda: b.one_of('break;', 'continue;', ';'))} }}"


@production("statement", 1.5)
def switch(b: Builder) -> str:
    counter, enumeration = b.fresh("i"), b.pick(Kind.ENUM)
    labels = [(str(value), b.maybe_condition()) for value in b.dice.sample(range(5), 3)]
    if enumeration and b.chance(0.6):
        labels = enumeration.parts
    elif b.chance(0.3):
        swap, (one, _), (two, _) = b.condition(), labels[0], labels[1]
        labels[:2] = [(b.under(swap, lambda: one, lambda: two), None), (b.under(swap, lambda: two, lambda: one), None)]
    elif b.chance(0.3):
        labels.append((b.maybe_either(lambda: b.one_of("5 ... 6", "6 ... 7")), None))
    heads = [(f"case {value}:", condition) for value, condition in labels]
    if b.chance(0.8):
        heads.insert(b.dice.randint(0, len(heads)), ("default:", b.maybe_condition(0.3)))

    def body() -> str:
        ending = b.one_of("", "break;", "break;", "continue;", b.optional(lambda: "break;"))
        return f" {statement(b) if b.chance(0.3) else show(b.number(10, 99))} {ending}\n"

    cases = "".join(b.under(condition, lambda: head) + body() if b.chance(0.3) else
                    b.under(condition, lambda: head + body()) for head, condition in heads)
    return f"for (int {counter} = 0; {counter} < 8; {counter}++) {{\nswitch ({counter}) {{\n{cases}}}\n}}"

"""Scenes in which the linker decides what a name means."""

from .program import OBJECTS, Program, scene
from .records import guarded


@scene
def weak_default(p: Program, file: str) -> str:
    hook = p.name("hook")
    weak, strong = p.dice.sample(OBJECTS, 2)
    p.declare(f"int {hook}(void);")
    p.define(f"__attribute__((weak)) int {hook}(void) {{ return 1; }}", weak)
    p.define(guarded(p.condition(), f"int {hook}(void) {{ return 2; }}"), strong)
    return f"show({hook}());"


@scene
def weak_reference(p: Program, file: str) -> str:
    extra = p.name("extra")
    p.define(f"int {extra}(void) __attribute__((weak));", file)
    p.define(guarded(p.condition(), f"int {extra}(void) {{ return 3; }}"),
             p.dice.choice([other for other in OBJECTS if other != file]))
    return f"show({extra} ? {extra}() : -1);"


@scene
def either_file(p: Program, file: str) -> str:
    pick, condition = p.name("pick"), p.condition()
    first, second = p.dice.sample(OBJECTS, 2)
    p.declare(f"extern int {pick}_value;\nint {pick}(void);")
    for own, where, value in ((condition, first, 1), (f"!({condition})", second, 2)):
        p.define(guarded(own, f"int {pick}_value = {value};\nint {pick}(void) {{ return {pick}_value++; }}"), where)
    return f"show({pick}());\nshow({pick}_value);"


@scene
def replaced_function(p: Program, file: str) -> str:
    declaration = p.dice.choice(["#include <stdlib.h>", "int rand(void);"])
    p.define(f"{declaration}\n{guarded(p.condition(), 'int rand(void) { return 4; }')}", p.dice.choice(OBJECTS))
    p.define(p.dice.choice(["#include <stdlib.h>", "int rand(void);"]), file)
    return "show(rand());"


@scene
def assembler_label(p: Program, file: str) -> str:
    name = p.name("labelled")
    p.declare(f'int {name}(void) __asm__("{name}_v2");')
    p.define(f"int {name}(void) {{\n{guarded(p.condition(), 'return 1;', 'return 2;')}\n}}")
    return f"show({name}());"


@scene
def clashing_name(p: Program, file: str) -> str:
    name = f"cfg_{p.dice.choice(p.maker.features)}"
    p.define(f"int {name} = 42;", p.dice.choice(OBJECTS))
    p.define(f"extern int {name};", file)
    return f"{guarded(p.condition(), f'{name}++;')}\nshow({name});"


@scene
def section_table(p: Program, file: str) -> str:
    """The order within a file is the compiler's, so the entries are only summed."""
    table = p.name("commands")
    optional = guarded(p.condition(), "long help;") if p.dice.random() < 0.5 else ""
    p.declare(f"struct {table} {{\nlong id;\n{optional}\nconst char *name;\n}};")
    for index in range(p.dice.randint(2, 5)):
        entry = (f'static const struct {table} {table}_{index} __attribute__((used, aligned(8), section("{table}"))) = '
                 f'{{.id = {index + 1}, .name = "{index}"}};')
        p.define(guarded(p.condition() if index else "", entry), p.dice.choice(OBJECTS))
    p.define(f"extern const struct {table} __start_{table}[], __stop_{table}[];", file)
    return (f"const struct {table} *at;\nlong sum = 0;\nfor (at = __start_{table}; at < __stop_{table}; at++)\n"
            f"sum += at->id * *at->name;\nshow(sum);\nshow(__stop_{table} - __start_{table});")

"""Scenes that initialize, copy and pass records."""

from .program import Program, scene
from .records import Member, Record, guarded


def _positional(p: Program, members: list[Member]) -> str:
    def element(member: Member) -> str:
        if member.inner:
            return _positional(p, member.inner)
        if not member.name:
            return "" if ":" in member.declaration else '"text"'
        one = _positional(p, member.record.members) if member.record else str(p.dice.randint(0, 1))
        return f"{{\n{one},\n}}" if member.length else one

    elements = ((member.condition, element(member)) for member in members)
    return "{\n" + "\n".join(guarded(condition, f"{text},") for condition, text in elements if text) + "\n}"


def initializer(p: Program, r: Record) -> str:
    if p.dice.random() < 0.5:
        return _positional(p, r.members)
    numbers = [each for each in r.numbers() if each[1] != "key"]
    chosen = p.dice.sample(numbers, min(len(numbers), 3))
    return "\n".join([f"{{\n.key = {p.dice.randint(1, 99)},",
                      *(guarded(condition, f".{path} = 1,") for condition, path, _ in chosen), "}"])


@scene
def static_objects(p: Program, file: str) -> str:
    r, table, pointer = p.record(), p.name("table"), p.name("pointer")
    p.declare(f"extern const {r.type} {table}[];")
    p.define(f"const {r.type} {table}[] = {{\n{initializer(p, r)},\n"
             f"{guarded(p.condition(), initializer(p, r) + ',')}\n{initializer(p, r)}\n}};")
    p.define(f"static const {r.type} *{pointer} = &{table}[1];", file)
    return (f"static {r.type} own = {initializer(p, r)};\nshow(sum_{r.name}({table}));\n"
            f"show(sum_{r.name}({pointer}));\nshow(sum_{r.name}(&own));")


@scene
def thread_object(p: Program, file: str) -> str:
    r, own = p.record(), p.name("own")
    p.define(f"static __thread {r.type} {own} = {{.key = 5}};", file)
    return f"{own}.key++;\nshow(sum_{r.name}(&{own}));"


@scene
def automatic_objects(p: Program, file: str) -> str:
    r = p.record()
    return (f"const {r.type} a = {initializer(p, r)};\n{r.type} zero = {{0}}, b[2] = {{[1] = {initializer(p, r)}}};\n"
            f"show(sum_{r.name}(&a) + sum_{r.name}(&zero) + sum_{r.name}(b + 1));\n"
            f"show(sum_{r.name}(&({r.type}){initializer(p, r)}));\n"
            f"show(sum_{r.name}(({r.type}[]){{{initializer(p, r)}, {initializer(p, r)}}} + 1));")


@scene
def assignments(p: Program, file: str) -> str:
    r = p.record()
    return (f"{r.type} *all = take(3 * sizeof *all), copy;\nfill_{r.name}(all, 1);\nfill_{r.name}(all + 2, 2);\n"
            f"copy = all[1] = all[0];\nall[0] = copy.key > 20 ? all[2] : (show(0), copy);\n"
            f"show(sum_{r.name}(all) + sum_{r.name}(all + 1));\nshow(sum_{r.name}(all + 2));")


@scene
def by_value(p: Program, file: str) -> str:
    r, bump = p.record(), p.name("bump")
    p.function(f"{r.type} {bump}({r.type} r, int by)", "r.key += by;\nreturn r;")
    return (f"{r.type} *all = take(2 * sizeof *all), (*call)({r.type}, int) = {bump};\nfill_{r.name}(all + 1, 9);\n"
            f"all[0] = call({bump}(all[1], 2), 3);\nshow(sum_{r.name}(all) + sum_{r.name}(all + 1));\n"
            f"show({bump}(*all, 1).key);")


@scene
def bit_fields(p: Program, file: str) -> str:
    r = p.record()
    changes = ["show(r->{0}++);", "show(--r->{0});", "show(r->{0} += 3);", "show(r->{0} = -3);", "show(r->{0} - 60);",
               "r->{0} ^= r->{0} >> 1;"]
    lines = [guarded(condition, p.dice.choice(changes).format(path))
             for condition, path, member in r.numbers() * 2 if member.is_bit_field]
    return "\n".join([f"{r.type} *r = take(sizeof *r);\nfill_{r.name}(r, 1);", *lines, "show_bytes(r, sizeof *r);"])


@scene
def private_record(p: Program, file: str) -> str:
    r = p.maker.record(p.name("state"), p.records[:p.dice.randint(0, 1)])
    p.define(f"{r.definition}\n{r.functions('static ')}", file)
    return (f"{r.type} a = {initializer(p, r)}, b;\nshow(sum_{r.name}(&a));\nfill_{r.name}(&a, 2);\nb = a;\n"
            f"show(sum_{r.name}(&b));")


@scene
def ops_table(p: Program, file: str) -> str:
    ops, step, run = p.name("ops"), p.name("step"), p.name("run")
    conditions = ["", *(p.condition() for _ in range(p.dice.randint(1, 6)))]
    members = "\n".join(guarded(each, f"int (*op{index})(int);") for index, each in enumerate(conditions))
    entries = "\n".join(guarded(each, f"{step},") for each in conditions)
    p.declare(f"struct {ops} {{\n{members}\nconst char *name;\n}};\nextern const struct {ops} {ops}_all;")
    p.function(f"int {step}(int n)", "return n * 2 + 1;")
    p.define(f'const struct {ops} {ops}_all = {{\n{entries}\n"name"\n}};')
    p.function(f"int {run}(const void *table, unsigned long size)",
               "int (*op)(int), n = 0;\nunsigned long at;\nfor (at = 0; at + sizeof(char *) < size; at += sizeof op)\n"
               "memcpy(&op, (const char *)table + at, sizeof op), n = op(n);\nreturn n;")
    return f"show({run}(&{ops}_all, sizeof {ops}_all));\nshow({ops}_all.op0(*{ops}_all.name));"

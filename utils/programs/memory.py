"""Scenes that look at records as memory."""

from .program import OBJECTS, Program, scene
from .records import guarded


@scene
def through_void(p: Program, file: str) -> str:
    r, visit = p.record(), p.name("visit")
    p.function(f"void {visit}(void *any)", f"{r.type} *r = any;\nfill_{r.name}(r, 3);\nr->key += 7;")
    return f"static unsigned char room[4096] __attribute__((aligned(16)));\n{visit}(room);\nshow_bytes(room, 96);"


@scene
def through_integer(p: Program, file: str) -> str:
    r, poke = p.record(), p.name("poke")
    stores = "\n".join(guarded(condition, f"((volatile {r.type} *)base)->{path} = 1;")
                       for condition, path, _ in r.numbers()[:6])
    p.function(f"void {poke}(unsigned long base)", stores)
    return f"unsigned char *device = take(4096);\n{poke}((unsigned long)device);\nshow_bytes(device, 96);"


@scene
def common_header(p: Program, file: str) -> str:
    head, base, derived, retain = p.name("HEAD"), p.name("object"), p.name("number"), p.name("retain")
    p.declare(guarded(p.condition(), f"#define {head} const char *type; long mark; short refs;",
                      f"#define {head} const char *type; short refs;")
              + f"\nstruct {base} {{ {head} }};\nstruct {derived} {{ {head} {p.record().type} value; }};")
    p.function(f"void {retain}(void *any)", f"struct {base} *o = any;\no->refs++;")
    return f"struct {derived} *n = take(sizeof *n);\nn->value.key = 40;\n{retain}(n);\nshow(n->refs + n->value.key);"


@scene
def first_member(p: Program, file: str) -> str:
    r, outer = p.record(), p.name("derived")
    p.define(f"struct {outer} {{\n{r.type} base;\n{guarded(p.condition(), 'char extra;')}\nchar last;\n}};", file)
    return (f"struct {outer} d;\nd.last = 9;\nfill_{r.name}(({r.type} *)&d, 2);\n"
            f"show(d.base.key + d.last);\nshow((char *)&d.last - (char *)&d);")


@scene
def fixed_slots(p: Program, file: str) -> str:
    r, fits = p.record(), p.name("has_free_space")
    p.function(f"int {fits}(unsigned long need)", f"return need <= {p.dice.choice([16, 32, 48])};")
    return (f"static unsigned char slots[2][48] __attribute__((aligned(16)));\nif ({fits}(sizeof({r.type})))\n"
            f"fill_{r.name}(({r.type} *)slots[0], 5);\nshow_bytes(slots, sizeof slots);")


@scene
def pool(p: Program, file: str) -> str:
    r, bytes_, size = p.record(), p.name("pool"), p.name("SIZE")
    p.define(f"enum {{ {size} = sizeof({r.type}) }};\n"
             f"static char {bytes_}[3 * sizeof({r.type})] __attribute__((aligned(16)));", file)
    return (f"char *at;\nfor (at = {bytes_}; at < {bytes_} + sizeof {bytes_}; at += {size})\n"
            f"fill_{r.name}((void *)at, at - {bytes_});\nshow_bytes({bytes_}, sizeof {bytes_});\n"
            f"show(__alignof__({r.type}));")


@scene
def rows(p: Program, file: str) -> str:
    r, table = p.record(), p.name("rows")
    p.declare(f"extern {r.type} {table}[2][3];")
    p.define(f"{r.type} {table}[2][3];")
    return (f"{r.type} *at = {table}[0], *cursor[1], (*row)[3] = {table};\nunsigned i;\n"
            f"for (i = 0; i < COUNT({table}[0]); i++)\nfill_{r.name}(at++, i);\n"
            f"fill_{r.name}(&(row + 1)[0][2], 8);\nat -= 2;\ncursor[0] = 1 + at;\nshow(cursor[0]--->key);\n"
            f"show(cursor[0] - {table}[0]);\nshow((at\n{guarded(p.condition(), '+ 1')}\n- 1)->key);\n"
            f"show_bytes({table}, sizeof {table});")


@scene
def callback(p: Program, file: str) -> str:
    r, order = p.record(), p.name("order")
    p.declare("void qsort(void *, unsigned long, unsigned long, int (*)(const void *, const void *));")
    p.function(f"int {order}(const void *a, const void *b)",
               f"return ((const {r.type} *)b)->key - ((const {r.type} *)a)->key;")
    return (f"{r.type} all[3];\nint i;\nfor (i = 0; i < 3; i++)\nfill_{r.name}(all + i, i), all[i].key = i;\n"
            f"qsort(all, COUNT(all), sizeof *all, {order});\nshow(sum_{r.name}(&all[0]));\nshow(all[2].key);")


@scene
def mirror(p: Program, file: str) -> str:
    """A private record, and a public one that only reserves its space."""
    private, start = p.maker.record(p.name("task"), []), p.name("start")
    p.declare(private.definition.replace(private.name, f"{private.name}_room").replace("key", "dummy"))
    room, owner = private.type.replace(private.name, f"{private.name}_room"), p.dice.choice(OBJECTS)
    p.define(f"{private.definition}\n{private.functions('static ')}", owner)
    p.function(f"void {start}({room} *room)", f"show(sizeof *room == sizeof({private.type}));\n"
               f"fill_{private.name}(({private.type} *)room, 4);\nshow(sum_{private.name}((void *)room));", owner)
    return f"static {room} room;\n{start}(&room);\nshow_bytes(&room, sizeof room);"


@scene
def member_walk(p: Program, file: str) -> str:
    counters = p.name("counters")
    middle = "\n".join(guarded(p.condition(), f"long c{index};") for index in range(p.dice.randint(1, 6)))
    p.define(f"struct {counters} {{\nlong first;\n{middle}\nlong last;\n}};", file)
    return (f"struct {counters} c = {{.first = 1, .last = 2}};\nlong *volatile at = &c.first;\n"
            "while (at <= &c.last)\nshow(*at++);")


@scene
def container(p: Program, file: str) -> str:
    r = p.record()
    offsets = "\n".join(guarded(condition, f"show(OFFSET({r.type}, {path}));")
                        for condition, path, member in r.numbers()[:8] if not member.is_bit_field)
    return (f"static const unsigned long key_at = OFFSET({r.type}, key);\n{r.type} *r = take(sizeof *r);\n"
            f"void *key = &r->key;\nshow(({r.type} *)((char *)key - key_at) == r);\n{offsets}")


@scene
def trailing_array(p: Program, file: str) -> str:
    r, packet = p.record(), p.name("packet")
    p.declare(f"struct {packet} {{\nchar kind;\n{guarded(p.condition(), 'short port;')}\n{r.type} items[];\n}};")
    return (f"struct {packet} *q = take(sizeof *q + 2 * sizeof q->items[0]);\nfill_{r.name}(&q->items[1], 6);\n"
            "show_bytes(q, sizeof *q + 2 * sizeof *q->items);")

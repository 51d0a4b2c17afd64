"""Prints a record with N optional members, and a function for each that uses it under another option."""

import sys

numbers = range(int(sys.argv[1]))
print("struct info { int first;")
for n in numbers:
    print(f"#ifdef HAS_{n}\nint m{n};\n#endif")
print("};")
for n in numbers:
    print(f"#ifdef USES_{n}\nint get{n}(struct info *p) {{ return p->m{n}; }}\n#endif")

print("void work(int);\nint wide(void) {\n  int value = 0, *p = &value;\n  work(*p);")
for number in range(64):
    print(f"#ifdef F{number}\n  {({20: 'p = 0', 41: 'p = p ? p : &value'}).get(number, f'work({number})')};\n#endif")
print("  return *p;\n}")

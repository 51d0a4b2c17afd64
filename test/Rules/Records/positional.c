// Positional values go to the members that the configuration has.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
struct option {
  char letter;
#ifdef LONG_NAMES
  const char *name;
#endif
#ifdef GROUPS
  int group;
#endif
  int value;
};
static struct option all = {'a',
#ifdef LONG_NAMES
                            "all",
#endif
                            5};
int main(void) {
#ifdef GROUPS
  printf("%d ", all.group);
#endif
  printf("%c %d\n", all.letter, all.value);
}

// CHECK-DAG: .group = 5
// CHECK-DAG: .value = 5

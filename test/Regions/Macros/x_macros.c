// One list with an optional part gives an enum, a table and a switch.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef FLOATS
#define FLOAT_OPS(X) X(FADD, 4) X(FMUL, 5)
#else
#define FLOAT_OPS(X)
#endif
#define OPS(X) X(NOP, 1) FLOAT_OPS(X) X(HALT, 2)
#define ENUMERATOR(name, cost) OP_##name,
#define NAME(name, cost) #name,
#define CASE(name, cost) case OP_##name: return cost;
enum { OPS(ENUMERATOR) OP_COUNT };
static const char *names[] = {OPS(NAME)};
static int cost(int op) {
  switch (op) { OPS(CASE) }
  return 0;
}
int main(void) {
  for (int op = 0; op < OP_COUNT; op++)
    printf("%s %d\n", names[op], cost(op));
}

// CHECK: "NOP", "FADD", "FMUL", "HALT"
// CHECK: case OP_NOP:

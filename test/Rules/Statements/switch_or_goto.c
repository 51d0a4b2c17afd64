// The same handlers sit in a switch or behind computed gotos, by macros.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef THREADED
#define DISPATCH(op) goto *targets[op];
#define HANDLER(op) on_##op:
#define NEXT goto *targets[*code++]
#else
#define DISPATCH(op) switch (op)
#define HANDLER(op) case op:
#define NEXT break
#endif
enum { INC, DOUBLE, STOP };
int main(void) {
  const char *code = (const char[]){INC, DOUBLE, INC, STOP};
  int value = 1;
#ifdef THREADED
  static void *targets[] = {&&on_INC, &&on_DOUBLE, &&on_STOP};
#endif
  for (;;) {
    DISPATCH(*code++) {
      HANDLER(INC) value++; NEXT;
      HANDLER(DOUBLE) value *= 2; NEXT;
      HANDLER(STOP) return value;
    }
  }
}

// CHECK: goto *targets[
// CHECK: switch (
// CHECK: case INC:

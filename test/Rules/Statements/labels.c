// A label may be optional, or stand in two places.
// RUN: %compare %s --gcc | FileCheck %s
int puts(const char *);
static int start(int fails) {
  if (fails == 1)
    goto undo;
#ifdef LOCK
  if (fails == 2)
    goto unlock;
#endif
  return 0;
#ifdef LOCK
unlock:
  puts("unlock");
#endif
#ifdef EARLY
undo:
#endif
  puts("flush");
#ifndef EARLY
undo:
#endif
  return puts("undo") < 0;
}
int main(void) { return start(0) + start(1) + start(2); }

// CHECK: goto undo;
// CHECK: goto undo_1;
// CHECK: undo:
// CHECK: puts("flush");
// CHECK: undo_1:

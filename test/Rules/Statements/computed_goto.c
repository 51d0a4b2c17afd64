// A table of label addresses with optional entries, as in an interpreter.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
int main(void) {
  static void *const table[] = {&&add,
#ifdef SHIFT
                                &&shift,
#endif
                                &&halt};
  int next = 0, value = 1;
  goto *table[next++];
add:
  value += 2;
  goto *table[next++];
#ifdef SHIFT
shift:
  value <<= 3;
  goto *table[next++];
#endif
halt:
  printf("%d %d\n", value, next);
}

// CHECK-DAG: table{{(_[0-9]+)?}}[] = {&&add,
// CHECK: goto *({{!?}}cfg_SHIFT ? table
// CHECK: if (cfg_SHIFT) {
// CHECK-NEXT: shift:

// The text and the operands of an asm statement have to be fixed, so the whole statement is chosen.
// RUN: %compare %s --gcc | FileCheck %s
// @features VOLATILE MEMORY
#ifdef MEMORY
#define PLACE "+m"
#else
#define PLACE "+r"
#endif
int main(void) {
  int value = 4;
  __asm__
#ifdef VOLATILE
      __volatile__
#endif
      ("" : PLACE(value));
  return value;
}

// CHECK-DAG: "+m"(value)
// CHECK-DAG: "+r"(value)

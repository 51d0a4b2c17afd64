// An optional enumerator changes the enum's sign or size.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
enum status {
#ifdef ERRORS
  FAILED = -1,
#endif
  DONE = 0,
#ifdef HUGE
  FOREVER = 1L << 40,
#endif
};
int main(void) {
  enum status status = DONE;
  printf("%d %zu\n", status - 1 < 0, sizeof status);
}

// CHECK-DAG: enum status_1 status{{(_[0-9]+)?}} = DONE;
// CHECK-DAG: enum status_4 status{{(_[0-9]+)?}} = DONE;

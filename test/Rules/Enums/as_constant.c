// A shifting enumerator as a length, a designator, a label and in another enum.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
enum { IDLE,
#ifdef SLEEP
       ASLEEP,
#endif
       BUSY, STATES };
enum { BUSY_BIT = 1 << BUSY };
static const char *const names[STATES] = {[IDLE] = "idle", [BUSY] = "busy"};
int main(void) {
  for (int state = 0; state < STATES; state++)
    switch (state) {
    case BUSY:
      printf("%d ", BUSY_BIT);
    default:
      printf("%s\n", names[state] ? names[state] : "-");
    }
}

// CHECK-DAG: [1] = "busy"
// CHECK-DAG: [2] = "busy"
// CHECK: == {{.*}}BUSY

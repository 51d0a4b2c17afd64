// A chosen lvalue goes through its address. A bit-field or a register has none.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
int main(void) {
  int sent = 0, dropped = 0;
  register int fast = 0;
  struct { unsigned low : 3, high : 3; } bits = {0, 0};
#ifdef ONLINE
#define COUNTER sent
#define FIELD bits.low
#define SPARE fast
#else
#define COUNTER dropped
#define FIELD bits.high
#define SPARE sent
#endif
  COUNTER += 5;
  FIELD = 9;
  SPARE++;
  printf("%d %d %d %d %d\n", sent, dropped, fast, bits.low, bits.high);
}

// CHECK: cfg_ONLINE ? {{.*}}bits.low = 9{{.*}}bits.high = 9
// CHECK: cfg_ONLINE ? fast++ : sent++

// A copy for each distinct length, not for each configuration.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#if defined(SERVER) || defined(DESKTOP)
#define SLOTS 8
#elif defined(TINY)
#define SLOTS 2
#else
#define SLOTS (4 + 4)
#endif
static int slots[SLOTS];
int main(void) {
  for (unsigned i = 0; i < sizeof slots / sizeof *slots; i++)
    slots[i] = i;
  printf("%d %td\n", slots[SLOTS - 1], (char *)(&slots + 1) - (char *)slots);
}

// CHECK-DAG: slots_{{[12]}}[2]
// CHECK-DAG: slots_{{[12]}}[8]
// CHECK-NOT: slots_3

// One conditional opens a block and a later one closes it. The static in between stays one object.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
int main(void) {
  for (int i = 0; i < 4; i++) {
#ifdef EVEN
    if (i % 2 == 0) {
#endif
#ifdef TWICE
      for (int j = 0; j < 2; j++) {
#endif
        static int visits;
        printf("%d %d\n", i, ++visits);
#ifdef TWICE
      }
#endif
#ifdef EVEN
    } else
      printf("odd\n");
#endif
  }
}

// CHECK: if (cfg_EVEN
// CHECK: i % 2 == 0
// CHECK: if (cfg_TWICE) {
// CHECK: for (int j = 0; j < 2; j++) {

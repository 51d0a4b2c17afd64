// Each optional operand is guarded on its own, with the operator's neutral value.
// RUN: %compare %s --gcc | FileCheck %s
// @max-parses 6
int printf(const char *, ...);
int main(void) {
  int flags = 1
#ifdef READ
              | 2
#endif
#ifdef WRITE
              | 4
#endif
#ifdef SYNC
              | 8
#endif
      ;
  int ready = flags > 1
#ifdef READ
              && printf("readable\n")
#endif
#ifdef SYNC
              && flags & 4
#endif
      ;
  printf("%d %d\n", flags, ready);
}

// CHECK: | (cfg_READ ? 2 : 0)
// CHECK: | (cfg_WRITE ? 4 : 0)
// CHECK: | (cfg_SYNC ? 8 : 0)
// CHECK: && (!cfg_READ || (printf("readable\n")))

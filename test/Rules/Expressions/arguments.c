// The number of arguments varies, so the whole call is chosen.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
int main(void) {
  int size = 12, blocks = 300;
  printf("%d"
#ifdef OWNER
         " %s"
#endif
#ifdef RATIO
         " %.1f"
#endif
         "\n", size++
#ifdef OWNER
         , "root"
#endif
#ifdef RATIO
         , blocks / 100 + 0.5
#endif
  );
  return size > 0;
}

// CHECK: cfg_OWNER && cfg_RATIO
// CHECK-SAME: printf("%d"

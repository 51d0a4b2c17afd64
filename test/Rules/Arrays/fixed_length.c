// An automatic array with many lengths does not become one of variable length where the program could tell.
// RUN: %compare %s | FileCheck %s
// @features N=1..6
#include <stdio.h>
#include <string.h>
static char pooled[N];
static void clobber(void) { volatile char bytes[512]; for (int i = 0; i < 512; i++) bytes[i] = 'z'; }
static void outlives(void) {
  char *kept;
  { char text[N + 8]; strcpy(text, "hello"); kept = __builtin_alloca(16); strcpy(kept, text); }
  clobber();
  puts(kept);
}
static void typed(void) {
  int a[N], i = 0;
  __typeof__(a) b = {1}, *p = &a;
  static __typeof__(a) c;
  size_t size = sizeof p[i++];
  printf("%zu %zu %zu %d %d\n", size, sizeof b, sizeof c, i, _Generic(&a, int(*)[3]: 1, default: 0));
}
int main(void) {
  int measured[N];
  static int size = sizeof measured;
  outlives();
  typed();
  printf("%d %zu\n", size, __builtin_object_size(pooled, 0));
}

// CHECK: text_1[
// CHECK: int measured[{{.*}}cfg_N

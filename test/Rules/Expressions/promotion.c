// ?: promotes chars and decays arrays, which sizeof and typeof would see.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
static char left, right, first[3], second[3];
#ifdef MIRROR
#define SIDE right
#define ROW second
#else
#define SIDE left
#define ROW first
#endif
int main(void) {
  __typeof__(SIDE) copy = (char)300;
  printf("%zu %zu %zu %d\n", sizeof SIDE, sizeof ROW, sizeof copy, &ROW == &first);
}

// CHECK: cfg_MIRROR ? sizeof right : sizeof left
// CHECK-SAME: cfg_MIRROR ? sizeof second : sizeof first

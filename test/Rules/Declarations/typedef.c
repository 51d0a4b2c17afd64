// Everything of a varying type is copied, through pointers and further typedefs.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef LARGE
typedef long long offset;
#else
typedef short offset;
#endif
typedef offset *cursor;
static offset end = 30000;
static void advance(cursor at) { *at += 30000; }
int main(void) {
  advance(&end);
  printf("%lld %zu\n", (long long)end, sizeof(offset));
}

// CHECK: typedef offset_1 *cursor_1;
// CHECK: typedef offset_2 *cursor_2;
// CHECK: cfg_LARGE ? advance_1(&end_1) : advance_2(&end_2)

// __LINE__, __COUNTER__ and __FILE__ have the values that they have in the variant.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef WIDE
typedef long number;
#define HERE() printf("wide %d\n", __LINE__)
#else
typedef int number;
#define HERE() printf("%d\n", __LINE__)
#endif
static number first(number n) { return n + __COUNTER__ + __LINE__; }
int main(void) {
#ifdef EXTRA
  printf("%d\n", __COUNTER__);
#endif
  HERE();
  printf("%d %d %s\n", (int)first(0), __COUNTER__, __FILE__);
#line 500 "grammar.y"
  HERE();
  printf("%s\n", __FILE__);
}

// CHECK: return n + 0 + __LINE__;
// CHECK: cfg_EXTRA ? 2 : 1

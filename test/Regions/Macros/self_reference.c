// A macro that has been expanded does not expand again in the output.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
struct action { union { int handler; } as; };
static int depth = 3;
#define handler as.handler
#ifdef NESTED
#define depth (depth + 1)
#define GET(action) ((action).handler + depth)
#else
#define GET(action) (action).handler
#endif
int main(void) {
  struct action action;
  action.handler = depth;
#ifdef NESTED
  printf("%d\n", depth);
#endif
  printf("%d\n", GET(action) * depth);
}

// CHECK: #pragma push_macro("depth")
// CHECK-NEXT: #undef depth
// CHECK: #pragma pop_macro("depth")

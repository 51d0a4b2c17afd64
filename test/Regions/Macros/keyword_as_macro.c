// A macro that leaves its own name, and whose uses are all written out, is not defined in the output.
// RUN: %compare %s --gcc | FileCheck %s --implicit-check-not=push_macro
// @features TRACE
#ifdef TRACE
#define notrace __attribute__((no_instrument_function))
#else
#define notrace
#endif
#define inline inline __attribute__((unused)) notrace
static inline int one(void) { return 1; }
int main(void) { return one(); }

// CHECK: static inline {{.*}}int one(void)

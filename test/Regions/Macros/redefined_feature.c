// The source's own #define and #undef apply after the features.
// RUN: %compare %s --gcc | FileCheck %s
// @features TINY CACHE LOGGING
int printf(const char *, ...);
#ifdef TINY
#undef CACHE
#endif
#if defined(CACHE) && !defined(LOGGING)
#define LOGGING 2
#endif
int main(void) {
#ifdef CACHE
  printf("cache\n");
#endif
#if LOGGING > 1
  printf("implied\n");
#elif LOGGING
  printf("asked for\n");
#endif
}

// CHECK: if (!cfg_TINY && cfg_CACHE) {

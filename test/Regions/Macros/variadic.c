// Variadic macros, with GNU's comma and __VA_OPT__.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef PREFIX
#define LOG(format, ...) printf("log: " format "\n", ##__VA_ARGS__)
#elif defined(QUIET)
#define LOG(...)
#else
#define LOG(format, ...) printf(format "\n" __VA_OPT__(,) __VA_ARGS__)
#endif
int main(void) {
  int calls = 0;
  LOG("start");
  LOG("%d %d", ++calls, 2);
  return calls;
}

// CHECK: cfg_PREFIX ? printf("log: " "start" "\n") : printf("start" "\n"

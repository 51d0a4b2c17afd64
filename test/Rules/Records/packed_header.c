// A system header that is packed only at times cannot stay an #include.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef A
#pragma pack(push, 1)
#endif
#include <time.h>
#ifdef A
#pragma pack(pop)
#endif
int main(void) { printf("%zu\n", sizeof(struct tm)); }

// CHECK: struct tm_2

// A function of the program stands in for the library's in some configurations.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef OWN_ATOI
static int atoi(const char *text) { return *text - '0'; }
#else
int atoi(const char *);
#endif
int main(void) { printf("%d\n", atoi("42")); }

// CHECK: static int atoi_1(const char *text)
// CHECK: cfg_OWN_ATOI ? atoi{{(_[0-9]+)?}}("42") : atoi{{(_[0-9]+)?}}("42")

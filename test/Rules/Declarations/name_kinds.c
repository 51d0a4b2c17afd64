// One name is a type, an object or a macro, and the same tokens parse in different ways.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
static int value = 6;
#ifdef TYPE
typedef char unit;
#elif defined(OBJECT)
static int unit = 7;
#else
#define unit 9L
#endif
int main(void) { printf("%d %zu\n", (int)((unit) - value), sizeof(unit)); }

// CHECK: typedef char unit_1;
// CHECK: static int unit_2 = 7;
// CHECK: cfg_TYPE ? (int)((unit_1) - value) :

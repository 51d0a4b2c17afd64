// A pasted name varies with its pieces, and may be a macro itself.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#define PASTE_(a, b) a##b
#define PASTE(a, b) PASTE_(a, b)
#ifdef WIDE
#define BITS 32
#else
#define BITS 8
#endif
#define MAX_8 255
#define MAX_32 65536
static int width_8(void) { return 1; }
static int width_32(void) { return 4; }
int main(void) { printf("%d %d %d\n", PASTE(width_, BITS)(), PASTE(MAX_, BITS), PASTE(BITS, 0)); }

// CHECK: cfg_WIDE ? width_32() : width_8()
// CHECK-SAME: cfg_WIDE ? 320 : 80

// Both branches define one symbol in assembly, as Linux's EXPORT_SYMBOL does.
// RUN: %compare %s --gcc | FileCheck %s --implicit-check-not='in every configuration'
// @features FAST
#define EXPORT(name) __asm__(".pushsection .rodata\nexported_" #name ": .long 1\n.popsection")
#ifdef FAST
int speed(void) { return 2; }
EXPORT(speed);
#else
int speed(void) { return 1; }
EXPORT(speed);
#endif
int main(void) { return speed(); }

// CHECK: {{^}}EXPORT(speed);
// CHECK-NOT: EXPORT

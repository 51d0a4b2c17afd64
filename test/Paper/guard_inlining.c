// Rule 5: one statement under two conditions that exclude each other is written once.
// RUN: %compare %s --gcc | FileCheck %s
int puts(const char *);
int main(void) {
#if defined(USB) && !defined(PCI)
  puts("one bus");
#endif
#if defined(PCI) && !defined(USB)
  puts("one bus");
#endif
}

// CHECK: if ({{.*}}cfg_USB{{.*}}||{{.*}}cfg_USB
// CHECK-NEXT: puts("one bus");
// CHECK-NOT: puts("one bus");

// RUN: %reconfigure --cover --feature='[A-Z]*' --feature=LEVEL=0..9 --constraint='!(NET && USB)' %s > %t 2> %t.err
// RUN: count 3 < %t
// RUN: FileCheck %s --check-prefix=BROKEN < %t.err

// Together they compile every line, and each is valid.
// RUN: %reconfigure --feature='[A-Z]*' --feature=LEVEL=0..9 --constraint='!(NET && USB)' %s -o %t.c
// RUN: %clang %t.c -o %t.exe
// RUN: while read -r line; do RECONFIGURE=$line %t.exe || exit 1; done < %t | sort -u | count 6

#include <stdio.h>

int main(void) {
#ifdef NET
  puts("net");
#endif
#ifdef USB
  puts("usb");
#else
  puts("no usb");
#endif
#if LEVEL > 6
  puts("high");
#elif LEVEL == 3
  puts("three");
#else
  puts("other");
#endif
// BROKEN: warning: {{.*}}cover.c:[[@LINE+1]]: no configuration that compiles enters this region
#ifdef OLD
  puts(gone);
#endif
}

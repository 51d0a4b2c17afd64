// The program's own static functions may have the names of those that read the configuration.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
static int getenv(int n) { return n + 1; }
static int write = 2, exit = 3;
int main(void) {
#ifdef MORE
  write += getenv(exit);
#endif
  printf("%d\n", write);
}

// CHECK: static int getenv(int n)
// CHECK: write += getenv(exit);

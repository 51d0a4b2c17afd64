// A literal that fills an array cannot become a pointer.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef BETA
#define CHANNEL "beta"
#else
#define CHANNEL "ga"
#endif
struct release { char channel[4]; char end; };
int main(void) {
  char copy[] = CHANNEL;
  struct release release = {CHANNEL, 0};
  copy[0] -= 32;
  printf("%s %zu %.4s %c\n", copy, sizeof copy, release.channel, CHANNEL[1]);
}

// CHECK-DAG: char copy{{(_[0-9]+)?}}[] = "beta";
// CHECK-DAG: char copy{{(_[0-9]+)?}}[] = "ga";

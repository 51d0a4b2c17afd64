// A jump may pass an array of fixed length, so whatever selects the copy must not be passed with it.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef LONG_LINES
#define LINE 32
#else
#define LINE 8
#endif
int main(int count, char **words) {
  if (count)
    goto fill;
  char line[LINE];
fill:
  line[LINE - 1] = 'x';
  switch (count) {
    char word[LINE / 2];
  case 1:
    word[0] = line[LINE - 1];
    printf("%c %zu\n", word[0], sizeof word);
  }
}

// CHECK: goto fill;
// CHECK-DAG: line{{(_[0-9]+)?}}[8]
// CHECK-DAG: line{{(_[0-9]+)?}}[32]
// CHECK: fill:

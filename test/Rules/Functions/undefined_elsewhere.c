// A call in constant-dead code needs no definition, so the output must link without one.
// RUN: %compare %s --gcc | FileCheck %s
// @features FAST
int printf(const char *, ...);
#ifdef FAST
#define WORD 8
#else
#define WORD 4
#endif
void bad_word_size(void);
int main(void) {
  if (WORD != 4 && WORD != 8)
    bad_word_size();
  printf("%d\n", WORD);
}

// CHECK: if ((cfg_FAST ? 8 : 4) != 4 &&

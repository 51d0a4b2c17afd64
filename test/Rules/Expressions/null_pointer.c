// A choice between null pointer constants is not one itself, and void alternatives have no value.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef OLD
#define NONE 0
#define NOTE(text) (void)0
#else
#define NONE (1 - 1)
#define NOTE(text) printf(text)
#endif
int main(void) {
  char *name = NONE;
  int (*hook)(void) = name ? main : NONE;
  name == NONE ? NOTE("no name\n") : NOTE("name\n");
  return hook != NONE;
}

// CHECK: char *name = (cfg_OLD ? (char *) 0 : (char *) (1 - 1));

// Pieces are joined after their escapes are read, and one wide piece makes all of them wide.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
int main(void) {
  static const char bytes[] = "\x1"
#ifdef LETTER
                              "a"
#endif
                              "\0" "7?" "?/";
  for (unsigned i = 0; i < sizeof bytes; i++)
    printf("%d ", bytes[i]);
  printf("%zu\n", sizeof("ab"
#ifdef WIDE
                         L"c"
#endif
                         ));
}

// CHECK: "\x1"
// CHECK: "a"
// CHECK: cfg_WIDE ? sizeof("ab"

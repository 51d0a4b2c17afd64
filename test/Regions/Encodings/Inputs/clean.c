#ifdef ACCENT
#define WORD "caf@" \
             "s"
#else
#define WORD "tea"
#endif
// @features ACCENT LOUD
int printf(const char *, ...);
int main(void) {
  /* d@j@ vu */
#if defined(ACCENT) && \
    defined(LOUD)
  printf("LOUD ");
#endif
  printf("%s %zu %d\n", WORD, sizeof WORD, __LINE__);
}

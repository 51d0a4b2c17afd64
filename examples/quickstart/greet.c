#include <stdio.h>

#ifdef FRENCH
#define HELLO "Bonjour"
#else
#define HELLO "Hello"
#endif

int main(void) {
  const char *ending;
#ifdef SHOUT
  ending = "!";
#elif !defined(FRENCH)
  ending = ".";
#endif
  printf("%s%c\n", HELLO, *ending);
}

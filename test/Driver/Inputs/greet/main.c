#include "lib/greet.h"
#include <stdio.h>
int main(void) {
  printf("%s, %s\n", greeting(), whom());
  return 0;
}

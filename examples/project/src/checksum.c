#include "store.h"

unsigned checksum(const char *text) {
  unsigned sum = 0;
  while (*text)
    sum = (sum * 31 + (unsigned char)*text++) % 1000;
  return sum;
}

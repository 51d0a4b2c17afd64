/* Compresses and restores text-like bytes at several levels. */
#include "zlib.h"
#include <stdio.h>

enum { SIZE = 1 << 20 };
static unsigned char plain[SIZE], packed[2 * SIZE], restored[SIZE];

int main(void) {
  unsigned seed = 1;
  for (int i = 0; i < SIZE; i++) {
    seed = seed * 1103515245 + 12345;
    plain[i] = i > 300 && seed >> 29 ? plain[i - 37 - i / 64 % 200]
                                     : 'a' + (seed >> 16) % 20;
  }
  for (int round = 0; round < 12; round++) {
    uLongf size = sizeof packed, back = sizeof restored;
    compress2(packed, &size, plain, SIZE, 1 + round % 6);
    for (int i = 0; i < 4; i++)
      uncompress(restored, &back, packed, size);
    printf("%lu %lu\n", size, crc32(0, restored, (uInt)back));
  }
  return 0;
}

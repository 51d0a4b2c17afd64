#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The buffer has room for one optional byte, but there can be two. */
#if defined(SEQUENCE) || defined(CHECKSUM)
#define OVERHEAD 2
#else
#define OVERHEAD 1
#endif

static size_t encode(unsigned char *frame, const char *text) {
  size_t size = 0, length = strlen(text);
  frame[size++] = (unsigned char)length;
#ifdef SEQUENCE
  static unsigned char sent;
  frame[size++] = sent++;
#endif
  memcpy(frame + size, text, length);
  size += length;
#ifdef CHECKSUM
  unsigned char sum = 0;
  for (size_t i = 0; i < size; i++)
    sum += frame[i];
  frame[size++] = sum;
#endif
  return size;
}

int main(void) {
  unsigned char *frame = malloc(strlen("ping") + OVERHEAD);
  printf("%zu bytes\n", encode(frame, "ping"));
  free(frame);
}

#pragma once
#include "config.h"

struct note {
  const char *text;
#ifdef WITH_HISTORY
  const char *earlier;
#endif
#ifdef WITH_CHECKSUM
  unsigned sum;
#endif
};

void write_note(struct note *note, const char *text);
void undo(struct note *note);
unsigned checksum(const char *text);

#ifdef LONG_WINDOW
#define WINDOW 8
#else
#define WINDOW 4
#endif

static int samples[WINDOW];

int main(void) {
  int sum = 0, count = 0;
#ifdef WARM_UP
  /* Skips the whole of the short window. */
  int first = 4;
#else
  int first = 0;
#endif
  for (int i = first; i < WINDOW; i++) {
    sum += samples[i];
    count++;
  }
  return sum / count;
}

#include <stdio.h>

static void log_line(int level, const char *text) {
#ifdef LOG_TIME
  static int ticks;
  FILE *stream = level ? stderr : stdout;
  fprintf(stream, "[%d] ", ++ticks);
#endif
#ifdef LOG_COLOR
  /* Compiles only because the default build has LOG_TIME as well. */
  fprintf(stream, "\033[%dm", 32 - level);
#endif
  puts(text);
}

int main(void) { log_line(0, "started"); }

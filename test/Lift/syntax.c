// A syntax error spoils only its configurations, and nothing is learned from the recovery.
// RUN: %compare %s --gcc | FileCheck %s
int puts(const char *);
int main(void) {
#ifdef GUARD
  if (puts("guard")) {
#endif
    puts("work");
#ifdef CLOSE
  }
#endif
#ifdef MORE
  puts("more");
#endif
}

// CHECK: error: extraneous closing brace ('}') [compile] when !GUARD && CLOSE{{$}}
// CHECK: error: expected '}' [compile] when GUARD && !CLOSE{{$}}
// CHECK: if (cfg_MORE) {

// An error has the exact condition, although the use and the declaration are far apart.
// RUN: %compare %s --gcc | FileCheck %s
#if defined(CACHE) || defined(DEBUG)
static int hits;
#endif
int main(void) {
#ifdef STATS
  return hits;
#endif
}

// CHECK: :8: error: use of undeclared identifier 'hits' [compile] when !CACHE && !DEBUG && STATS{{$}}

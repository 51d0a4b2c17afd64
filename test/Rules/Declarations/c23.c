// constexpr, auto, typeof, attributes, a fixed enum type and #elifdef.
// RUN: %compare %s | FileCheck %s
// @features WIDE TINY
// @flags -std=c23
int printf(const char *, ...);
#ifdef WIDE
constexpr long limit = 1'000;
#elifdef TINY
constexpr unsigned _BitInt(4) limit = 3;
#else
constexpr int limit = 0b1010;
#endif
enum mode : typeof(limit + 0) { OFF, ON = limit };
int main() {
  [[maybe_unused]] auto copy = limit;
  char buffer[limit] = {};
  static_assert(limit > 2);
  printf("%zu %zu %zu %d\n", sizeof copy, sizeof buffer, sizeof(enum mode), (int)ON);
}

// CHECK: constexpr long limit{{(_[0-9]+)?}} = 1'000;
// CHECK: constexpr int limit{{(_[0-9]+)?}} = 0b1010;

// Two heads share one body.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef SCALED
static int area(int width, int height, int scale) {
  width *= scale;
#else
static int area(int width, int height) {
#endif
  return width * height;
}
int main(void) {
  return area(2, 3
#ifdef SCALED
              , 4
#endif
  );
}

// CHECK: static int area_1(int width, int height, int scale) {
// CHECK: static int area_2(int width, int height) {
// CHECK: cfg_SCALED ? area_1(2, 3

// An inner length is part of the type of each row, and of a parameter.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef ALPHA
#define CHANNELS 4
#else
#define CHANNELS 3
#endif
#ifdef TALL
#define ROWS 3
#else
#define ROWS 2
#endif
typedef unsigned char pixel[CHANNELS];
static int second(pixel rows[]) { return rows[1][0]; }
int main(void) {
  pixel image[ROWS] = {1, 2, 3, 4, 5, 6};
  printf("%d %zu %zu\n", second(image), sizeof image, sizeof image[0]);
}

// CHECK-DAG: typedef unsigned char pixel_{{[12]}}[4];
// CHECK-DAG: typedef unsigned char pixel_{{[12]}}[3];
// CHECK: static int second_1(
// CHECK: static int second_2(

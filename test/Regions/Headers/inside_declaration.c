// A file is included inside an enum, an initializer and a function.
// RUN: %compare %s --gcc | FileCheck %s
// @features GREEN
int printf(const char *, ...);
enum {
#define COLOR(name) color_##name,
#include "Inputs/colors.def"
};
static const char *names[] = {
#define COLOR(name) #name,
#include "Inputs/colors.def"
};
int main(void) {
#define COLOR(name) printf("%d %s\n", color_##name, names[color_##name]);
#include "Inputs/colors.def"
}

// CHECK: "green"
// CHECK: if (cfg_GREEN) {

// A table with a few optional rows has a copy for each variant.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
static int start(void) { return 1; }
#ifdef RELOAD
static int reload(void) { return 2; }
#endif
static const struct command {
  const char *name;
  int (*run)(void);
} commands[] = {
    {"start", start},
#ifdef RELOAD
    {"reload", reload},
#endif
#ifdef ALIASES
    {"up", start},
#endif
    {0}};
int main(void) {
  for (const struct command *c = commands; c->name; c++)
    printf("%s %d\n", c->name, c->run());
  return sizeof commands / sizeof *commands;
}

// CHECK: commands_1[] = {
// CHECK: commands_4[] = {
// CHECK-NOT: commands_5

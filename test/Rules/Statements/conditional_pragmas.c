// A conditional pragma that is left out has a caveat, whatever words its operands have. Only a hint goes in silence.
// RUN: %reconfigure %s -o %t.c --report=%t.json
// RUN: FileCheck %s --input-file=%t.json --check-prefix=CAVEAT --implicit-check-not='#pragma'
// RUN: %compare %s | FileCheck %s --implicit-check-not='{{^}}#pragma {{clang section|omp|region}}'
// @features A
#ifdef A
// CAVEAT: '#pragma clang section bss=\"region1\"' holds only in some configurations
#pragma clang section bss="region1"
// CAVEAT: '#pragma clang section data=\"loop_data\"' holds only
#pragma clang section data="loop_data"
// CAVEAT: '#pragma clang section rodata=\"no diagnostic here\"' holds only
#pragma clang section rodata="no diagnostic here"
// CAVEAT: '#pragma redefine_extname set_visibility show' holds only
#pragma redefine_extname set_visibility show
// CAVEAT: '#pragma marker on' holds only
#pragma marker on
#pragma region counters
#pragma GCC visibility push(default)
#endif
int counter;
#ifdef A
#pragma GCC visibility pop
#pragma endregion
#endif

// One that always holds stays, though the text after it is left out.
// CHECK: #pragma weak event_loop
#pragma weak event_loop
#ifdef A
_Static_assert(1, "");
#endif
void event_loop(void);

int main(void) {
#ifdef A
// CAVEAT: '#pragma omp taskloop' holds only
#pragma omp taskloop
#endif
  for (int i = 0; i < 4; i++)
    counter += i;
#ifdef A
#pragma nounroll
#endif
  for (int i = 0; i < 4; i++)
    counter += i;
  return counter + (event_loop != 0);
}

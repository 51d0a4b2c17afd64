//===- Startup.cpp - What runs before the program -------------------------===//

#include "Runtime/Startup.h"

namespace reconfigure::rewriting {

void StartupCode::requireHelpers() {
  if (std::exchange(HasHelpers, true))
    return;
  std::string &Preamble = Side.Preamble;
  Preamble +=
      R"(#define reconfigure_helper static __inline__ __attribute__((__unused__))
reconfigure_helper void reconfigure_copy(const volatile void *to, const void *from, unsigned long size) {
  while (size--) ((char *)to)[size] = ((const char *)from)[size];
}
reconfigure_helper void reconfigure_clear(const volatile void *to, unsigned long size) {
  while (size--) ((char *)to)[size] = 0;
}
reconfigure_helper unsigned long reconfigure_append(const void *to, unsigned long size, unsigned long at,
                                                    const char *piece, unsigned long length) {
  for (; length && at < size; length--) ((char *)to)[at++] = *piece++;
  return at;
}
reconfigure_helper unsigned long reconfigure_longer(unsigned long a, unsigned long b) { return a > b ? a : b; }
)";
  if (Kind != Dialect::Run) {
    Preamble += "#define reconfigure_done(state) (state)[1]\n#define "
                "reconfigure_finish(state) ((state)[1] = 1)\n";
    return;
  }
  Preamble += R"(reconfigure_helper int reconfigure_done(char *state) {
  if (!__atomic_load_n(state + 1, __ATOMIC_ACQUIRE) && !__atomic_test_and_set(state, __ATOMIC_ACQUIRE)) return 0;
  while (!__atomic_load_n(state + 1, __ATOMIC_ACQUIRE)) {}
  return 1;
}
#define reconfigure_finish(state) __atomic_store_n((state) + 1, 1, __ATOMIC_RELEASE)
)";
}

llvm::StringRef StartupCode::string(const std::string &Statements,
                                    uint64_t Size) {
  llvm::StringRef &Name = KnownStrings[Statements];
  if (!Name.empty())
    return Name;
  requireHelpers();
  Name = Names.permanent("reconfigure_text");
  std::string Function = (Name + "_fill").str();
  Side.Preamble += ("static char *" + Name + ";\nstatic void " + Function +
                    "(void) {\n  static char all[" + llvm::Twine(Size) +
                    "];\n  char *p = all + " + llvm::Twine(Size - 1) + ";\n" +
                    Statements + "  " + Name + " = p;\n}\n")
                       .str();
  Journal::Permanent AsThePreambleIs(Log);
  call(Strings, Function);
  return Name;
}

// Firmware can use a record before anything else has run, so there a table is
// filled at its first use. An interrupt that does so too writes the same
// values.
void StartupCode::defineTable(llvm::StringRef Name, size_t Count,
                              llvm::StringRef Last,
                              const llvm::Twine &Statements) {
  std::string Fill = (Name + "_fill").str();
  Side.Preamble +=
      ("static long " + Name + "[" + llvm::Twine(Count) + "];\nstatic void " +
       Fill + "(void) {\n" + Statements + "}\n")
          .str();
  if (Kind == Dialect::Run)
    return call(Tables, Fill);
  Side.Preamble +=
      ("reconfigure_helper const long *" + Name + "_filled(void) { if (!" +
       Last + ") " + Fill + "(); return " + Name + "; }\n")
          .str();
}

std::string StartupCode::tableText(llvm::StringRef Name) const {
  return (Name + (Kind == Dialect::Run ? "" : "_filled()")).str();
}

std::string StartupCode::statements() const {
  std::string Text;
  for (const TrackedList<std::string> &Each : Calls)
    for (const std::string &Name : *Each)
      Text += "  " + Name + "();\n";
  return Text;
}

std::string warningSuppressions() {
  std::string Text = "#ifdef __clang__\n#pragma clang diagnostic ignored "
                     "\"-Weverything\"\n#else\n";
  for (llvm::StringRef Name : {"pragmas",
                               "pedantic",
                               "unused-variable",
                               "unused-function",
                               "unused-label",
                               "unused-value",
                               "unused-but-set-variable",
                               "unused-const-variable",
                               "unused-local-typedefs",
                               "unused-parameter",
                               "maybe-uninitialized",
                               "uninitialized",
                               "return-type",
                               "implicit-fallthrough",
                               "switch",
                               "switch-unreachable",
                               "sign-compare",
                               "missing-braces",
                               "missing-field-initializers",
                               "missing-prototypes",
                               "missing-declarations",
                               "format",
                               "format-security",
                               "format-nonliteral",
                               "declaration-after-statement",
                               "vla",
                               "cast-qual",
                               "shadow",
                               "misleading-indentation",
                               "redundant-decls",
                               "address",
                               "array-bounds",
                               "int-in-bool-context",
                               "parentheses"})
    Text += ("#pragma GCC diagnostic ignored \"-W" + Name + "\"\n").str();
  return Text + "#endif\n";
}

} // namespace reconfigure::rewriting

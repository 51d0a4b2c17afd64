//===- Dialect.cpp - Choosing the configuration for an analyzer -----------===//
//
// An analyzer's dialect leaves each feature open, and assumes the model once,
// in a function that the entry function calls first:
//
//   static int cfg_NET;
//   static void reconfigure_start(void) {
//     cfg_NET = __VERIFIER_nondet_int();
//     if (cfg_NET < 0 || cfg_NET > 1) abort();
//   }
//
// Clang's and GCC's analyzers forget a global at each unknown call, unless it
// is const. So their features are `extern const`, and are never defined.
//
//===----------------------------------------------------------------------===//

#include "Runtime/DialectParts.h"

using namespace llvm;
using namespace reconfigure::dialect;

namespace reconfigure {
namespace {

/// How one kind of tool spells "any value" and "this path does not exist".
struct Vocabulary {
  StringRef Declarations, WideDeclaration;
  StringRef Any, AnyWide, Stop;
};

Vocabulary vocabulary(Dialect Kind) {
  switch (Kind) {
  case Dialect::FramaC:
    return {"/*@ assigns \\result \\from \\nothing; */\n"
            "int reconfigure_any(void);\n"
            "/*@ assigns \\nothing; ensures \\false; */\n"
            "void reconfigure_stop(void);\n",
            "/*@ assigns \\result \\from \\nothing; */\n"
            "reconfigure_long reconfigure_any_long(void);\n",
            "reconfigure_any()", "reconfigure_any_long()",
            "reconfigure_stop()"};
  case Dialect::SVComp:
    return {"int __VERIFIER_nondet_int(void);\nvoid abort(void);\n",
            "reconfigure_long __VERIFIER_nondet_longlong(void);\n",
            "__VERIFIER_nondet_int()", "__VERIFIER_nondet_longlong()",
            "abort()"};
  case Dialect::LLBMC:
    return {"int __llbmc_nondef_int(void);\nvoid __llbmc_assume(int);\n",
            "reconfigure_long __llbmc_nondef_long_long(void);\n",
            "__llbmc_nondef_int()", "__llbmc_nondef_long_long()",
            "__llbmc_assume(0)"};
  case Dialect::Clang:
  case Dialect::Run:
  case Dialect::Firmware:
    return {"", "", "", "", "__builtin_unreachable()"};
  }
  llvm_unreachable("all dialects are listed");
}

/// The configurations that the analyzer must not consider. Constraints that
/// cannot bear on what the code reads would only cost it time.
std::vector<Formula> excluded(const Runtime &R, Objects &Names) {
  std::vector<Formula> Excluded;
  auto Exclude = [&](const Formula &F) {
    Excluded.push_back(F);
    for (const std::string &Name : F.names())
      Names.add(Name);
  };
  for (const Refusal &Refused : R.Refusals)
    if (Refused.UnlessLinked.empty() && !Refused.When.isFalse())
      Exclude(Refused.When);
  if (!R.Model)
    return Excluded;
  for (const auto &Group :
       linkedConstraints(R.Model->Constraints, [](StringRef) { return true; }))
    if (any_of(Group, [&](const Constraint *C) {
          return any_of(C->Condition.names(), [&](const std::string &Name) {
            return Names.all().contains(Name);
          });
        }))
      for (const Constraint *C : Group)
        Exclude(!C->Condition);
  return Excluded;
}

void writeOpenDialect(const Runtime &R, raw_ostream &OS) {
  Vocabulary Words = vocabulary(R.Kind);
  bool Constant = R.Kind == Dialect::Clang;
  Objects Names(R);
  std::vector<Formula> Excluded = excluded(R, Names);

  // An entry function that calls itself must not choose again.
  std::string Once = Constant ? ""
                              : "  static int reconfigure_done;\n"
                                "  if (reconfigure_done) return;\n"
                                "  reconfigure_done = 1;\n";
  std::string Choices, Body;
  raw_string_ostream Choose(Choices), Start(Body);
  bool Wide = false;
  for (const auto &[Name, O] : Names.all()) {
    Wide |= isWide(O.Values);
    if (!Constant)
      Choose << "  " << O.Name << " = "
             << (isWide(O.Values) ? Words.AnyWide : Words.Any) << ";\n";
    Choose << "  if (" << O.Name << " < " << literal(O.Values.Low) << " || "
           << O.Name << " > " << literal(O.Values.High) << ") " << Words.Stop
           << ";\n";
  }
  for (const Formula &F : Excluded) {
    std::vector<std::string> Before;
    std::string When = Names.print(F, Before);
    for (const std::string &Statement : Before)
      Start << "  " << Statement << '\n';
    Start << "  if (" << When << ") " << Words.Stop << ";\n";
  }
  for (const std::string &Startup : R.Startups)
    Start << "  " << Startup << "();\n";

  OS << "/* The features are left open, for an analyzer. */\n";
  if (StringRef(Body).contains("reconfigure_long") || Wide)
    OS << LongTypedef;
  OS << Words.Declarations << (Wide ? Words.WideDeclaration : "")
     << Names.declareParts();
  for (const auto &[Name, O] : Names.all())
    OS << (Constant             ? "extern const "
           : R.Shared && O.Read ? ""
                                : "static ")
       << typeOf(O.Values) << ' ' << O.Name << ";\n";
  for (const std::string &Startup : R.Startups)
    OS << (R.Shared ? "" : "static ") << "void " << Startup << "(void);\n";
  std::vector<StringRef> Quiet = {"type-limits"};
  append_range(Quiet, ConditionWarnings);
  bool Pragmas = Wide || !Excluded.empty();
  if (Pragmas)
    pushWarnings(Quiet, OS);
  StringRef Linkage = R.Shared ? "" : "__attribute__((__unused__)) static ";
  if (R.Kind == Dialect::FramaC)
    OS << Linkage << "void reconfigure_choose(void) {\n"
       << Once << std::exchange(Choices, "") << "}\n";
  OS << Linkage << "void reconfigure_start(void) {\n"
     << Once << Choices << Body << "}\n"
     << (Pragmas ? StringRef(PopWarnings) : "");
}

std::string definitions(const Runtime &R) {
  std::string Text;
  raw_string_ostream OS(Text);
  if (R.Kind == Dialect::Run)
    writeRunDialect(R, OS);
  else if (R.Kind == Dialect::Firmware)
    writeFirmwareDialect(R, OS);
  else
    writeOpenDialect(R, OS);
  return Text;
}

} // namespace

std::string prologue(const Runtime &R) {
  if (!R.Shared)
    return definitions(R);
  std::string Text;
  raw_string_ostream OS(Text);
  if (any_of(R.Features, isWide))
    OS << LongTypedef;
  // A compiler can take the read of a constant out of a loop. Nothing in the
  // unit runs before the values are set.
  bool Constant = R.Kind == Dialect::Clang || R.Kind == Dialect::Run ||
                  R.Kind == Dialect::Firmware;
  for (const Feature &F : R.Features)
    OS << (Constant ? "extern const " : "extern ") << typeOf(F) << ' '
       << R.Prefix
       << F.Name
       // A unit that has such a name of its own reads the feature by another.
       << (R.Prefix == "cfg_" ? "" : " __asm__(\"cfg_" + F.Name + "\")")
       << ";\n";
  if (R.Kind == Dialect::FramaC)
    OS << "void reconfigure_choose(void);\n";
  if (R.Kind != Dialect::Run)
    OS << "void reconfigure_start(void);\n";
  return Text;
}

std::string epilogue(const Runtime &) { return ""; }

std::string entryStatements(const Runtime &R) {
  if (R.Kind == Dialect::Run)
    return "";
  if (R.Kind != Dialect::FramaC)
    return "reconfigure_start();";
  // The model relates features, which Eva can hold only once they are split.
  std::string Text = "reconfigure_choose();";
  // Eva keeps the values of a split feature apart to the end of the function.
  // Splits multiply, so the features past this many states are left to -slevel.
  constexpr uint64_t MaxStates = 32;
  uint64_t States = 1;
  for (const Feature &F : R.Features) {
    uint64_t Span = uint64_t(F.High) - uint64_t(F.Low);
    if (Span >= MaxStates || States * (Span + 1) > MaxStates)
      continue;
    States *= Span + 1;
    Text += " /*@ split " + R.Prefix + F.Name + "; */ ;";
  }
  return Text + " reconfigure_start();";
}

std::string runtimeUnit(const Runtime &R) {
  Runtime Shared = R;
  Shared.Shared = true;
  return definitions(Shared);
}

ArrayRef<StringRef> runtimeImports(Dialect Kind) {
  static constexpr StringRef Run[] = {"environ", "fopen",     "fgetc",
                                      "ferror",  "fclose",    "writev",
                                      "_Exit",   "getrlimit", "setrlimit"};
  static constexpr StringRef SVComp[] = {"abort", "__VERIFIER_nondet_int",
                                         "__VERIFIER_nondet_longlong"};
  static constexpr StringRef LLBMC[] = {"__llbmc_assume", "__llbmc_nondef_int",
                                        "__llbmc_nondef_long_long"};
  switch (Kind) {
  case Dialect::Run:
    return Run;
  case Dialect::SVComp:
    return SVComp;
  case Dialect::LLBMC:
    return LLBMC;
  case Dialect::Clang:
  case Dialect::FramaC:
  case Dialect::Firmware:
    return {};
  }
  llvm_unreachable("all dialects are listed");
}

} // namespace reconfigure

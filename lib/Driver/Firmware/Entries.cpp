//===- Entries.cpp - The names by which assembly enters C -----------------===//

#include "../Rewrite/Runtime/Stubs.h"
#include "Firmware/Firmware.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/MemoryBuffer.h"

using namespace llvm;

namespace reconfigure {
namespace {

/// An external name that some unit defines, and that code which is not
/// rewritten has too.
struct Entry {
  bool Function = false;
  /// No definition keeps the name.
  bool Renamed = true;
  bool AllWeak = true;
  /// The C library has it, where the program does not.
  bool System = false;
  Unit *Definer = nullptr;
  Place Where;

  bool needsStub() const { return Function && Renamed && !System; }
};

std::string assemblyText(const Unit &U) {
  if (U.Build.Lang != Language::Assembly)
    return "";
  auto Buffer = MemoryBuffer::getFile(U.Build.File);
  return Buffer ? (*Buffer)->getBuffer().str() : "";
}

Libraries namesOutsideC(const Run &R) {
  Libraries Outside;
  for (const Unit &U : R.P.PassedThrough)
    Outside.addAssembly(assemblyText(U));
  addLinkerScripts(R.S.Opts, R.P, Outside);
  return Outside;
}

std::map<std::string, Entry> findEntries(Run &R, const Libraries &Outside) {
  StringSet<> InAssembly;
  for (const Unit &U : R.P.Units)
    for (const Symbol &Sym : U.Result.Symbols)
      if (Sym.InAssembly)
        InAssembly.insert(Sym.Name);
  std::map<std::string, Entry> Entries;
  for (Unit &U : R.P.Units)
    for (const Symbol &Sym : U.Result.Symbols) {
      if (Sym.Name == "main" ||
          !(InAssembly.contains(Sym.Name) || Outside.linksByName(Sym.Name)))
        continue;
      for (const SymbolDefinition &D : Sym.Definitions) {
        Entry &E = Entries[Sym.Name];
        E.Function |= Sym.Function;
        E.Renamed &= D.LinkName != Sym.Name;
        E.AllWeak &= D.Weak;
        E.System |= Sym.System;
        if (!E.Definer)
          std::tie(E.Definer, E.Where) = std::pair(&U, D.Where);
      }
    }
  return Entries;
}

/// The words of the instructions that start-up code has before it runs the
/// constructors.
Libraries namesBeforeConstructors(StringRef Assembly) {
  Libraries Early;
  for (StringRef Line : split(Assembly, '\n')) {
    if (Line.ltrim().starts_with("."))
      continue;
    Early.addSource(Line);
    if (Early.mentions("__libc_init_array") || Early.mentions("_start"))
      return Early;
  }
  return {};
}

void warnOfEarlyCode(Run &R, const std::map<std::string, Entry> &Entries) {
  std::string Advice = " before the configuration is chosen, with every "
                       "feature unset; use --dialect=firmware";
  for (const Unit &U : R.P.PassedThrough) {
    Libraries Early = namesBeforeConstructors(assemblyText(U));
    for (const auto &[Name, E] : Entries)
      if (E.Function && Early.mentions(Name))
        E.Definer->Result.Caveats.push_back(
            {E.Where, "start-up code calls '" + Name + "'" + Advice});
  }
  for (Unit &U : R.P.Units)
    for (const Symbol &Sym : U.Result.Symbols)
      if (Sym.Name == "__libc_init_array" && Sym.Referenced)
        U.Result.Caveats.push_back(
            {Sym.FirstUse, "the code up to this call runs" + Advice});
}

} // namespace

std::string entryStubs(Run &R, const RuntimeScope &Scope, StringRef Prefix) {
  if (Scope.Plan->Dispatched.empty())
    return "";
  Libraries Outside = namesOutsideC(R);
  std::string Text;
  size_t Count = 0;
  auto Return = [&](StringRef Symbol, bool MayLack) {
    std::string Name = "reconfigure_target" + utostr(Count++);
    Text += "void " + Name + "(void) __asm__(\"" + Symbol.str() +
            (MayLack ? "\") __attribute__((__weak__));\n" : "\");\n");
    return "return " + Name + ";\n";
  };
  for (const auto &[Name, E] : findEntries(R, Outside)) {
    auto Providers = Scope.Plan->Dispatched.find(Name);
    if (!E.needsStub() || Providers == Scope.Plan->Dispatched.end())
      continue;
    std::string Choice;
    for (const LinkPlan::Provider &P : Providers->second)
      Choice +=
          "  if (" + P.When.str(Prefix) + ") " + Return(P.LinkName, false);
    StringRef Provided = Outside.defaultOf(Name).value_or("");
    Choice += "  " + Return(Provided.empty() ? "reconfigure_default_" + Name
                                             : Provided.str(),
                            Provided.empty());
    Text += defineStub(Name, Choice, E.AllWeak);
  }
  return Text;
}

std::optional<std::string> assemblyWithDefaults(Run &R, const Unit &U) {
  std::string Source = assemblyText(U), Aliases;
  Libraries Own;
  Own.addAssembly(Source);
  for (const auto &[Name, E] : findEntries(R, Own))
    if (E.needsStub() && !E.AllWeak && Own.linksByName(Name))
      Aliases += ".ifdef " + Name + "\n.weak " + Name +
                 ", reconfigure_default_" + Name +
                 "\n.set reconfigure_default_" + Name + ", " + Name +
                 "\n.endif\n";
  if (Aliases.empty())
    return std::nullopt;
  // The assembler reads nothing after `.end`.
  std::string Text;
  for (StringRef Line : split(Source, '\n')) {
    if (Line.trim().equals_insensitive(".end"))
      break;
    Text += Line.str() + "\n";
  }
  return Text + Aliases;
}

void warnOfAssembly(Run &R) {
  std::map<std::string, Entry> Entries = findEntries(R, namesOutsideC(R));
  for (const auto &[Name, E] : Entries) {
    const std::vector<std::string> &Flags = E.Definer->Cmd.Flags;
    bool HasStubs = none_of(Flags, [](StringRef Flag) {
      return Flag == "-m32" ||
             (Flag.consume_front("--target=") && !Flag.starts_with("arm-") &&
              !Flag.starts_with("armv") && !Flag.starts_with("thumb") &&
              !Flag.starts_with("x86_64"));
    });
    if (E.Renamed && !E.needsStub())
      E.Definer->Result.Caveats.push_back(
          {E.Where, "assembly or a linker script names '" + Name +
                        "', whose definitions have other names in the output"});
    else if (E.Renamed && !HasStubs)
      E.Definer->Result.Caveats.push_back(
          {E.Where, "assembly reaches '" + Name +
                        "' through a function in C, which passes on no "
                        "arguments and does not suit an `interrupt` or `naked` "
                        "function"});
  }
  if (R.S.Opts.Rewrite.Kind == Dialect::Run && isBareMetal(R.P) &&
      any_of(R.P.Units, [](auto &U) { return !U.Result.Features.empty(); }))
    warnOfEarlyCode(R, Entries);
}

} // namespace reconfigure

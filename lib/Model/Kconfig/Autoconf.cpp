//===- Autoconf.cpp - The files that Kconfig generates --------------------===//
//
// autoconf.h for all configurations at once, and the .config of one.
//
//===----------------------------------------------------------------------===//

#include "Kconfig/Autoconf.h"
#include "Directives.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;

namespace reconfigure {

static bool isSwitch(const KconfigOption &O) {
  return O.Type == KconfigOption::Bool || O.Type == KconfigOption::Tristate;
}

static StringRef inactiveValue(const KconfigOption &O) {
  return O.Type == KconfigOption::String ? "\"\"" : "0";
}

bool isBusyBoxHeader(const TextFile &Autoconf) {
  return StringRef(Autoconf.Text).contains("#define IF_NOT_");
}

bool definesOffAsZero(const TextFile &Autoconf, const kconfig::Rules &Tree) {
  StringSet<> Zeros;
  for (const Directive &D : findDirectives(Autoconf.Text))
    if (D.Keyword == "define" && !D.Commented &&
        StringRef(D.Rest).trim() == "0")
      Zeros.insert(D.Name);
  return any_of(Tree.Symbols, [&](const kconfig::Symbol &S) {
    return S.IsOption && S.isSwitch() && Zeros.contains(Tree.Prefix + S.Name);
  });
}

std::string preprocessorTest(const Formula &F, const FeatureModel &Model) {
  return F
      .substitute([&](StringRef Name) {
        // A switch that is 0 when it is off is always defined.
        return Formula::name(Model.lookup(Name).Boolean &&
                                     !Model.Inactive.contains(Name.str())
                                 ? "defined(" + Name.str() + ")"
                                 : Name.str());
      })
      .str();
}

static void deriveBusyBoxMacros(StringRef Name, raw_ostream &OS) {
  OS << formatv(R"(#ifdef CONFIG_{0}
#define ENABLE_{0} 1
#ifdef MAKE_SUID
#define IF_{0}(...) __VA_ARGS__ "CONFIG_{0}"
#else
#define IF_{0}(...) __VA_ARGS__
#endif
#define IF_NOT_{0}(...)
#else
#define ENABLE_{0} 0
#define IF_{0}(...)
#define IF_NOT_{0}(...) __VA_ARGS__
#endif
)",
                Name);
}

static void deriveValue(const KconfigTree &Tree, const KconfigOption &O,
                        raw_ostream &OS) {
  if (O.Free && O.Cases.front().When.isTrue())
    return;
  StringRef Keyword = "#if ";
  for (const KconfigOption::Case &C : O.Cases) {
    OS << std::exchange(Keyword, "#elif ")
       << preprocessorTest(C.When, Tree.Model) << '\n';
    if (!O.Free)
      OS << "#define " << O.Name << ' ' << C.Value << '\n';
  }
  if (O.Free || Tree.KeepsInactive)
    OS << "#else\n";
  if (O.Free)
    OS << "#undef " << O.Name << '\n';
  if (Tree.KeepsInactive)
    OS << "#define " << O.Name << ' ' << inactiveValue(O) << '\n';
  OS << "#endif\n";
}

/// \p Autoconf without the definitions of \p Replaced.
static std::string without(const TextFile &Autoconf,
                           const StringSet<> &Replaced) {
  std::string Blanked = Autoconf.Text;
  std::vector<Directive> All = findDirectives(Blanked);
  for (auto [I, D] : enumerate(All)) {
    if (D.sets() && Replaced.contains(D.Name))
      blank(Blanked, D);
    // BusyBox's `#ifdef MAKE_SUID`, with one definition in either branch.
    if (D.opens() && I + 4 < All.size() && All[I + 2].Keyword == "else" &&
        All[I + 4].Keyword == "endif" && Replaced.contains(All[I + 1].Name) &&
        Replaced.contains(All[I + 3].Name))
      for (size_t Part : {I, I + 2, I + 4})
        blank(Blanked, All[Part]);
  }
  std::string Text;
  for (StringRef Line : split(StringRef(Blanked).rtrim(), '\n'))
    Text.append(Line.rtrim()).push_back('\n');
  return Text;
}

/// The macros that autoconf.h cannot give one value.
static StringSet<> varyingMacros(const KconfigTree &Tree) {
  StringSet<> Names;
  for (const KconfigOption &O : Tree.Options) {
    if (O.Free || !O.Cases.empty())
      Names.insert(O.Name);
    if (O.Free && O.Type == KconfigOption::Tristate)
      Names.insert(O.Name + "_MODULE");
  }
  return Names;
}

std::string overrideAutoconf(const KconfigTree &Tree, const TextFile &Autoconf,
                             const Configuration &Forced) {
  bool BusyBox = isBusyBoxHeader(Autoconf);
  StringSet<> Replaced = varyingMacros(Tree);
  std::string Derived, Switches;
  raw_string_ostream OS(Derived);
  for (const auto &[Name, Value] : Forced)
    Switches += (Value ? "#define " + Name + " 1\n" : "#undef " + Name + "\n");
  for (const KconfigOption &O : Tree.Options) {
    if (!Replaced.contains(O.Name))
      continue;
    if (!isSwitch(O)) {
      deriveValue(Tree, O, OS);
    } else if (StringRef Bare = O.Name;
               BusyBox && Bare.consume_front("CONFIG_")) {
      for (StringRef Prefix : {"ENABLE_", "IF_", "IF_NOT_"})
        Replaced.insert((Prefix + Bare).str());
      deriveBusyBoxMacros(Bare, OS);
    } else if (Tree.Model.Inactive.contains(O.Name)) {
      Switches += formatv("#ifndef {0}\n#define {0} 0\n#endif\n", O.Name);
    }
  }
  // The header may have no guard, so a second reading must give the same.
  return without(Autoconf, Replaced) + Switches + Derived;
}

std::string deriveAutoconf(const KconfigTree &Tree, FeatureModel &Model) {
  std::string Text;
  for (const KconfigOption &O : Tree.Options) {
    if (O.Free)
      continue;
    for (const KconfigOption::Case &C : O.Cases)
      Model.Derived[O.Name].push_back({C.When, C.Value});
    if (!O.Cases.empty() || O.Value.empty() || O.Value == "n")
      continue;
    Text += "#define " + O.Name +
            (!isSwitch(O)     ? " " + O.Value
             : O.Value == "m" ? "_MODULE 1"
                              : " 1") +
            "\n";
  }
  return Text;
}

static void printSetting(StringRef Name, StringRef Value, raw_ostream &OS) {
  if (Value == "n")
    OS << "# " << Name << " is not set\n";
  else if (!Value.empty())
    OS << Name << '=' << Value << '\n';
}

static std::string valueIn(const KconfigTree &Tree, const KconfigOption &O,
                           const Configuration &Config) {
  if (isSwitch(O))
    return Tree.isYes(O.Name).holds(Config) ? "y"
           : O.Type == KconfigOption::Tristate &&
                   Tree.isModule(O.Name).holds(Config)
               ? "m"
               : "n";
  for (const KconfigOption::Case &C : O.Cases) {
    if (!C.When.holds(Config))
      continue;
    if (!O.Free && !isIdentifier(C.Value))
      return C.Value;
    int64_t Value = Formula::name(O.Free ? O.Name : C.Value).evaluate(Config);
    return O.Type == KconfigOption::Hex ? formatv("{0:x}", Value).str()
                                        : std::to_string(Value);
  }
  if (O.Cases.empty() && !O.Value.empty())
    return O.Value;
  return Tree.KeepsInactive ? inactiveValue(O).str() : "";
}

std::string formatDotConfig(const KconfigTree &Tree,
                            const Configuration &Config) {
  std::string Text;
  raw_string_ostream OS(Text);
  for (const KconfigOption &O : Tree.Options)
    printSetting(O.Name, valueIn(Tree, O, Config), OS);
  return Text;
}

std::string formatDotConfig(const FeatureModel &Model,
                            const Configuration &Config) {
  std::string Text;
  raw_string_ostream OS(Text);
  for (const auto &[Name, Value] : Config)
    printSetting(Name,
                 !Model.lookup(Name).Boolean ? std::to_string(Value)
                 : Value                     ? "y"
                                             : "n",
                 OS);
  return Text;
}

} // namespace reconfigure

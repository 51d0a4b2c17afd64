//===- Autoconf.cpp - The files that Kconfig generates --------------------===//
//
// autoconf.h for all configurations at once, and the .config of one.
//
//===----------------------------------------------------------------------===//

#include "Directives.h"
#include "reconfigure/Model/Kconfig.h"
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

/// \p F as a test for #if, in which no undefined macro is evaluated.
static std::string preprocessorTest(const Formula &F,
                                    const FeatureModel &Model) {
  return F
      .substitute([&](StringRef Name) {
        return Formula::name(Model.lookup(Name).Boolean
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

std::string overrideAutoconf(const KconfigTree &Tree, const TextFile &Autoconf,
                             const Configuration &Forced) {
  bool BusyBox = isBusyBoxHeader(Autoconf);
  StringSet<> Replaced;
  std::string Derived;
  raw_string_ostream OS(Derived);
  for (const auto &[Name, Value] : Forced)
    OS << (Value ? "#define " + Name + " 1\n" : "#undef " + Name + "\n");
  for (const KconfigOption &O : Tree.Options) {
    if (!O.Free && O.Cases.empty())
      continue;
    Replaced.insert(O.Name);
    if (O.Type == KconfigOption::Tristate)
      Replaced.insert(O.Name + "_MODULE");
    if (!isSwitch(O)) {
      deriveValue(Tree, O, OS);
    } else if (StringRef Bare = O.Name;
               BusyBox && Bare.consume_front("CONFIG_")) {
      for (StringRef Prefix : {"ENABLE_", "IF_", "IF_NOT_"})
        Replaced.insert((Prefix + Bare).str());
      deriveBusyBoxMacros(Bare, OS);
    }
  }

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
  return Text + Derived;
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
    if (!O.Free)
      return C.Value;
    int64_t Value = Formula::name(O.Name).evaluate(Config);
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

//===- MakeVariables.cpp - A makefile's switches --------------------------===//

#include "Systems/MakeVariables.h"
#include "Host/Disk.h"
#include "reconfigure/Model/TextFile.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/Regex.h"
#include <map>

using namespace llvm;

namespace reconfigure::build {
namespace {

/// Off and on, in the spelling that \p Value is part of.
std::optional<std::pair<StringRef, StringRef>> switchValues(StringRef Value) {
  static constexpr std::pair<StringLiteral, StringLiteral> Pairs[] = {
      {"0", "1"},    {"no", "yes"},     {"NO", "YES"},     {"No", "Yes"},
      {"n", "y"},    {"N", "Y"},        {"off", "on"},     {"OFF", "ON"},
      {"Off", "On"}, {"false", "true"}, {"FALSE", "TRUE"}, {"False", "True"}};
  for (auto [Off, On] : Pairs)
    if (Value == Off || Value == On)
      return std::pair<StringRef, StringRef>(Off, On);
  return std::nullopt;
}

/// Whether it describes the machine, the tools or make's own output.
bool isNoChoice(StringRef Name) {
  static const StringSet<> Words = {
      "AIX",    "ANDROID", "ARM",     "CC",      "CLANG",     "COMSPEC",
      "CROSS",  "CYGWIN",  "DARWIN",  "DESTDIR", "FREEBSD",   "GCC",
      "IOS",    "LINUX",   "MACOS",   "MAKE",    "MAKEFLAGS", "MAKELEVEL",
      "MINGW",  "MINGW32", "MINGW64", "MSVC",    "MSYS",      "MSYSTEM",
      "NETBSD", "OPENBSD", "OS",      "OSX",     "SOLARIS",   "SYSTEMROOT",
      "WIN",    "WIN32",   "WIN64",   "WINDIR",  "WINDOWS"};
  return Name.size() == 1 || Name.starts_with("_") ||
         any_of(split(Name, '_'),
                [](StringRef Word) { return Words.contains(Word.upper()); });
}

struct Variable {
  /// The words that conditionals compare it with; "" for `ifdef`.
  std::set<std::string> Compared;
  std::string Default;
  /// The makefile works its value out, or uses it as more than a switch.
  bool Derived = false, UsedAsText = false;
};

class SwitchFinder {
public:
  explicit SwitchFinder(StringRef Folder) : Folder(Folder) {}

  /// False if there is no such file.
  bool read(StringRef Name) {
    std::optional<std::string> Text = readFile(absolutePath(Name, Folder));
    if (!Text)
      return false;
    if (!Files.insert(Name).second)
      return true;
    std::string Joined;
    for (StringRef Line : split(*Text, '\n')) {
      Line = Line.rtrim('\r');
      bool Continues = Line.consume_back("\\");
      Joined += Line;
      if (!Continues)
        readLine(StringRef(std::exchange(Joined, "")).split('#').first.trim());
    }
    return true;
  }

  std::vector<BuildOption> options(ArrayRef<std::string> Arguments) {
    std::vector<BuildOption> Options;
    for (auto &[Name, V] : Variables) {
      if (V.Compared.empty() || V.Derived || isNoChoice(Name))
        continue;
      std::string Start = V.Default.empty()
                              ? sys::Process::GetEnv(Name).value_or("")
                              : V.Default;
      for (StringRef Argument : Arguments)
        if (Argument.consume_front(Name + "="))
          Start = Argument;
      if (std::optional<BuildOption> Option = optionFor(Name, V, Start))
        Options.push_back(std::move(*Option));
    }
    return Options;
  }

private:
  static std::optional<BuildOption>
  optionFor(const std::string &Name, const Variable &V, StringRef Start) {
    StringRef Word = *V.Compared.rbegin();
    if (Word.empty() && V.UsedAsText && !switchValues(Start))
      return std::nullopt;
    auto Values = switchValues(Word.empty() ? "1" : Word);
    if (!Values || any_of(V.Compared, [&](StringRef Other) {
          return !Other.empty() && switchValues(Other) != Values;
        }))
      return std::nullopt;
    auto [Off, On] = *Values;
    // To `ifdef`, any text is on.
    if (Word.empty())
      return BuildOption{Name,
                         BuildOption::Switch,
                         {"", (Start.empty() ? On : Start).str()},
                         !Start.empty(),
                         BuildOption::Omitted};
    if (!Start.empty() && Start != Off && Start != On)
      return std::nullopt;
    // Where only the word for off is asked about, any other is on.
    bool StartsOn =
        Start == On || (Start.empty() && !V.Compared.contains(On.str()));
    BuildOption Option{Name,
                       BuildOption::Switch,
                       {Off.str(), On.str()},
                       StartsOn,
                       BuildOption::Omitted};
    if (Start.empty() && V.Compared.size() > 1)
      Option.Values[StartsOn] = "";
    return Option;
  }

  void readLine(StringRef Line) {
    auto [Keyword, Rest] = getToken(Line, " \t(");
    if (Keyword == "else" && !Open.empty()) {
      Open.back() = false;
      std::tie(Keyword, Rest) = getToken(Rest, " \t(");
      readTest(Keyword, Rest.trim());
    } else if (is_contained({"ifdef", "ifndef", "ifeq", "ifneq"}, Keyword)) {
      Open.push_back(Rest.contains("MAKECMDGOALS"));
      Unset = Keyword == "ifndef" ? Rest.trim() : "";
      readTest(Keyword, Rest.trim());
    } else if (Keyword == "endif" && !Open.empty()) {
      Open.pop_back();
      Unset.clear();
    } else if (is_contained({"include", "-include", "sinclude"}, Keyword)) {
      for (StringRef Name : split(Rest.trim(), ' '))
        if (!Name.empty() && !Name.contains('$'))
          read(Name);
    } else {
      readAssignment(Line);
      for (StringRef Uses = Line; !(Uses = Uses.split('$').second).empty();)
        Variables[Uses.ltrim("({").take_while(isInName).str()].UsedAsText =
            true;
    }
  }

  static bool isInName(char C) { return isAlnum(C) || C == '_'; }

  void readTest(StringRef Keyword, StringRef Operands) {
    if (Keyword.ends_with("def") && all_of(Operands, isInName)) {
      Variables[Operands.str()].Compared.insert("");
      return;
    }
    // ($(strip $(X)),1) and "1" "${X}" are both one name and one word.
    std::string Text = Operands.str();
    std::replace_if(
        Text.begin(), Text.end(),
        [](char C) { return StringRef("(){},\"'").contains(C); }, ' ');
    static const Regex Shape("^ *([A-Za-z0-9]*) *(\\$ strip +)?\\$ "
                             "([A-Za-z_][A-Za-z0-9_]*) +([A-Za-z0-9]*) *$");
    SmallVector<StringRef> Parts;
    if (Shape.match(Text, &Parts))
      Variables[Parts[3].str()].Compared.insert((Parts[1] + Parts[4]).str());
  }

  void readAssignment(StringRef Line) {
    bool Overrides = Line.consume_front("override ");
    Line.consume_front("export ");
    StringRef Name = Line.ltrim().take_while(isInName),
              Rest = Line.ltrim().drop_front(Name.size()).ltrim();
    StringRef Operator =
        Rest.take_while([](char C) { return StringRef(":?+!").contains(C); });
    Rest = Rest.drop_front(Operator.size());
    if (Name.empty() || !Rest.consume_front("="))
      return;
    Variable &V = Variables[Name.str()];
    // A goal such as `make debug` is only another way to set it.
    if (!Open.empty() && all_of(Open, [](bool ByGoal) { return ByGoal; }))
      return;
    V.Derived |= Overrides || Operator == "+" || Operator == "!" ||
                 Rest.contains('$') ||
                 (!Open.empty() && (Open.size() > 1 || Unset != Name));
    if (Operator != "?" || V.Default.empty())
      V.Default = Rest.trim();
  }

  std::string Folder;
  StringSet<> Files;
  MapVector<std::string, Variable, std::map<std::string, unsigned>> Variables;
  /// For each open conditional, whether it asks about make's goals.
  std::vector<bool> Open;
  /// The variable of the `ifndef` that was opened last, until it ends.
  std::string Unset;
};

} // namespace

std::vector<BuildOption> makeSwitches(StringRef Folder,
                                      ArrayRef<std::string> Arguments) {
  SwitchFinder Finder(Folder);
  for (StringRef Name : {"GNUmakefile", "makefile", "Makefile"})
    if (Finder.read(Name))
      break;
  return Finder.options(Arguments);
}

} // namespace reconfigure::build

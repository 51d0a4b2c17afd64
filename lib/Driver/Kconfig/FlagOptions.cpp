//===- FlagOptions.cpp - The options that change a build's flags ----------===//

#include "Kconfig/FlagOptions.h"
#include "Host/Disk.h"
#include "Link/Outside.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {
namespace {

class FlagReader {
public:
  FlagOptions Found;

  void read(StringRef Makefile) {
    SmallVector<Test> Open{Test()};
    for (StringRef Whole : split(Makefile, '\n')) {
      StringRef Line = Whole.split('#').first.trim();
      SmallVector<StringRef> Words;
      SplitString(Line, Words, " \t,()$");
      if (Words.empty())
        continue;
      if (is_contained({"ifeq", "ifneq", "ifdef", "ifndef"}, Words[0]))
        Open.push_back(
            {optionIn(Line), Words[0] == "ifdef" ||
                                 (Words[0] == "ifeq" && Words.back() == "y")});
      else if (Words[0] == "else")
        Open.back().IsOn = false;
      else if (Words[0] == "endif" && Open.size() > 1)
        Open.pop_back();
      else if (StringRef Own = optionIn(Line); !Own.empty())
        take(Line, Words, {Own, Line.split('=').first.contains(Own)});
      else
        take(Line, Words, Open.back());
    }
  }

private:
  /// What a line stands under.
  struct Test {
    StringRef Option;
    /// The line counts only with the option on.
    bool IsOn = false;
  };

  static StringRef optionIn(StringRef Line) {
    return Line.substr(Line.find("CONFIG_")).take_while(isNamePart);
  }
  static bool isNamePart(char C) { return isAlnum(C) || C == '_'; }

  void take(StringRef Line, ArrayRef<StringRef> Words, Test Under) {
    if (Under.Option.empty()) {
      // As in `ARCH_FPIC ?= -fpic`.
      if (Words.size() == 3 && is_contained({"=", ":=", "?="}, Words[1]) &&
          LinkKinds.contains(Words[2]))
        LinkKinds.insert(Words[0]);
      return;
    }
    std::string Option = Under.Option.str();
    for (StringRef Word : Words)
      if (Word == "-Werror" || Word.starts_with("-fsanitize="))
        Found.Strictness.insert(Option);
      else if (LinkKinds.contains(Word))
        Found.LinkKind.insert(Option);

    auto [Variable, Value] = Line.split('=');
    if (!Under.IsOn || !Variable.contains("LIBS") || Value.contains('$') ||
        Value.contains("-L"))
      return;
    SmallVector<StringRef> Names;
    SplitString(Value, Names);
    // BusyBox lists its libraries without the -l.
    for (StringRef Name : Names)
      if (Name.consume_front("-l") || all_of(Name, isNamePart))
        Found.Libraries[Option].insert(Name.str());
  }

  /// The flags, and the variables that stand for one.
  StringSet<> LinkKinds{"-static", "-shared", "-pie", "-fpie",
                        "-fPIE",   "-fpic",   "-fPIC"};
};

} // namespace

FlagOptions findFlagOptions(StringRef Top) {
  std::set<std::string> Makefiles;
  std::error_code EC;
  for (sys::fs::directory_iterator It(Top, EC), End; !EC && It != End;
       It.increment(EC))
    if (sys::path::filename(It->path()).starts_with("Makefile"))
      Makefiles.insert(It->path());
  FlagReader Reader;
  for (const std::string &Path : Makefiles)
    Reader.read(build::readFile(Path).value_or(""));
  return std::move(Reader.Found);
}

bool isInstalled(StringRef Name, const BuildCommand &Build) {
  build::BuiltTarget Program{build::Product::Program, "", "", Build.Compiler};
  for (const std::string &Flag : Build.Flags)
    Program.Inputs.push_back({build::TargetInput::Flag, 0, {Flag}});
  return !build::OutsideLibraries().locate(Program, "-l" + Name.str()).empty();
}

} // namespace reconfigure

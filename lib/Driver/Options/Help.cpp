//===- Help.cpp - The text of --help --------------------------------------===//

#include "Options/OptionTable.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure {

static void printOption(const OptionInfo &Option, raw_ostream &OS) {
  constexpr size_t HelpColumn = 27, Width = 79;
  std::string Line = "  " + spellOption(Option.Name);
  if (Option.Traits & OptionInfo::OptionalValue)
    Line += "[=" + Option.Meta.str() + "]";
  else if (!Option.Meta.empty())
    Line += (Option.Name.size() == 1 ? " " : "=") + Option.Meta.str();
  Line.resize(std::max(Line.size() + 1, HelpColumn - 1), ' ');
  for (StringRef Word : split(Option.Help, ' ')) {
    if (Line.size() + 1 + Word.size() > Width) {
      OS << Line << '\n';
      Line.assign(HelpColumn - 1, ' ');
    }
    Line += ' ' + Word.str();
  }
  OS << Line << '\n';
}

void printHelp(raw_ostream &OS) {
  OS << R"(Rewrites a C program with #ifdefs into one C program that picks its
configuration at run time.

Usage:
  clang-reconfigure [options] [--project=DIR] --check
  clang-reconfigure [options] [--project=DIR] --build -o DIR
  clang-reconfigure [options] FILE.c [-o OUT.c] [-- compiler flags]
  clang-reconfigure [options] -p BUILD [FILE.c ...] -o DIR
  clang -fplugin=libReconfigure.so -fplugin-arg-reconfigure-OPTION=VALUE ...

Example:
  clang-reconfigure net.c -o all.c && cc all.c && RECONFIGURE=NET,IPV6 ./a.out
)";
  for (const OptionGroup &Group : optionTable()) {
    OS << '\n' << Group.Title << ":\n";
    for (const OptionInfo &Option : Group.Members)
      printOption(Option, OS);
  }
  OS << R"(
Any option can also be a line 'OPTION: VALUE' of a .clang-reconfigure file, in
the folder of the source or above it.

Exit status, the first that applies:
  2  Bad usage or input, or a unit failed.
  1  --check or --analyze reported a finding.
  3  A limit was reached, so a unit covers only some configurations.
  0  Done, for every configuration.
)";
}

} // namespace reconfigure
